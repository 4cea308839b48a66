package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Stored keyrings open only if Vault is asked just so. These are fixtures: never change one. */
class WrappingTest {
  private static final byte[] ASSOCIATED_DATA = {(byte) 0xFB, (byte) 0xFF};
  private static final String PLAINTEXT = "YSBkYXRhIGtleSBvZiB0aGlydHktdHdvIGJ5dGVzLi4=";
  private static final String CIPHERTEXT = "vault:v3:+/+/bWFkZS11cCBjaXBoZXJ0ZXh0IQ==";

  private VaultStandIn vault;
  private VaultKms kms;

  @BeforeEach
  void start() throws IOException {
    vault = VaultStandIn.start();
    kms = Calls.adapter(vault.createKey("k"), Map.of("token", vault.rootToken()));
  }

  @AfterEach
  void stop() {
    vault.close();
  }

  @Test
  void whatIsStoredIsTheAsciiOfTheCiphertext() throws Exception {
    answer("encrypt", "ciphertext", CIPHERTEXT);

    assertThat(kms.wrap(DATA_KEY, ASSOCIATED_DATA)).isEqualTo(CIPHERTEXT.getBytes(US_ASCII));
    assertAsked("encrypt", "plaintext", PLAINTEXT);
  }

  @Test
  void whatWasStoredGoesBackAsItIs() throws Exception {
    answer("decrypt", "plaintext", PLAINTEXT);

    assertThat(kms.unwrap(CIPHERTEXT.getBytes(US_ASCII), ASSOCIATED_DATA)).isEqualTo(DATA_KEY);
    assertAsked("decrypt", "ciphertext", CIPHERTEXT);
  }

  private void answer(String operation, String name, String value) {
    vault.fail(
        operation, VaultStandIn.reply(200, "{\"data\":{\"%s\":\"%s\"}}".formatted(name, value)));
  }

  private void assertAsked(String operation, String name, String value) {
    JsonNode body = vault.requests("transit/" + operation + "/k").get(0).body();
    assertThat(body.path(name).asText()).isEqualTo(value);
    assertThat(body.path("associated_data").asText()).isEqualTo("+/8=");
    assertThat(body.has("context")).as("asks for a derived key").isFalse();
  }
}
