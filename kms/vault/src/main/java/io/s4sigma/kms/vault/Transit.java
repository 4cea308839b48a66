package io.s4sigma.kms.vault;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.s4sigma.kafka.S4KmsException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Pattern;

/** Encrypts and decrypts under one transit key. */
final class Transit {
  private static final Pattern CIPHERTEXT =
      Pattern.compile("vault:v\\d{1,10}:[A-Za-z0-9+/=]{1,8000}");
  private static final String ASSOCIATED_DATA = "associated_data";

  /** Vault reads the type only to create a missing key, which then fails. */
  private static final String NO_TYPE = "never-create";

  private final KeyUri key;
  private final Caller caller;

  Transit(KeyUri key, Caller caller) {
    this.key = key;
    this.caller = caller;
  }

  byte[] encrypt(byte[] dataKey, byte[] associatedData) throws S4KmsException {
    Answer answer =
        caller.post(
            key.path("encrypt"),
            Map.of(
                "plaintext",
                base64(dataKey),
                ASSOCIATED_DATA,
                base64(associatedData),
                "type",
                NO_TYPE));
    String ciphertext = result(answer, "encrypt", "/data/ciphertext");
    if (!CIPHERTEXT.matcher(ciphertext).matches()) {
      throw Failures.ofTransit(answer, "encrypt", key, caller.login());
    }
    // The oldest servers do not even warn, so see that other associated data fails. Whoever
    // exports a keyring to a team may have no right to try.
    byte[] other = Arrays.copyOf(associatedData, associatedData.length + 1);
    Answer probe = askToDecrypt(ciphertext, other);
    if (probe.text("/data/plaintext") != null) {
      throw Failures.ignoresAssociatedData();
    }
    if (!probe.isError(400, "") && !probe.isDenied()) {
      throw Failures.ofTransit(probe, "decrypt", key, caller.login());
    }
    return ciphertext.getBytes(US_ASCII);
  }

  byte[] decrypt(byte[] wrapped, byte[] associatedData) throws S4KmsException {
    Answer answer = askToDecrypt(new String(wrapped, US_ASCII), associatedData);
    try {
      return Base64.getDecoder().decode(result(answer, "decrypt", "/data/plaintext"));
    } catch (IllegalArgumentException e) {
      throw Failures.ofTransit(answer, "decrypt", key, caller.login());
    }
  }

  void close() {
    caller.close();
  }

  private Answer askToDecrypt(String ciphertext, byte[] associatedData) throws S4KmsException {
    return caller.post(
        key.path("decrypt"),
        Map.of("ciphertext", ciphertext, ASSOCIATED_DATA, base64(associatedData)));
  }

  private String result(Answer answer, String operation, String pointer) throws S4KmsException {
    String result = answer.text(pointer);
    if (answer.status() != 200 || result == null || result.isEmpty()) {
      throw Failures.ofTransit(answer, operation, key, caller.login());
    }
    if (answer.warnsOf(ASSOCIATED_DATA)) {
      throw Failures.ignoresAssociatedData();
    }
    return result;
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
