package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.INLINE_SECRETS;
import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.WITH_DICTIONARY;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.keyring;
import static io.s4sigma.connect.Plugins.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** On a worker that does not allow secrets in a connector's settings. */
class InlineSecretsTest {
  private static final String REFUSED = " is a secret, and Connect stores";
  private static final String TOKEN = "hunter-two";

  @BeforeEach
  void forbid() {
    Plugins.allowInlineSecrets(false);
  }

  @AfterEach
  void allow() {
    Plugins.allowInlineSecrets(true);
  }

  private static String validation(ConfigDef definition, String... lines) {
    return definition.validate(settings(lines)).toString();
  }

  private static void assertRefusedByEachPlugin(String name, String... lines) {
    List<ThrowingCallable> plugins =
        List.of(() -> encrypt(lines), () -> decrypt(lines), () -> converter(lines));
    for (ThrowingCallable plugin : plugins) {
      assertThatExceptionOfType(ConfigException.class)
          .isThrownBy(plugin)
          .withMessageContainingAll(name + REFUSED, INLINE_SECRETS, "S4_CONNECT_INLINE_SECRETS")
          .withMessageNotContainingAny(KEY, TOKEN);
    }
  }

  static Stream<List<String>> secrets() {
    return Stream.of(
        List.of("s4.key=" + KEY),
        List.of("s4.keyring=" + keyring(KEY)),
        List.of("s4.keyring=" + KEY),
        List.of("s4.kms.vault.token=" + TOKEN, WITH_DICTIONARY),
        List.of("s4.kms.vault.approle.secret.id=" + TOKEN, WITH_DICTIONARY),
        List.of("s4.kms.pkcs11.pin=" + TOKEN, WITH_DICTIONARY));
  }

  @ParameterizedTest
  @MethodSource("secrets")
  void aSecretIsRefusedAtValidationAndAtTheStartAndIsNotShown(List<String> given) {
    String[] lines = given.toArray(String[]::new);
    String name = lines[0].substring(0, lines[0].indexOf('='));
    for (ConfigDef definition :
        List.of(
            new S4Encrypt<SinkRecord>().config(),
            new S4Decrypt<SinkRecord>().config(),
            new S4Converter().config())) {
      assertThat(validation(definition, lines)).contains(name + REFUSED).doesNotContain(KEY, TOKEN);
    }
    assertRefusedByEachPlugin(name, lines);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "s4.kms.for.west.token",
        "s4.kms.for.west.approle.secret.id",
        "s4.kms.for.hsm.PIN",
        "s4.kms.other.client.secret",
        "s4.key.provider.token",
        "s4.key.provider.dbPassword"
      })
  void oneThatValidationCannotSeeIsRefusedAtTheStart(String name) {
    assertRefusedByEachPlugin(name, name + "=" + TOKEN, WITH_DICTIONARY);
  }

  @Test
  void filesEmptyValuesAndALockedKeyringAreNoSecrets() {
    String provider = "s4.key.provider=" + KeySourcesTest.Store.class.getName();
    encrypt(provider, "s4.key.provider.token.file=/run/token", "s4.key=", "s4.kms.vault.token=")
        .close();
    // It gets as far as the parser.
    assertThat(
            validation(
                new S4Converter().config(),
                "s4.keyring=s4-locked-keyring 1;end",
                "s4.kms.keys=pkcs11:object=kafka"))
        .contains("keyring in s4.keyring")
        .doesNotContain(REFUSED);
  }

  @Test
  void aConnectorCannotAllowThemItself() {
    assertRefusedByEachPlugin("s4.key", "s4.key=" + KEY, INLINE_SECRETS + "=allow");
  }
}
