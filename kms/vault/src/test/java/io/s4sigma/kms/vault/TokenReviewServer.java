package io.s4sigma.kms.vault;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** The one call of Kubernetes' API that Vault makes at a login. */
final class TokenReviewServer implements AutoCloseable {
  private static final String UID = "0a0a0a0a-0000-4000-8000-000000000001";

  private final HttpServer server;
  private final Map<String, String> accounts = new ConcurrentHashMap<>();
  private volatile boolean failing;

  TokenReviewServer() throws IOException {
    server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    server.createContext("/apis/authentication.k8s.io/v1/tokenreviews", this::review);
    server.start();
  }

  String address() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  String issue(String account) throws IOException {
    return issue(account, Instant.now());
  }

  /** Its signature is a dummy: Vault leaves that check to the review. */
  String issue(String account, Instant from) throws IOException {
    Map<String, ?> claims =
        Map.of(
            "iss",
            "kubernetes/serviceaccount",
            "sub",
            user(account),
            "aud",
            List.of("vault"),
            "nbf",
            from.getEpochSecond(),
            "exp",
            from.plusSeconds(3600).getEpochSecond(),
            "kubernetes.io",
            Map.of("namespace", "apps", "serviceaccount", Map.of("name", account, "uid", UID)));
    String jwt =
        part(Map.of("alg", "RS256", "typ", "JWT"))
            + "."
            + part(claims)
            + "."
            + part(UUID.randomUUID());
    accounts.put(jwt, account);
    return jwt;
  }

  void revoke(String jwt) {
    accounts.remove(jwt);
  }

  void fail() {
    failing = true;
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void review(HttpExchange exchange) throws IOException {
    try (exchange) {
      String account =
          accounts.get(
              TestVault.JSON.readTree(exchange.getRequestBody()).at("/spec/token").asText());
      Map<String, ?> status =
          account == null
              ? Map.of("authenticated", false)
              : Map.of(
                  "authenticated",
                  true,
                  "audiences",
                  List.of("vault"),
                  "user",
                  Map.of("username", user(account), "uid", UID));
      byte[] body = TestVault.JSON.writeValueAsBytes(failing ? Map.of() : Map.of("status", status));
      exchange.sendResponseHeaders(failing ? 503 : 201, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private static String user(String account) {
    return "system:serviceaccount:apps:" + account;
  }

  private static String part(Object json) throws IOException {
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(TestVault.JSON.writeValueAsBytes(json));
  }
}
