package io.s4sigma.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.settings.Definitions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.serialization.Serdes;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  private static final String INTERCEPTOR = S4ProducerInterceptor.class.getName();

  @RegisterExtension final Clients clients = new Clients();

  private static AbstractThrowableAssert<?, ? extends Throwable> refused(ThrowingCallable call) {
    return assertThatThrownBy(call).isInstanceOf(ConfigException.class);
  }

  @Test
  void aMissingKeySaysHowToMakeOne() {
    refused(() -> new S4Serializer<>().configure(Map.of(), false))
        .hasMessageContaining("s4 keys new");
    refused(() -> clients.deserializer("s4.key", " ")).hasMessageContaining("No key is set");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      c2hvcnQga2V5                                    | has 9 bytes, not 32
      S4KR-AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA | is a record-key secret
      correct horse battery!                          | is not Base64
      "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA="  | has quotes
      ${file:/run/secrets:key}                        | no ConfigProvider resolved
      00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff | is in hex
      """)
  void aBadKeyIsExplainedAndNotEchoed(String key, String cause) {
    refused(() -> clients.serializer("s4.key", key))
        .hasMessageContainingAll("s4.key", cause, "S4K3-", "openssl rand")
        .hasMessageNotContaining(key)
        .hasNoCause();
  }

  @Test
  void aKeyMayHaveSpaceAroundItOrComeAsAPassword() {
    String text = clients.key.reveal();
    for (Object key :
        new Object[] {" " + text + "\r\n", "\uFEFF" + text, new Password(text + "\n")}) {
      assertThat(Clients.keyId(clients.serializer("s4.key", key).serialize("t", "v")))
          .isEqualTo(clients.key.toKey().id());
    }
  }

  @Test
  void aKeyPastedIntoAnyOtherSettingIsNotEchoed() {
    String key = clients.key.reveal();
    for (String name : Definitions.all().names()) {
      if (!name.equals("s4.key")) {
        refused(() -> clients.serializer(name, key))
            .as(name)
            .hasMessageNotContaining(key.substring(0, 8))
            .hasMessageNotContaining(key.substring(34));
      }
    }
    refused(() -> clients.serializer("s4.key" + key, "")).hasMessageNotContaining(key);
  }

  @ParameterizedTest
  @CsvSource({
    "s4.keyring.file, s4.keyring.path",
    "s4.serialiser, s4.serializer",
    "s4.binds, s4.bind",
    "s4_key, s4.key",
    "s4.sync-interval, s4.sync.interval"
  })
  void aMisspeltSettingNamesTheRightOne(String wrong, String right) {
    refused(() -> clients.serializer(wrong, "x"))
        .hasMessageContainingAll(wrong, "Did you mean " + right + "?");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFFs4.bind",
        "\uFEFF\uFEFFs4.bind",
        "\u00EF\u00BB\u00BFs4.bind",
        " s4.bind ",
        "S4.Bind"
      })
  void aSettingIsNotLostToAByteOrderMarkSpaceOrCase(String name) {
    assertThat(
            Header.parse(clients.serializer(name, " Topic ").serialize("t", "v")).has(Layout.TOPIC))
        .isTrue();
  }

  @Test
  void aMarkBeforeAnIndentedSettingIsRefused() throws IOException {
    Properties file = new Properties();
    file.load(new ByteArrayInputStream("\uFEFF  s4.bind=topic".getBytes(UTF_8)));
    String name = file.stringPropertyNames().iterator().next();

    assertThatThrownBy(() -> clients.serializer(name, file.get(name)))
        .hasMessageContaining("byte-order mark");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      s4.bind               | headers           | topic, key
      s4.plaintext          | true              | ACCEPT
      s4.sync.interval      | -1                | at least 0
      s4.topic.aliases      | a                 | PRESENT=EARLIER
      s4.topic.aliases      | a=b,a=c           | once
      s4.serializer         | com.example.Gone  | class path
      s4.serializer         | java.lang.String  | implements
      s4.serializer         | io.s4sigma.kafka.S4Serializer | before s4sigma
      s4.fields             | card              | Connect
      s4.keyring.path       | no-such.keyring   | no such file
      s4.keyring.path       | .                 | folder
      s4.key.provider       | java.lang.String  | S4KeyProvider
      """)
  void aWrongValueNamesTheFix(String name, String value, String fix) {
    refused(() -> clients.serializer(name, value)).message().containsIgnoringCase(fix);
  }

  @Test
  void keysComeFromExactlyOneSource() {
    String key = clients.key.reveal();
    refused(() -> clients.serializer("s4.key", key, "s4.keyring.path", "k"))
        .hasMessageContaining("one source");
    refused(() -> clients.serializer("s4.key", key, "s4.key.provider.url", "u"))
        .hasMessageContaining("no provider");
    assertThat(clients.serializer("s4.key", key, "s4.keyring.path", "").serialize("t", "v"))
        .isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "interceptor.classes, '', interceptor.classes",
    "transactional.id, tx, aborted",
    "enable.idempotence, false, idempotence",
    "acks, 1, idempotence",
    "retries, 0, idempotence",
    "max.in.flight.requests.per.connection, 6, idempotence"
  })
  void streamModeIsRefusedWhereItIsUnsafe(String name, String value, String reason) {
    refused(
            () ->
                clients.serializer(
                    "s4.sync.interval", "0", "interceptor.classes", INTERCEPTOR, name, value))
        .hasMessageContainingAll(reason, "s4.sync.interval=1");
  }

  @Test
  void inStreamModeARecordWithNoKnownPartitionCarriesItsWindow() {
    var serializer =
        clients.serializer("s4.sync.interval", "0", "interceptor.classes", INTERCEPTOR);
    serializer.serialize("t", "first");

    assertThat(clients.deserializer().deserialize("t", serializer.serialize("t", "second")))
        .isEqualTo("second");
  }

  @Test
  void aReaderRefusesSettingsThatDefeatEachOther() {
    refused(() -> clients.deserializer("s4.plaintext", "accept", "s4.bind", "topic"))
        .hasMessageContaining("defeat");
    refused(() -> clients.deserializer("s4.unsynchronized", "skip"))
        .hasMessageContaining("first in interceptor.classes");
    refused(
        () ->
            clients.deserializer(
                "s4.unsynchronized",
                "skip",
                "interceptor.classes",
                "a.B," + S4ConsumerInterceptor.class.getName()));
    refused(() -> clients.deserializer("s4.bind", "key", "key.deserializer", "a.B"))
        .hasMessageContaining("S4KeyDeserializer");
    refused(() -> clients.serializer("s4.bind", "key", "key.serializer", "a.B"))
        .hasMessageContaining("S4KeySerializer");
  }

  @ParameterizedTest
  @CsvSource({"s4.sync.interval, 0", "s4.unsynchronized, skip", "s4.bind, topic", "s4.bind, key"})
  void theSerdeRefusesWhatCannotWorkInAStore(String name, String value) {
    Map<String, Object> settings = clients.settings(name, value);

    refused(() -> new S4Serde<>().configure(settings, false))
        .hasMessageContainingAll("S4Serde cannot", name);
    refused(() -> new S4Serde<>(Serdes.String(), settings)).hasMessageContaining("S4Serde cannot");
  }

  @Test
  void theInterceptorRefusesAProducerThatWouldSendPlaintext() {
    refused(
            () ->
                new S4ProducerInterceptor<>()
                    .configure(clients.settings("value.serializer", "a.B")))
        .hasMessageContaining("plaintext");
  }
}
