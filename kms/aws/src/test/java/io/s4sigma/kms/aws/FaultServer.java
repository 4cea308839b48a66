package io.s4sigma.kms.aws;

import static io.s4sigma.kms.aws.Calls.DATA_KEY;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Answers as KMS, STS and a container's agent with fixed values, or with the fault that it is
 * given.
 */
final class FaultServer implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();
  static final byte[] BLOB = {1, 2, 0, (byte) 0xFF};
  static final String SERVER_TEXT = "words of the server";

  record Request(String target, String authorization, String body) {}

  volatile HttpHandler kms = FaultServer::answerAsKms;
  volatile HttpHandler sts = this::answerAsSts;
  final List<Request> kmsRequests = new CopyOnWriteArrayList<>();
  final List<Request> stsRequests = new CopyOnWriteArrayList<>();

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server;

  FaultServer() throws IOException {
    server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    Map<String, String> role =
        Map.of(
            "AccessKeyId",
            "container-id",
            "SecretAccessKey",
            "s",
            "Token",
            "t",
            "Expiration",
            Instant.now().plusSeconds(3600).toString());
    server.createContext("/container", reply(200, JSON.writeValueAsString(role)));
    server.start();
  }

  String endpoint() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** The same socket, under a name that the rule on plain HTTP does not know as loopback. */
  String seeminglyRemoteEndpoint() {
    return endpoint().replace("127.0.0.1", "[::ffff:127.0.0.1]");
  }

  String lastAuthorization() {
    return kmsRequests.get(kmsRequests.size() - 1).authorization();
  }

  static HttpHandler reply(int status, String body) {
    return exchange -> {
      byte[] bytes = body.getBytes(UTF_8);
      exchange.sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
      exchange.getResponseBody().write(bytes);
      exchange.close();
    };
  }

  static HttpHandler kmsError(int status, String code) {
    return reply(status, "{\"__type\":\"" + code + "\",\"message\":\"" + SERVER_TEXT + "\"}");
  }

  static HttpHandler stsError(int status, String code) {
    return reply(
        status,
        "<ErrorResponse><Error><Code>"
            + code
            + "</Code><Message>"
            + SERVER_TEXT
            + "</Message></Error></ErrorResponse>");
  }

  static void answerAsKms(HttpExchange exchange) throws IOException {
    boolean encrypt = exchange.getRequestHeaders().getFirst("X-Amz-Target").endsWith(".Encrypt");
    reply(
            200,
            JSON.writeValueAsString(
                encrypt ? Map.of("CiphertextBlob", BLOB) : Map.of("Plaintext", DATA_KEY)))
        .handle(exchange);
  }

  /** The access keys are session-1, session-2 and so on. */
  void answerAsSts(HttpExchange exchange) throws IOException {
    String action =
        stsRequests.get(stsRequests.size() - 1).body().contains("WebIdentity")
            ? "AssumeRoleWithWebIdentity"
            : "AssumeRole";
    String body =
        """
        <%1$sResponse><%1$sResult><Credentials>
          <AccessKeyId>session-%2$d</AccessKeyId><SecretAccessKey>the-session-secret</SecretAccessKey>
          <SessionToken>the-session-token</SessionToken><Expiration>%3$s</Expiration>
        </Credentials></%1$sResult></%1$sResponse>
        """
            .formatted(action, stsRequests.size(), Instant.now().plusSeconds(3600));
    reply(200, body).handle(exchange);
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      String target = exchange.getRequestHeaders().getFirst("X-Amz-Target");
      String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
      (target == null ? stsRequests : kmsRequests)
          .add(new Request(target, exchange.getRequestHeaders().getFirst("Authorization"), body));
      (target == null ? sts : kms).handle(exchange);
    }
  }
}
