package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.serialization.UUIDDeserializer;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordKeysTest {
  private static final String ALICE = "alice@example.org";
  private static final byte[] CLEAR = ALICE.getBytes(UTF_8);

  @RegisterExtension final Clients clients = new Clients();
  @TempDir Path folder;

  private final KeyEntry key = new KeyEntry(Secret.random(Format.V3), true, List.of());
  private final RecordKeySecret secret = RecordKeySecret.random(List.of("orders", "shop-*"));
  private final byte[] hidden = secret.cipher().hide(CLEAR);

  @BeforeEach
  void start() throws IOException {
    save(secret);
  }

  private void save(RecordKeySecret... secrets) throws IOException {
    Files.writeString(
        folder.resolve("keyring"),
        KeyringWriter.reveal(new Keyring(List.of(key), null, List.of(secrets))));
  }

  /** Each new client has the file read again. */
  private Map<String, Object> settings(Object... pairs) {
    var settings = clients.settings(pairs);
    settings.remove("s4.key");
    settings.put("s4.keyring.path", folder.resolve("keyring").toString());
    settings.putIfAbsent("s4.record.key.serializer", StringSerializer.class);
    settings.putIfAbsent("s4.record.key.deserializer", StringDeserializer.class);
    return settings;
  }

  private S4KeySerializer<String> writer(Object... pairs) {
    S4KeySerializer<String> writer = clients.closing(new S4KeySerializer<>());
    writer.configure(settings(pairs), true);
    return writer;
  }

  private <T> S4KeyDeserializer<T> reader(Object... pairs) {
    S4KeyDeserializer<T> reader = clients.closing(new S4KeyDeserializer<>());
    reader.configure(settings(pairs), true);
    return reader;
  }

  private S4Serializer<String> values(Object... pairs) {
    return clients.closing(new S4Serializer<>(new StringSerializer(), settings(pairs)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "orders",
        "shop-1",
        "orders-dlt",
        "orders.DLT",
        "orders-retry-100",
        "eu.orders",
        "dead"
      })
  void everyNameOfATopicHasItsSecretWhateverIsBoundOrPlain(String topic) {
    for (Object[] more :
        List.of(
            new Object[] {"s4.topic.aliases", "dead=orders"},
            new Object[] {"s4.topic.aliases", "dead=orders", "s4.bind", "topic"},
            new Object[] {"s4.topic.aliases", "dead=orders", "s4.plaintext", "accept"},
            new Object[] {"s4.topic.aliases", "dead=orders", "s4.plain.topics", "*"})) {
      assertThat(writer(more).serialize(topic, ALICE)).isEqualTo(hidden);
      assertThat(reader(more).deserialize(topic, hidden)).isEqualTo(ALICE);
      failsAs(Reason.NOT_ENCRYPTED, () -> reader(more).deserialize(topic, CLEAR));
      failsAs(Reason.MISCONFIGURED, () -> values(more).serialize(topic, new RecordHeaders(), null));
    }
  }

  @Test
  void otherTopicsAndNullsPassAsTheyAre() {
    assertThat(writer().serialize("clicks", ALICE)).isEqualTo(CLEAR);
    assertThat(reader().deserialize("clicks", CLEAR)).isEqualTo(ALICE);
    assertThat(writer().serialize("orders", null)).isNull();
    assertThat(reader().deserialize("orders", (byte[]) null)).isNull();
    failsAs(Reason.MISCONFIGURED, () -> writer().serialize(null, ALICE));
  }

  @Test
  void aKeyUnderAnotherSecretWaitsUnlessItIsCalledForged() {
    RecordKeySecret other = RecordKeySecret.random(List.of("x"));
    byte[] foreign = other.cipher().hide(CLEAR);
    for (String topic : List.of("orders", "clicks")) {
      assertThat(failsAs(Reason.UNKNOWN_KEY, () -> reader().deserialize(topic, foreign)))
          .hasMessageContaining(other.toString());
      failsAs(
          Reason.NOT_AUTHENTIC,
          () -> reader("s4.forged.keys", other.toString()).deserialize(topic, foreign));
    }
  }

  @Test
  void aReaderReloadsForASecretThatItLacks() throws IOException {
    save();
    var reader = reader("s4.keyring.reload.ms", 3_600_000);
    save(secret);
    assertThat(reader.deserialize("orders", hidden)).isEqualTo(ALICE);
  }

  @Test
  void aRunningProcessDropsNeitherASecretNorOneOfItsTopics() throws IOException {
    var running = writer();
    save(secret.withPatterns(List.of("shop-*")));
    assertThat(writer().serialize("orders", ALICE)).isEqualTo(hidden);
    save();
    assertThat(writer("s4.keyring.reload.ms", 77).serialize("shop-1", ALICE)).isEqualTo(hidden);
    assertThat(running.serialize("orders", ALICE)).isEqualTo(hidden);
    failsAs(Reason.MISCONFIGURED, () -> values().serialize("orders", new RecordHeaders(), "v"));
  }

  @Test
  void twoSecretsForOneTopicAreRefused() throws IOException {
    save(secret, RecordKeySecret.random(List.of("*")));
    failsAs(Reason.MISCONFIGURED, () -> writer().serialize("orders", ALICE));
    failsAs(Reason.MISCONFIGURED, () -> reader().deserialize("orders", hidden));
    assertThat(writer().serialize("clicks", ALICE)).isNotEqualTo(CLEAR);
  }

  @Test
  void aSecretThatWasReplacedStopsTheTopic() throws IOException {
    writer();
    save(RecordKeySecret.random(List.of("orders")));
    failsAs(Reason.MISCONFIGURED, () -> writer().serialize("orders", ALICE));
  }

  @Test
  void aHiddenKeyVouchesOnceAndOnlyForItsOwnRecord() {
    var keys = writer();
    var values = values();
    Headers headers = new RecordHeaders();
    keys.serialize("orders", headers, ALICE);
    assertThat(values.serialize("orders", headers, "v")).isNotNull();
    failsAs(Reason.MISCONFIGURED, () -> values.serialize("orders", headers, "v"));

    keys.serialize("orders", headers, ALICE);
    failsAs(Reason.MISCONFIGURED, () -> values.serialize("orders", new RecordHeaders(), "v"));
    keys.serialize("clicks", headers, ALICE);
    failsAs(Reason.MISCONFIGURED, () -> values.serialize("orders", headers, "v"));
  }

  @Test
  void aKeySerializerWithAnotherKeyringDoesNotVouch() {
    var stranger =
        clients.closing(new S4KeySerializer<>(new StringSerializer(), clients.settings()));
    var values = values();
    Headers headers = new RecordHeaders();
    assertThat(stranger.serialize("orders", headers, ALICE)).isEqualTo(CLEAR);
    failsAs(Reason.MISCONFIGURED, () -> values.serialize("orders", headers, "v"));
  }

  @Test
  void aDeserializerWithoutSettingsHandsOutNoCiphertext() {
    var bare = new S4KeyDeserializer<>(new StringDeserializer());
    assertThat(bare.deserialize("clicks", CLEAR)).isEqualTo(ALICE);
    failsAs(Reason.MISCONFIGURED, () -> bare.deserialize("orders", hidden));
  }

  @Test
  void aWrappedSerdeCannotQuoteAHiddenKey() {
    var uuids = reader("s4.record.key.deserializer", UUIDDeserializer.class);
    assertThatThrownBy(() -> uuids.deserialize("clicks", CLEAR)).hasStackTraceContaining(ALICE);
    var failure = failsAs(Reason.WRAPPED_SERDE, () -> uuids.deserialize("orders", hidden));
    assertThat(Utils.stackTrace(failure)).doesNotContain(ALICE);
  }

  public static final class Down implements S4KeyProvider {
    @Override
    public String keyring() {
      throw new IllegalStateException("down");
    }
  }

  @Test
  void beforeTheFirstKeyringPlainTopicsAreReadButNothingIsWritten() {
    var down = clients.settings("s4.key.provider", Down.class, "s4.plain.topics", "clicks");
    var keys = clients.closing(new S4KeySerializer<>(new StringSerializer(), down));
    var reader = clients.closing(new S4KeyDeserializer<>(new StringDeserializer(), down));
    var values = clients.closing(new S4Serializer<>(new StringSerializer(), down));

    failsAs(Reason.KEYS_UNAVAILABLE, () -> keys.serialize("clicks", ALICE));
    failsAs(Reason.KEYS_UNAVAILABLE, () -> values.serialize("orders", null));
    failsAs(Reason.KEYS_UNAVAILABLE, () -> reader.deserialize("orders", CLEAR));
    failsAs(Reason.KEYS_UNAVAILABLE, () -> values.serialize("clicks", ALICE));
    assertThat(reader.deserialize("clicks", CLEAR)).isEqualTo(ALICE);
  }

  @Test
  void theSerdeNeedsSettingsAndIsForKeysAlone() {
    failsAs(Reason.MISCONFIGURED, () -> new S4KeySerde<>().serializer().serialize("orders", CLEAR));
    assertThatThrownBy(() -> new S4KeySerde<>().configure(settings(), false))
        .isInstanceOf(ConfigException.class);
    assertThatThrownBy(() -> new S4KeySerde<>().configure(Map.of(), true))
        .hasMessageContaining("No key is set");
  }
}
