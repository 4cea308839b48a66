package io.s4sigma.kms.vault;

import io.s4sigma.kafka.S4KmsException;
import java.time.Duration;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Sends requests under a token, and gets another when that has ended. */
final class Caller {
  /**
   * Five wrong secret IDs lock a role out for all of its clients, unless 15 minutes lie between.
   */
  private static final Duration AFTER_WRONG_SECRET = Duration.ofMinutes(16);

  private final VaultHttp http;
  private final Login login;
  private final LongSupplier nanoTime;

  // Volatile, since close may come during a call.
  private volatile @Nullable Token token;

  private Map<String, String> wrongSecret = Map.of();
  private long wrongAt;

  Caller(VaultHttp http, Login login, LongSupplier nanoTime) {
    this.http = http;
    this.login = login;
    this.nanoTime = nanoTime;
  }

  Login login() {
    return login;
  }

  Answer post(String path, Map<String, String> body) throws S4KmsException {
    Token held = token;
    Token used = held == null || held.hasExpired() || login instanceof Login.Given ? next() : held;
    Answer answer = http.post(path, used.text(), body);
    if (answer.isDenied() && (used.equals(held) || login instanceof Login.Given)) {
      Token denied = used;
      try {
        used = next();
      } catch (S4KmsException noLogin) {
        // Its policy may come back, whereas a secret ID that is used up does not.
        denied.keepAlive();
        throw noLogin;
      }
      if (!used.equals(denied)) {
        answer = http.post(path, used.text(), body);
        revokeIfOurs(denied);
      }
    }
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
    return held != null && held.text().equals(text) ? held : new Token(text, http, nanoTime);
  }

  private Token logIn(Login.Exchange exchange) throws S4KmsException {
    Map<String, String> credentials = exchange.credentials().read();
    if (credentials.equals(wrongSecret)
        && nanoTime.getAsLong() - wrongAt < AFTER_WRONG_SECRET.toNanos()) {
      throw S4KmsException.refused(exchange.refusal());
    }
    Answer answer = http.post(exchange.path(), null, credentials);
    if (answer.isError(400, "invalid role or secret", "invalid secret")) {
      wrongSecret = credentials;
      wrongAt = nanoTime.getAsLong();
    }
    String text = answer.text("/auth/client_token");
    if (answer.status() != 200 || text == null || !VaultHttp.isToken(text)) {
      throw Failures.ofLogin(answer, exchange);
    }
    Token issued = new Token(text, http, nanoTime);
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
