package io.s4sigma.kms.aws;

import static io.s4sigma.kms.aws.Calls.DATA_KEY;
import static io.s4sigma.kms.aws.Calls.HASH;
import static io.s4sigma.kms.aws.Calls.assertOutage;
import static io.s4sigma.kms.aws.Calls.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FaultsTest extends Sandbox {
  @ParameterizedTest
  @CsvSource({
    "AccessDeniedException,allow kms:Decrypt",
    "UnrecognizedClientException,access key",
    "NotAuthorized,allow kms:Decrypt",
    "InvalidClientTokenId,access key",
    "DisabledException,disabled",
    "KMSInvalidStateException,state",
    "com.amazonaws.kms#NotFoundException,no such key",
    "IncorrectKeyException,another key",
    "InvalidCiphertextException,altered",
    "InvalidKeyUsageException,wrong kind"
  })
  void aDefiniteNoIsARefusalUntilItEnds(String code, String words) throws Exception {
    AwsKms kms = adapter();
    server.kms = FaultServer.kmsError(400, code);
    assertRefused(() -> kms.unwrap(FaultServer.BLOB, HASH)).contains(words);
    server.kms = FaultServer::answerAsKms;
    assertOpens(kms);
  }

  /** The telling words are those in AWS's developer guide. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      outage  | the external key store proxy did not respond in time            | custom key store
      outage  | cannot communicate with the external key store proxy            | custom key store
      outage  | The external key store proxy is in an unhealthy state           | custom key store
      outage  | cannot interpret the response from the external key store proxy | custom key store
      outage  | key store proxy rejected the request because it could not authenticate | custom key store
      outage  | KMS cannot communicate with your CloudHSM cluster               | custom key store
      outage  | KEY is creating                                                 | multi-Region
      refusal | The external key store proxy denied access to the operation     | store refused
      refusal | key store proxy rejected the request because it could not find the external key | store refused
      refusal | key store proxy rejected the request because the external key is not enabled    | store refused
      refusal | key store proxy rejected the request because the external key does not support  | store refused
      refusal | key store proxy rejected the request because the specified ciphertext           | store refused
      refusal | KEY is pending deletion                                         | to be deleted
      refusal | KEY is pending import                                           | key material
      refusal | KEY is unavailable                                              | disconnected
      """)
  void anInvalidStateIsJudgedByItsText(String kind, String text, String words) {
    server.kms =
        FaultServer.reply(
            400, "{\"__type\":\"KMSInvalidStateException\",\"message\":\"" + text + ".\"}");
    Callable<?> call = () -> adapter().unwrap(FaultServer.BLOB, HASH);
    (kind.equals("refusal") ? assertRefused(call) : assertOutage(call)).contains(words);
  }

  @ParameterizedTest
  @CsvSource({
    "400,ThrottlingException,quota",
    "500,KeyUnavailableException,at present",
    "500,DependencyTimeoutException,at present",
    "500,KMSInternalException,at present",
    "400,ExpiredTokenException,expired",
    "400,InvalidSignatureException,clock",
    "400,RequestExpired,clock",
    "400,ValidationException,HTTP 400",
    "500,AccessDeniedException,HTTP 500"
  })
  void anyOtherErrorIsAnOutageAndIsNotRetried(int status, String code, String words) {
    server.kms = FaultServer.kmsError(status, code);
    assertOutage(() -> adapter().unwrap(FaultServer.BLOB, HASH)).contains(words);
    assertThat(server.kmsRequests).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      403 | <html>AccessDeniedException</html> | HTTP 403
      403 | {"message":"Forbidden"}            | HTTP 403
      404 | ''                                 | HTTP 404
      429 | ''                                 | quota
      502 | <html>Bad Gateway</html>           | HTTP 502
      200 | {}                                 | HTTP 200
      200 | <html>Sign in</html>               | any proxy
      """)
  void aProxysAnswerIsAnOutage(int status, String body, String words) {
    server.kms = FaultServer.reply(status, body);
    assertOutage(() -> adapter().unwrap(FaultServer.BLOB, HASH)).contains(words);
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 307})
  void aRedirectIsNotFollowed(int status) throws Exception {
    try (FaultServer other = new FaultServer()) {
      server.kms =
          exchange -> {
            exchange.getResponseHeaders().set("Location", other.endpoint());
            exchange.sendResponseHeaders(status, -1);
          };
      assertOutage(() -> adapter().wrap(DATA_KEY, HASH)).contains("redirect");
      assertThat(other.kmsRequests).isEmpty();
      assertThat(other.stsRequests).isEmpty();
    }
  }

  @Test
  void aServerThatHangsUpIsAnOutage() {
    server.kms = HttpExchange::close;
    assertOutage(() -> adapter().wrap(DATA_KEY, HASH)).contains("No usable answer");
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 100_000})
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aBodyThatTricklesTimesOut(long declaredLength) {
    server.kms = exchange -> stream(exchange, declaredLength, 1, 20);
    AwsKms kms = adapter(KEY, Map.of(), Duration.ofMillis(500));
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("in time");
    assertThat(Thread.interrupted()).isFalse();
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aSilentServerTimesOut() {
    server.kms = exchange -> pause(Long.MAX_VALUE);
    assertOutage(() -> adapter(KEY, Map.of(), Duration.ofMillis(300)).wrap(DATA_KEY, HASH))
        .contains("in time");
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aHugeBodyIsNotRead() {
    server.kms = exchange -> stream(exchange, 0, 65536, 0);
    assertOutage(() -> adapter().wrap(DATA_KEY, HASH)).contains("too large");
  }

  @Test
  void anInterruptEndsTheCallAndStaysSet() {
    Thread caller = Thread.currentThread();
    server.kms =
        exchange -> {
          caller.interrupt();
          stream(exchange, 0, 1, 20);
        };
    assertOutage(() -> adapter().wrap(DATA_KEY, HASH)).contains("interrupted");
    assertThat(Thread.interrupted()).isTrue();
  }

  private static void stream(HttpExchange exchange, long length, int bytes, int millis)
      throws IOException {
    exchange.sendResponseHeaders(200, length);
    while (true) {
      exchange.getResponseBody().write(new byte[bytes]);
      exchange.getResponseBody().flush();
      pause(millis);
    }
  }

  private static void pause(long millis) throws IOException {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException closing) {
      throw new IOException(closing);
    }
  }
}
