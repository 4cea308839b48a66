package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.testkms.MemoryKms;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KmsSettingsTest extends KmsCase {
  private AbstractThrowableAssert<?, ?> refuses(Object... settings) {
    return assertThatThrownBy(() -> clients.serializer(settings))
        .isInstanceOf(ConfigException.class);
  }

  @Test
  void keysThatAreNotLockedAreRefusedFromEverySource() throws Exception {
    String plain = Clients.keyring(key);
    save(plain);

    refuses(with()).hasMessageContaining("not locked");
    refuses("s4.keyring", plain, "s4.kms.keys", main.uri).hasMessageContaining("not locked");
    refuses("s4.kms.keys", main.uri).hasMessageContaining("s4.key is a bare key");
    refuses(
            "s4.key.provider", KmsRevocationTest.Provider.class,
            "s4.key.provider.text", plain,
            "s4.kms.keys", main.uri)
        .hasMessageContaining("not locked");
    assertThat(main.openAdapters).hasValue(0);
  }

  @Test
  void theFileAloneGetsNoKeyContacted() {
    refuses("s4.keyring.path", "" + file).hasMessageContainingAll("It is locked", "s4.kms.keys");
    refuses(with("s4.kms.keys", MemoryKms.newKey().uri))
        .hasMessageContainingAll("none of the KMS keys", main.uri, backup.uri);

    assertThat(main.settingsSeen).isEmpty();
    assertThat(backup.settingsSeen).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "hcvault://https://vault.invalid/transit/keys/k, s4sigma-kms-vault",
    "aws-kms://arn:aws:kms:eu-west-1:111122223333:key/k, s4sigma-kms-aws",
    "gcp-kms://projects/p, io.s4sigma.kafka.S4Kms"
  })
  void aMissingAdapterIsNamed(String uri, String fix) {
    refuses(with("s4.kms.keys", main + "," + uri)).hasMessageContaining(fix);
    assertThat(main.openAdapters).hasValue(0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hvs.s3cret",
        "hcvault://https://me:s3cret@vault.invalid/transit/keys/k",
        "pkcs11:object=k?pin-value=s3cret",
        "pkcs11:object=k;pin-value=s3cret",
        "\"memory:s3cret\""
      })
  void aWrongUriIsNotQuoted(String uri) {
    refuses(with("s4.kms.keys", main + "," + uri))
        .hasMessageContaining("number 2 is not a URI")
        .hasMessageNotContaining("s3cret");
  }

  @ParameterizedTest
  @CsvSource({
    "s4.kms.key, s4.kms.keys",
    "s4.kms.recheck, s4.kms.recheck.ms",
    "s4.kms.recheck.s, s4.kms.recheck.ms",
    "s4.kms.valt.token, s4.kms.vault.token",
    "s4.kms.for.west.token, s4.kms.for.west"
  })
  void aMisspeltSettingIsCorrected(String name, String meant) {
    refuses(with(name, "s3cret")).hasMessageContaining(meant).hasMessageNotContaining("s3cret");
  }

  @Test
  void credentialsWithoutAKmsKeyAreRefused() throws Exception {
    save(Clients.keyring(key));
    refuses("s4.keyring.path", "" + file, "s4.kms.keys", "", "s4.kms.vault.token", "t")
        .hasMessageContaining("no KMS key");
  }

  @Test
  void aKeyWithSettingsOfItsOwnGetsNoOthers() {
    clients.serializer(
        with(
            "s4.kms.keys",
            main + "," + backup,
            "s4.kms.memory.token",
            new Password(" east "),
            "s4.kms.memory.namespace",
            "shop",
            "s4.kms.vault.token",
            "for another service",
            "s4.kms.for.West",
            backup.uri,
            "s4.kms.for.West.token",
            "west"));

    assertThat(main.settingsSeen).containsExactly(Map.of("token", "east", "namespace", "shop"));
    assertThat(backup.settingsSeen).containsExactly(Map.of("token", "west"));
  }

  @Test
  void aLabelForAKeyThatIsNotInUseIsRefused() {
    refuses(with("s4.kms.for.west", main + "x", "s4.kms.for.west.token", "t"))
        .hasMessageContaining("s4.kms.for.west names none");
  }

  @Test
  void whoeverStartsTheJvmCanLimitItsKmsKeys() {
    System.setProperty("s4sigma.kms.allowed.keys", "memory:other, " + backup);
    try {
      refuses(with()).hasMessageContainingAll(main.uri, "S4_KMS_ALLOWED_KEYS");
      assertSealsSoon(clients.serializer(with("s4.kms.keys", backup.uri)), key);
    } finally {
      System.clearProperty("s4sigma.kms.allowed.keys");
    }
  }

  @Test
  void aSharedInstanceRefusesAClientWithOtherCredentials() {
    var shared = clients.serializer(with("s4.kms.memory.token", "first-secret"));

    assertThatThrownBy(
            () ->
                shared.configure(
                    clients.settings(with("s4.kms.memory.token", "second-secret")), false))
        .hasMessageContaining("s4.kms.memory.token")
        .hasMessageNotContaining("-secret");
  }
}
