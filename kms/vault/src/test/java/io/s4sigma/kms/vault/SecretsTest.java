package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.s4sigma.kafka.S4KmsException;
import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** No secret reaches a message or a log, be it SLF4J's or the JDK's, at any level. */
class SecretsTest {
  private final ch.qos.logback.classic.Logger slf4j =
      (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
  private final java.util.logging.Logger jdk = java.util.logging.Logger.getLogger("jdk");
  private final ListAppender<ILoggingEvent> events = new ListAppender<>();
  private final ByteArrayOutputStream jdkLog = new ByteArrayOutputStream();
  private final java.util.logging.Handler handler =
      new java.util.logging.StreamHandler(jdkLog, new java.util.logging.SimpleFormatter());

  @BeforeEach
  void listen() {
    events.start();
    slf4j.addAppender(events);
    handler.setLevel(java.util.logging.Level.ALL);
    jdk.setLevel(java.util.logging.Level.ALL);
    jdk.addHandler(handler);
  }

  @AfterEach
  void stopListening() {
    slf4j.detachAppender(events);
    jdk.removeHandler(handler);
    jdk.setLevel(null);
  }

  @Test
  void aServerThatEchoesRequestsGetsNothingShown() throws Exception {
    try (VaultStandIn vault = VaultStandIn.start()) {
      String uri = vault.createKey("k");
      String token =
          vault.createToken(TestVault.operatorPolicy("k"), Map.of("no_default_policy", true));
      VaultKms given = Calls.adapter(uri, Map.of("token", token));
      VaultKms login =
          Calls.adapter(uri, Map.of("approle.role.id", "r", "approle.secret.id", "the-secret-id"));
      given.unwrap(given.wrap(DATA_KEY, HASH), HASH);
      StringBuilder shown = new StringBuilder();
      for (int status : new int[] {200, 400, 403, 404, 500}) {
        vault.fail(
            "",
            (request, exchange) -> {
              String echo =
                  TestVault.JSON.writeValueAsString(
                      Map.of("errors", List.of("permission denied " + request)));
              VaultStandIn.reply(status, echo).answer(request, exchange);
            });
        for (VaultKms kms : List.of(given, login)) {
          shown.append(
              catchThrowableOfType(S4KmsException.class, () -> kms.wrap(DATA_KEY, HASH))
                  .getMessage());
        }
      }
      handler.flush();
      assertThat(shown + jdkLog.toString(UTF_8) + events.list)
          .contains("auth/token/renew-self.")
          .doesNotContain(token, "the-secret-id", Base64.getEncoder().encodeToString(DATA_KEY));
    }
  }
}
