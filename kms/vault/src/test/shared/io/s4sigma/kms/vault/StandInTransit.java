package io.s4sigma.kms.vault;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The stand-in's transit engines. */
final class StandInTransit {
  private static final Pattern PATH =
      Pattern.compile("(.+)/(keys|encrypt|decrypt)/([^/]+)(?:/(rotate|config))?");
  private static final Pattern CIPHERTEXT =
      Pattern.compile("vault:v(\\d{1,9}):([A-Za-z0-9+/]{16,}=*)");
  private static final String AES = "aes256-gcm96";
  private static final int NONCE = 12;

  private static final class Key {
    final List<byte[]> versions = new ArrayList<>();
    String type;
    boolean derived;
    int oldest = 1;
  }

  private final SecureRandom random = new SecureRandom();
  private final Map<String, Map<String, Key>> mounts =
      new HashMap<>(Map.of("transit", new HashMap<>()));
  private volatile boolean ignoring;
  private volatile boolean warning;

  void ignoreAssociatedData(boolean warn) {
    ignoring = true;
    warning = warn;
  }

  boolean wouldCreate(String path) {
    Matcher parts = PATH.matcher(path);
    return parts.matches()
        && parts.group(2).equals("encrypt")
        && mounts.containsKey(parts.group(1))
        && !mounts.get(parts.group(1)).containsKey(parts.group(3));
  }

  Map<String, ?> handle(VaultStandIn.Request request) {
    boolean delete = request.method().equals("DELETE");
    if (request.path().startsWith("sys/mounts/")) {
      mounts.compute(
          request.path().substring("sys/mounts/".length()),
          (mount, old) -> delete ? null : new HashMap<>());
      return Map.of();
    }
    Matcher parts = PATH.matcher(request.path());
    if (!parts.matches() || !mounts.containsKey(parts.group(1))) {
      throw new StandInException(
          404, "no handler for route \"" + request.path() + "\". route entry not found.");
    }
    Map<String, Key> keys = mounts.get(parts.group(1));
    String name = parts.group(3);
    JsonNode body = request.body();
    String operation = parts.group(4) != null ? parts.group(4) : parts.group(2);
    if (request.method().equals("POST")
        && (operation.equals("keys") || operation.equals("encrypt"))) {
      keys.computeIfAbsent(name, missing -> create(body));
    }
    Key key = keys.get(name);
    if (key == null) {
      throw new StandInException(
          request.method().equals("GET") ? 404 : 400, "encryption key not found");
    }
    switch (operation) {
      case "encrypt" -> {
        return data("ciphertext", encrypt(key, body));
      }
      case "decrypt" -> {
        return data("plaintext", decrypt(key, body));
      }
      case "rotate" -> key.versions.add(randomBytes(32));
      case "config" -> key.oldest = body.path("min_decryption_version").asInt(key.oldest);
      default -> keys.compute(name, (same, old) -> delete ? null : old);
    }
    return Map.of();
  }

  private Key create(JsonNode body) {
    Key key = new Key();
    key.type = body.path("type").asText(AES);
    if (!key.type.equals(AES) && !key.type.equals("rsa-2048")) {
      throw new StandInException(400, "unknown key type " + key.type);
    }
    key.derived = body.path("derived").asBoolean();
    key.versions.add(randomBytes(32));
    return key;
  }

  private String encrypt(Key key, JsonNode body) {
    byte[] nonce = randomBytes(NONCE);
    int version = key.versions.size();
    byte[] sealed = gcm(Cipher.ENCRYPT_MODE, key, version, nonce, bytes(body, "plaintext"), body);
    byte[] both = ByteBuffer.allocate(NONCE + sealed.length).put(nonce).put(sealed).array();
    return "vault:v" + version + ":" + Base64.getEncoder().encodeToString(both);
  }

  private String decrypt(Key key, JsonNode body) {
    Matcher parts = CIPHERTEXT.matcher(body.path("ciphertext").asText());
    if (!parts.matches() || Integer.parseInt(parts.group(1)) > key.versions.size()) {
      throw new StandInException(400, "invalid ciphertext");
    }
    int version = Math.max(1, Integer.parseInt(parts.group(1)));
    if (version < key.oldest) {
      throw new StandInException(
          400, "ciphertext or signature version is disallowed by policy (too old)");
    }
    byte[] both = Base64.getDecoder().decode(parts.group(2));
    byte[] sealed = Arrays.copyOfRange(both, NONCE, both.length);
    return Base64.getEncoder()
        .encodeToString(
            gcm(Cipher.DECRYPT_MODE, key, version, Arrays.copyOf(both, NONCE), sealed, body));
  }

  private byte[] gcm(int mode, Key key, int version, byte[] nonce, byte[] input, JsonNode body) {
    if (!key.type.equals(AES)) {
      throw new StandInException(
          400, "'[0].associated_data' provided for non-AEAD cipher suite " + key.type);
    }
    if (key.derived) {
      throw new StandInException(400, "missing 'context' for key derivation");
    }
    try {
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      cipher.init(
          mode,
          new SecretKeySpec(key.versions.get(version - 1), "AES"),
          new GCMParameterSpec(128, nonce));
      cipher.updateAAD(ignoring ? new byte[0] : bytes(body, "associated_data"));
      return cipher.doFinal(input);
    } catch (GeneralSecurityException | java.security.ProviderException e) {
      throw new StandInException(400, "cipher: message authentication failed");
    }
  }

  private Map<String, ?> data(String name, String value) {
    String ignored = "Endpoint ignored these unrecognized parameters: [associated_data]";
    return Map.of("data", Map.of(name, value), "warnings", warning ? List.of(ignored) : List.of());
  }

  private static byte[] bytes(JsonNode body, String name) {
    return Base64.getDecoder().decode(body.path(name).asText());
  }

  private byte[] randomBytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
