package io.s4sigma.kms.aws;

import static io.s4sigma.kms.aws.Calls.DATA_KEY;
import static io.s4sigma.kms.aws.Calls.HASH;
import static io.s4sigma.kms.aws.Calls.assertOutage;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.read.ListAppender;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the SDK logs at TRACE. */
class SecretsTest extends Sandbox {
  private final ch.qos.logback.classic.Logger root =
      (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
  private final ListAppender<ILoggingEvent> events = new ListAppender<>();

  @BeforeEach
  void listen() {
    events.start();
    root.addAppender(events);
  }

  @AfterEach
  void stopListening() {
    root.detachAppender(events);
  }

  @Test
  void noKeyOrWebTokenIsLoggedEvenIfTheServerEchoesIt() throws Exception {
    String dataKey = Base64.getEncoder().encodeToString(DATA_KEY).replace("=", "");
    assertOpens(adapter());
    useWebIdentity();
    AwsKms kms = adapter();
    kms.unwrap(kms.wrap(DATA_KEY, HASH), HASH);
    for (int status : new int[] {200, 400, 500}) {
      for (String echo :
          List.of(
              dataKey, "{\"__type\":\"ValidationException\",\"message\":\"" + dataKey + "\"}")) {
        server.kms = FaultServer.reply(status, echo);
        assertOutage(() -> kms.wrap(DATA_KEY, HASH)).doesNotContain(dataKey);
      }
      server.sts =
          FaultServer.reply(
              status,
              "<ErrorResponse><Error><Code>X</Code><Message>the-web-token</Message></Error></ErrorResponse>");
      assertOutage(() -> adapter().wrap(DATA_KEY, HASH)).doesNotContain("the-web-token");
    }
    assertThat(loggersOf("Sending Request")).isNotEmpty();
    for (String secret : List.of(dataKey, "dummy-secret", "the-session-secret", "the-web-token")) {
      assertThat(loggersOf(secret)).as(secret).isEmpty();
    }
  }

  /**
   * A limit: the signer logs the headers that it signs. Without the secret key, they are of no use.
   */
  @Test
  void onlyTheSdksSignerLogsTheSessionToken() throws Exception {
    useWebIdentity();
    assertOpens(adapter());
    assertThat(loggersOf("the-session-token"))
        .containsExactly(
            "DEBUG software.amazon.awssdk.http.auth.aws.internal.signer.DefaultV4RequestSigner");
  }

  private List<String> loggersOf(String text) {
    return events.list.stream()
        .filter(
            event ->
                (event.getFormattedMessage()
                        + ThrowableProxyUtil.asString(event.getThrowableProxy()))
                    .contains(text))
        .map(event -> event.getLevel() + " " + event.getLoggerName())
        .distinct()
        .toList();
  }
}
