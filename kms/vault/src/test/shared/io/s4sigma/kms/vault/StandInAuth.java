package io.s4sigma.kms.vault;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The stand-in's policies, tokens and logins. Its clock moves only when it is told to. */
final class StandInAuth {
  private static final long MONTH = Duration.ofDays(32).toSeconds();
  private static final Pattern RULE = Pattern.compile("path\\s+\"([^\"]+)\"\\s*\\{([^}]*)}");
  private static final Pattern ROLE =
      Pattern.compile("(auth/.+/role/[^/]+)(?:/(role-id|secret-id))?");

  private static final class Lease {
    final List<String> policies = new ArrayList<>();
    boolean renewable;
    long ttl;
    long end;
    long latestEnd;
  }

  private final String rootToken;
  private final Map<String, String> policies = new HashMap<>();
  private final Map<String, Lease> tokens = new HashMap<>();

  /** What an admin wrote, by path: auth methods, their settings and their roles. */
  private final Map<String, JsonNode> written = new HashMap<>();

  private final Map<String, String> roleOfSecretId = new HashMap<>();
  private long now;

  StandInAuth(String rootToken) {
    this.rootToken = rootToken;
    policies.put(
        "default",
        """
        path "auth/token/renew-self" { capabilities = ["update"] }
        path "auth/token/revoke-self" { capabilities = ["update"] }
        """);
  }

  void pass(Duration time) {
    now += time.toSeconds();
    tokens.values().removeIf(lease -> lease.end <= now);
  }

  void check(VaultStandIn.Request request, String capability) {
    if (rootToken.equals(request.token())) {
      return;
    }
    Lease lease = tokens.get(request.token());
    if (lease == null) {
      throw new StandInException(
          403, "2 errors occurred:\n\t* permission denied\n\t* invalid token\n\n");
    }
    if (lease.policies.stream()
        .flatMap(name -> RULE.matcher(policies.getOrDefault(name, "")).results())
        .noneMatch(
            rule -> covers(rule.group(1), request.path()) && rule.group(2).contains(capability))) {
      throw StandInException.denied();
    }
  }

  Map<String, ?> handle(VaultStandIn.Request request) {
    String path = request.path();
    JsonNode body = request.body();
    boolean delete = request.method().equals("DELETE");
    Matcher role = ROLE.matcher(path);
    if (path.startsWith("sys/policies/acl/")) {
      policies.compute(
          path.substring("sys/policies/acl/".length()),
          (name, old) -> delete ? null : body.path("policy").asText());
    } else if (path.startsWith("auth/token/")) {
      return token(path.substring("auth/token/".length()), request);
    } else if (role.matches() && "role-id".equals(role.group(2))) {
      return Map.of("data", Map.of("role_id", "id-of-" + role.group(1)));
    } else if (role.matches() && "secret-id".equals(role.group(2))) {
      String secretId = UUID.randomUUID().toString();
      roleOfSecretId.put(secretId, role.group(1));
      return Map.of("data", Map.of("secret_id", secretId));
    } else {
      written.compute(path, (same, old) -> delete ? null : body);
    }
    return Map.of();
  }

  Map<String, ?> logIn(VaultStandIn.Request request) throws IOException, InterruptedException {
    String mount = request.path().replaceFirst("/login$", "");
    JsonNode method = written.get("sys/" + mount);
    if (method == null) {
      throw new StandInException(403, "permission denied");
    }
    JsonNode role =
        method.path("type").asText().equals("approle")
            ? appRole(request.body())
            : kubernetesRole(mount, request.body());
    return issue(role, "token_", "token_max_ttl");
  }

  private JsonNode appRole(JsonNode body) {
    String secretId = body.path("secret_id").asText();
    String path = roleOfSecretId.get(secretId);
    JsonNode role = written.get(path);
    if (role == null || !body.path("role_id").asText().equals("id-of-" + path)) {
      throw new StandInException(400, "invalid role or secret ID");
    }
    if (role.path("secret_id_num_uses").asInt() == 1) {
      roleOfSecretId.remove(secretId);
    }
    return role;
  }

  private JsonNode kubernetesRole(String mount, JsonNode body)
      throws IOException, InterruptedException {
    JsonNode role = written.get(mount + "/role/" + body.path("role").asText());
    if (role == null) {
      throw new StandInException(400, "invalid role name " + body.path("role"));
    }
    String host = written.get(mount + "/config").path("kubernetes_host").asText();
    byte[] review =
        TestVault.JSON.writeValueAsBytes(Map.of("spec", Map.of("token", body.path("jwt"))));
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(host + "/apis/authentication.k8s.io/v1/tokenreviews"))
            .POST(HttpRequest.BodyPublishers.ofByteArray(review))
            .build();
    String answer =
        HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body();
    JsonNode status = TestVault.JSON.readTree(answer).path("status");
    if (!status.path("authenticated").asBoolean()) {
      throw new StandInException(403, "permission denied");
    }
    if (!status
        .at("/user/username")
        .asText()
        .endsWith(":" + role.path("bound_service_account_names").asText())) {
      throw new StandInException(403, "service account name not authorized");
    }
    return role;
  }

  private Map<String, ?> token(String operation, VaultStandIn.Request request) {
    String named = request.body().path("token").asText(request.token());
    Lease lease = tokens.get(named);
    switch (operation) {
      case "create" -> {
        return issue(request.body(), "", "explicit_max_ttl");
      }
      case "revoke", "revoke-self" -> {
        tokens.remove(named);
        return Map.of();
      }
      case "renew-self" -> {
        if (lease == null || !lease.renewable) {
          throw new StandInException(400, "lease is not renewable");
        }
        lease.end =
            Math.min(lease.latestEnd, now + seconds(request.body(), "increment", lease.ttl));
        return auth(named, lease);
      }
      case "accessors" -> {
        return Map.of(
            "data", Map.of("keys", tokens.keySet().stream().map(String::hashCode).toList()));
      }
      case "lookup" -> {
        if (lease == null) {
          throw new StandInException(403, "bad token");
        }
        return Map.of("data", Map.of("ttl", lease.end - now));
      }
      default -> throw new StandInException(404, "unsupported path");
    }
  }

  private Map<String, ?> issue(JsonNode options, String prefix, String maxTtl) {
    Lease lease = new Lease();
    options.path(prefix + "policies").forEach(name -> lease.policies.add(name.asText()));
    if (!options.path(prefix + "no_default_policy").asBoolean()) {
      lease.policies.add("default");
    }
    lease.renewable = !options.path(prefix + "type").asText().equals("batch");
    lease.ttl = seconds(options, prefix + "ttl", MONTH);
    lease.latestEnd = now + seconds(options, maxTtl, MONTH);
    lease.end = Math.min(lease.latestEnd, now + lease.ttl);
    String token = "hvs." + UUID.randomUUID();
    tokens.put(token, lease);
    return auth(token, lease);
  }

  private Map<String, ?> auth(String token, Lease lease) {
    return Map.of(
        "auth",
        Map.of(
            "client_token",
            token,
            "lease_duration",
            lease.end - now,
            "renewable",
            lease.renewable));
  }

  private static long seconds(JsonNode body, String name, long otherwise) {
    return body.has(name) ? Duration.parse("PT" + body.get(name).asText()).toSeconds() : otherwise;
  }

  private static boolean covers(String rule, String path) {
    return rule.endsWith("*")
        ? path.startsWith(rule.substring(0, rule.length() - 1))
        : rule.equals(path);
  }
}
