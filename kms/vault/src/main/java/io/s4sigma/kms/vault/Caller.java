package io.s4sigma.kms.vault;

import io.s4sigma.kafka.S4KmsException;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends requests under a token, and gets another when that has ended. */
final class Caller {
  /**
   * Five wrong secret IDs lock a role out for all of its clients, unless 15 minutes lie between.
   */
  private static final Duration AFTER_WRONG_SECRET = Duration.ofMinutes(16);

  private final VaultHttp http;
  private final Login login;
  private final Ticker ticker;

  // Volatile, since close may come during a call.
  private volatile @Nullable Token token;

  private Map<String, String> wrongSecret = Map.of();
  private long wrongAt;

  Caller(VaultHttp http, Login login, Ticker ticker) {
    this.http = http;
    this.login = login;
    this.ticker = ticker;
  }

  Login login() {
    return login;
  }

  Answer post(String path, Map<String, String> body) throws S4KmsException {
    Token held = token;
    Token used = held == null || held.hasExpired() || login instanceof Login.Given ? next() : held;
    Answer answer = used.post(path, body);
    if (answer.isDenied() && (used.equals(held) || login instanceof Login.Given)) {
      return withAnother(used, answer, path, body);
    }
    return keptAlive(used, answer);
  }

  /** A token may have ended while access remains. The denial stands unless that is shown. */
  private Answer withAnother(Token denied, Answer denial, String path, Map<String, String> body)
      throws S4KmsException {
    Token fresh = denied;
    try {
      fresh = next();
      if (fresh.equals(denied)) {
        return denial;
      }
      Answer answer = keptAlive(fresh, fresh.post(path, body));
      return Failures.isClear(answer) || denied.mayHaveExpired() ? answer : denial;
    } catch (S4KmsException e) {
      if (e.isRefusal() || denied.mayHaveExpired()) {
        throw e;
      }
      return denial;
    } finally {
      if (fresh.equals(denied)) {
        // Its policy may come back, whereas a secret ID that is used up does not.
        denied.keepAlive();
      } else {
        revokeIfOurs(denied);
      }
    }
  }

  private static Answer keptAlive(Token used, Answer answer) {
    if (answer.status() < 500) {
      used.keepAlive();
    }
    return answer;
  }

  void close() {
    Token last = token;
    token = null;
    if (last != null && !last.hasExpired()) {
      revokeIfOurs(last);
    }
  }

  private Token next() throws S4KmsException {
    Token next = login instanceof Login.Given given ? read(given) : logIn((Login.Exchange) login);
    token = next;
    return next;
  }

  private Token read(Login.Given given) throws S4KmsException {
    String text = given.read();
    Token held = token;
    return held != null && held.text().equals(text) ? held : new Token(text, http, ticker);
  }

  private Token logIn(Login.Exchange exchange) throws S4KmsException {
    Map<String, String> credentials = exchange.credentials().read();
    if (credentials.equals(wrongSecret)
        && ticker.nanoTime() - wrongAt < AFTER_WRONG_SECRET.toNanos()) {
      throw S4KmsException.refused(exchange.refusal());
    }
    Answer answer = http.post(exchange.path(), null, credentials);
    if (answer.isError(400, "invalid role or secret", "invalid secret")) {
      wrongSecret = credentials;
      wrongAt = ticker.nanoTime();
    }
    String text = answer.text("/auth/client_token");
    if (answer.status() != 200 || text == null || !VaultHttp.isToken(text)) {
      throw Failures.ofLogin(answer, exchange);
    }
    Token issued = new Token(text, http, ticker);
    issued.noteLease(answer);
    return issued;
  }

  /** Otherwise each run of the tool, and each retry while denied, would leave a live token. */
  private void revokeIfOurs(Token old) {
    if (login instanceof Login.Exchange) {
      old.revoke();
    }
  }
}
