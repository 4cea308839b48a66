package io.s4sigma.kms.aws;

import static io.s4sigma.kms.aws.Calls.DATA_KEY;
import static io.s4sigma.kms.aws.Calls.HASH;
import static io.s4sigma.kms.aws.Calls.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4KmsException;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class MotoTest extends Sandbox {
  private static final String REGION = "eu-west-1";

  private static MotoServer moto;
  private String uri;
  private byte[] wrapped;

  @BeforeAll
  static void startMoto() throws Exception {
    moto = MotoServer.start();
  }

  @AfterAll
  static void stopMoto() throws Exception {
    if (moto != null) {
      moto.close();
    }
  }

  @BeforeEach
  void wrapUnderANewKey() throws Exception {
    System.setProperty("aws.endpointUrl", moto.endpoint());
    uri = moto.createKey(REGION);
    wrapped = adapter(uri, Map.of()).wrap(DATA_KEY, HASH);
  }

  @Test
  void anotherInstanceUnwraps() throws Exception {
    assertThat(unwrap(uri)).isEqualTo(DATA_KEY);
  }

  @Test
  void anyClientCanDecryptTheBlobWithTheContext() throws Exception {
    Map<String, ?> request =
        Map.of(
            "CiphertextBlob",
            wrapped,
            "EncryptionContext",
            Map.of("s4sigma-keyring", HexFormat.of().formatHex(HASH)));
    assertThat(moto.admin(REGION, "Decrypt", request).get("Plaintext").binaryValue())
        .isEqualTo(DATA_KEY);
  }

  @Test
  void anAliasStandsForItsKey() throws Exception {
    moto.admin(
        REGION,
        "CreateAlias",
        Map.of("AliasName", "alias/orders", "TargetKeyId", uri.replaceFirst(".*/", "")));
    String alias = uri.replaceFirst("key/.*", "alias/orders");
    assertThat(unwrap(alias)).isEqualTo(DATA_KEY);
    wrapped = adapter(alias, Map.of()).wrap(DATA_KEY, HASH);
    assertThat(unwrap(uri)).isEqualTo(DATA_KEY);
  }

  @Test
  void otherAssociatedDataIsRefused() {
    assertRefused(() -> adapter(uri, Map.of()).unwrap(wrapped, new byte[32])).contains("altered");
  }

  @Test
  void anAlteredBlobIsRefused() {
    wrapped[wrapped.length - 1] ^= 1;
    assertRefused(() -> unwrap(uri)).contains("altered");
  }

  @Test
  void anotherKeysBlobIsRefused() throws Exception {
    String other = moto.createKey(REGION);
    assertRefused(() -> unwrap(other));
  }

  @Test
  void aMissingKeyIsRefused() {
    assertRefused(() -> unwrap(uri.replaceFirst("key/.*", "key/" + new UUID(1, 1))))
        .contains("no such key");
  }

  @Test
  void aWebIdentityUnwraps() throws Exception {
    useWebIdentity();
    assertThat(unwrap(uri)).isEqualTo(DATA_KEY);
  }

  private byte[] unwrap(String key) throws S4KmsException {
    return adapter(key, Map.of()).unwrap(wrapped, HASH);
  }
}
