package io.s4sigma.kms.vault;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;

/** A Vault on 127.0.0.1 with a transit engine at {@code transit}, and what an admin does to it. */
public abstract class TestVault implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();

  private final AtomicInteger names = new AtomicInteger();
  private final String rootToken = "root-" + UUID.randomUUID();
  private final Map<String, String> policyOfToken = new ConcurrentHashMap<>();
  private HttpClient client;

  TestVault() {}

  /** The least that a client needs. */
  public static String clientPolicy(String key) {
    return "path \"transit/decrypt/" + key + "\" { capabilities = [\"update\"] }\n";
  }

  /** The least that locking a keyring needs. */
  public static String operatorPolicy(String key) {
    return clientPolicy(key)
        + "path \"transit/encrypt/"
        + key
        + "\" { capabilities = [\"update\"] }\n";
  }

  /** As in VAULT_ADDR. */
  public abstract String address();

  public abstract void seal();

  public abstract void unseal();

  /** Returns once that much time has passed for the server's leases. */
  public abstract void pass(Duration time) throws InterruptedException;

  @Override
  public abstract void close();

  public String rootToken() {
    return rootToken;
  }

  public String uriOf(String key) {
    return "hcvault://" + address() + "/transit/keys/" + key;
  }

  /** Returns the new key's URI. */
  public String createKey(String key) {
    admin("POST", "transit/keys/" + key, Map.of());
    return uriOf(key);
  }

  /** Returns a token with a policy of its own, and the default one. */
  public String createToken(String policyText) {
    return createToken(policyText, Map.of());
  }

  /** The options are those of {@code auth/token/create}, such as {@code ttl}. */
  public String createToken(String policyText, Map<String, ?> options) {
    String policy = "policy-" + names.incrementAndGet();
    putPolicy(policy, policyText);
    Map<String, Object> body = new HashMap<>(options);
    body.put("policies", List.of(policy));
    String token = admin("POST", "auth/token/create", body).at("/auth/client_token").asText();
    policyOfToken.put(token, policy);
    return token;
  }

  /** The name of the policy that {@link #createToken} made for it. */
  public String policyOf(String token) {
    return policyOfToken.get(token);
  }

  public void putPolicy(String name, String text) {
    admin("PUT", "sys/policies/acl/" + name, Map.of("policy", text));
  }

  public void deletePolicy(String name) {
    admin("DELETE", "sys/policies/acl/" + name, Map.of());
  }

  /** Calls a path under {@code /v1/} as root. Throws IllegalStateException unless it succeeds. */
  public JsonNode admin(String method, String path, Map<String, ?> body) {
    try {
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(address() + "/v1/" + path))
              .header("X-Vault-Token", rootToken)
              .timeout(Duration.ofSeconds(30))
              .method(method, HttpRequest.BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body)))
              .build();
      HttpResponse<String> response = client().send(request, HttpResponse.BodyHandlers.ofString());
      if (response.statusCode() / 100 != 2) {
        throw new IllegalStateException(
            path + " gave " + response.statusCode() + " " + response.body());
      }
      return JSON.readTree(response.body());
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException(path + " gave no answer", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  /** What trusts this server. */
  abstract SSLContext trust() throws GeneralSecurityException, IOException;

  private synchronized HttpClient client() throws GeneralSecurityException, IOException {
    if (client == null) {
      client =
          HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).sslContext(trust()).build();
    }
    return client;
  }
}
