package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static io.s4sigma.kms.vault.Calls.assertOutage;
import static io.s4sigma.kms.vault.Calls.assertRefused;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FaultsTest {
  private VaultStandIn vault;
  private String uri;
  private VaultKms kms;
  private byte[] wrapped;

  @BeforeEach
  void start() throws Exception {
    vault = VaultStandIn.start();
    uri = vault.createKey("k");
    kms = Calls.adapter(uri, Map.of("token", vault.createToken(TestVault.operatorPolicy("k"))));
    wrapped = kms.wrap(DATA_KEY, HASH);
  }

  @AfterEach
  void stop() {
    vault.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      403 | <html>permission denied</html>                       | HTTP 403
      403 | {"message":"permission denied"}                      | HTTP 403
      403 | {"errors":["Forbidden by the gateway"]}              | HTTP 403
      403 | {"errors":[{"detail":"permission denied"}]}          | HTTP 403
      403 | {"errors":["permission denied"                       | HTTP 403
      401 | ''                                                   | HTTP 401
      400 | Client sent an HTTP request to an HTTPS server.      | scheme
      400 | {"errors":["context canceled"]}                      | HTTP 400
      404 | 404 page not found                                   | HTTP 404
      404 | {"errors":["route entry found, but backend is nil"]} | HTTP 404
      412 | {"errors":["required index state not present"]}      | lags
      429 | {"errors":["rate limit quota exceeded"]}             | quota
      500 | {"errors":["storage: permission denied"]}            | HTTP 500
      502 | <html>Bad Gateway</html>                             | HTTP 502
      200 | <html>Sign in</html>                                 | HTTP 200
      200 | {"data":{"plaintext":"!","ciphertext":"!"}}          | HTTP 200
      200 | {"data":{"plaintext":"","ciphertext":null}}          | HTTP 200
      200 | {"auth":{"client_token":"two words"}}                | HTTP 200
      204 | ''                                                   | HTTP 204
      """)
  void anAnswerThatIsNotVaultsOwnNoIsAnOutage(int status, String body, String words)
      throws Exception {
    vault.fail("", VaultStandIn.reply(status, body));
    assertOutage(() -> kms.unwrap(wrapped, HASH)).contains(words);
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains(words);
    VaultKms login = Calls.adapter(uri, Map.of("approle.role.id", "r", "approle.secret.id", "s"));
    assertOutage(() -> login.unwrap(wrapped, HASH)).contains(words);
    vault.clearFaults();
    assertThat(kms.unwrap(wrapped, HASH)).isEqualTo(DATA_KEY);
  }

  @ParameterizedTest
  @CsvSource({"namespace not found, no such namespace", "route entry not found, mount"})
  void whatVaultDoesNotHaveIsARefusalForCallsAndLogins(String error, String words) {
    vault.fail("", VaultStandIn.reply(404, "{\"errors\":[\"" + error + "\"]}"));
    assertRefused(() -> kms.unwrap(wrapped, HASH)).contains(words);
    VaultKms login = Calls.adapter(uri, Map.of("approle.role.id", "r", "approle.secret.id", "s"));
    assertRefused(() -> login.unwrap(wrapped, HASH)).contains(words);
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 307})
  void aRedirectIsNotFollowed(int status) throws Exception {
    try (VaultStandIn other = VaultStandIn.start()) {
      vault.fail(
          "",
          (request, exchange) -> {
            exchange
                .getResponseHeaders()
                .set("Location", other.address() + "/v1/" + request.path());
            exchange.sendResponseHeaders(status, -1);
          });
      assertOutage(() -> kms.unwrap(wrapped, HASH)).contains("active node", "load balancer");
      assertThat(other.requests("")).isEmpty();
    }
  }

  @Test
  void aServerThatHangsUpIsAnOutageAndIsAskedOnce() throws Exception {
    int before = vault.decryptCalls();
    vault.down(true);
    assertOutage(() -> kms.unwrap(wrapped, HASH)).contains("connection");
    assertThat(vault.decryptCalls()).isEqualTo(before + 1);
    vault.down(false);
    vault.refuse(true);
    assertRefused(() -> kms.unwrap(wrapped, HASH));
  }

  @Test
  @Timeout(60)
  void aBodyThatNeverEndsTimesOutAndIsHungUpOn() throws Exception {
    CountDownLatch hungUp = new CountDownLatch(1);
    vault.fail("decrypt", (request, exchange) -> stream(exchange, 1, 20, hungUp));
    VaultKms impatient = new VaultKms(Map.of(), Duration.ofSeconds(1), System::nanoTime);
    impatient.configure(uri, Map.of("token", "t"));
    assertOutage(() -> impatient.unwrap(wrapped, HASH)).contains("in time");
    hungUp.await();
  }

  @Test
  @Timeout(60)
  void aHugeBodyIsHungUpOn() throws Exception {
    CountDownLatch hungUp = new CountDownLatch(1);
    vault.fail("decrypt", (request, exchange) -> stream(exchange, 65536, 0, hungUp));
    assertOutage(() -> kms.unwrap(wrapped, HASH)).contains("too large");
    hungUp.await();
  }

  @Test
  void anInterruptEndsTheCallAndStaysSet() {
    Thread caller = Thread.currentThread();
    vault.fail(
        "decrypt",
        (request, exchange) -> {
          caller.interrupt();
          new CountDownLatch(1).await();
        });
    assertOutage(() -> kms.unwrap(wrapped, HASH)).contains("interrupted");
    assertThat(Thread.interrupted()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aVaultThatIgnoresAssociatedDataCannotWrap(boolean warns) {
    vault.ignoreAssociatedData(warns);
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("ignores associated_data");
  }

  @Test
  void aDataKeyIsNotTakenFromAVaultThatWarnsOfIgnoringAssociatedData() {
    vault.ignoreAssociatedData(true);
    byte[] unbound =
        vault
            .admin("POST", "transit/encrypt/k", Map.of("plaintext", DATA_KEY))
            .at("/data/ciphertext")
            .asText()
            .getBytes(US_ASCII);
    assertOutage(() -> kms.unwrap(unbound, HASH)).contains("ignores associated_data");
  }

  @Test
  void aTokenFileWithMoreThanATokenIsNotSent(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("token"), "token \u201chvs.secret\u201d");
    VaultKms fromFile = Calls.adapter(uri, Map.of("token.file", file.toString()));
    assertOutage(() -> fromFile.unwrap(wrapped, HASH))
        .contains("holds no token")
        .doesNotContain("hvs");
  }

  private static void stream(HttpExchange exchange, int bytes, int pause, CountDownLatch hungUp)
      throws InterruptedException {
    try {
      exchange.sendResponseHeaders(200, 0);
      while (true) {
        exchange.getResponseBody().write(new byte[bytes]);
        exchange.getResponseBody().flush();
        Thread.sleep(pause);
      }
    } catch (IOException e) {
      hungUp.countDown();
    }
  }
}
