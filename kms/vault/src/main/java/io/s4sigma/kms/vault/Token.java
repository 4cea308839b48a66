package io.s4sigma.kms.vault;

import io.s4sigma.kafka.S4KmsException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A token and its lease. It is renewed in the course of calls, since there is no thread. */
final class Token {
  private static final Logger LOG = LoggerFactory.getLogger(Token.class);

  /** Three of the usual gaps between calls. */
  private static final Duration LEAST_LEASE = Duration.ofMinutes(15);

  /** Calls that are closer than this share one renewal. */
  private static final Duration PAUSE = Duration.ofMinutes(1);

  /**
   * How long a standby may take to learn of a new token. OpenBao's answers by itself meanwhile, and
   * denies.
   */
  private static final Duration YOUTH = Duration.ofSeconds(4);

  /** Vault starts a lease before we hear of it, by as much as a request may take. */
  private static final Duration LEASE_DOUBT = Duration.ofSeconds(6);

  private final String text;
  private final VaultHttp http;
  private final Ticker ticker;
  private final long firstSeen;
  private boolean renewable = true;
  private boolean warned;
  private Duration wanted = LEAST_LEASE;

  /** Zero if it is not known, or has no end. */
  private Duration lease = Duration.ZERO;

  private long leasedAt;
  private @Nullable Long triedAt;

  Token(String text, VaultHttp http, Ticker ticker) {
    this.text = text;
    this.http = http;
    this.ticker = ticker;
    this.firstSeen = ticker.nanoTime();
  }

  String text() {
    return text;
  }

  boolean hasExpired() {
    return !lease.isZero() && since(leasedAt).compareTo(lease) >= 0;
  }

  boolean mayHaveExpired() {
    return !lease.isZero() && since(leasedAt).plus(LEASE_DOUBT).compareTo(lease) >= 0;
  }

  /** Sends a request, and again for as long as a denial may only mean that the token is new. */
  Answer post(String path, Map<String, String> body) throws S4KmsException {
    for (Duration pause = Duration.ofMillis(100); ; pause = pause.multipliedBy(2)) {
      Duration left = YOUTH.minus(since(firstSeen));
      Answer answer = http.post(path, text, body);
      if (!answer.isDenied() || left.compareTo(Duration.ZERO) <= 0) {
        return answer;
      }
      try {
        ticker.sleep(Collections.min(List.of(pause, left.plusMillis(1))));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw Failures.noAnswer(e);
      }
    }
  }

  /** Takes the lease from the answer to a login or a renewal. */
  void noteLease(Answer answer) {
    String seconds = answer.text("/auth/lease_duration");
    lease =
        Duration.ofSeconds(
            seconds != null && seconds.matches("\\d{1,12}") ? Long.parseLong(seconds) : 0);
    leasedAt = ticker.nanoTime();
    renewable = !"false".equals(answer.text("/auth/renewable"));
    if (triedAt == null && !isShort()) {
      triedAt = leasedAt;
    }
  }

  /** Renews it if that is due, and never fails. The next gap may be long, so it is due early. */
  void keepAlive() {
    if (!renewable) {
      return;
    }
    if (triedAt != null) {
      Duration gap = since(triedAt);
      if (gap.compareTo(PAUSE) < 0 && !isShort()) {
        return;
      }
      wanted = Collections.max(List.of(wanted, gap.multipliedBy(3)));
    }
    triedAt = ticker.nanoTime();
    // An increment counts from now, and would cut a longer lease short. So learn the lease first.
    if (isShort() || (renew(Map.of()) && isShort())) {
      renew(Map.of("increment", wanted.toSeconds() + "s"));
    }
  }

  void revoke() {
    try {
      http.post("auth/token/revoke-self", text, Map.of());
    } catch (S4KmsException e) {
      LOG.debug("A Vault token was not revoked, and is left to expire. {}", e.getMessage());
    }
  }

  private boolean renew(Map<String, String> body) {
    Answer answer;
    try {
      answer = http.post("auth/token/renew-self", text, body);
    } catch (S4KmsException e) {
      LOG.debug("A Vault token was not renewed. {}", e.getMessage());
      return false;
    }
    if (answer.text("/auth/lease_duration") != null) {
      noteLease(answer);
      return true;
    }
    if (answer.isError(400, "not renewable", "cannot be renewed")) {
      renewable = false;
    } else if (answer.isDenied() && !answer.isError(403, "invalid token") && !warned) {
      warned = true;
      LOG.warn(
          "Vault denied the renewal of a token, which will therefore expire. Give it the default"
              + " policy, or \"update\" on auth/token/renew-self.");
    }
    return false;
  }

  private boolean isShort() {
    return !lease.isZero() && lease.compareTo(wanted) < 0;
  }

  private Duration since(long then) {
    return Duration.ofNanos(ticker.nanoTime() - then);
  }
}
