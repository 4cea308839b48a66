package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Spring configures one instance for each of a factory's clients, and closes it with each. */
class SharedInstanceTest {
  @RegisterExtension final Clients clients = new Clients();

  private final Secret partner = Secret.random();
  private final Map<String, Object> partners = clients.settings("s4.key", partner.reveal());
  private final long ourId = clients.key.toKey().id();

  @Test
  void anotherKeyIsRefusedUntilTheLastClientHasClosed() {
    var serializer = clients.serializer();
    serializer.configure(clients.settings("client.id", "second"), false);
    serializer.close();

    assertThatThrownBy(() -> serializer.configure(partners, false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("s4.key", "Supplier")
        .hasMessageNotContainingAny(partner.reveal(), clients.key.reveal());
    assertThat(Clients.keyId(serializer.serialize("t", "v"))).isEqualTo(ourId);

    serializer.close();
    serializer.configure(partners, false);
    assertThat(Clients.keyId(serializer.serialize("t", "v"))).isEqualTo(partner.toKey().id());
  }

  @ParameterizedTest
  @CsvSource({
    "s4.plaintext, accept",
    "s4.bind, topic",
    "s4.topic.aliases, a=b",
    "s4.wrapped.errors, show",
    "s4.order, ignore",
    "s4.deserializer, org.apache.kafka.common.serialization.LongDeserializer"
  })
  void aStrictReaderStaysAsItIs(String name, String value) {
    var reader = clients.deserializer();

    assertThatThrownBy(() -> reader.configure(clients.settings(name, value), false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(name);
    failsAs(Reason.NOT_ENCRYPTED, () -> reader.deserialize("t", "forged".getBytes(UTF_8)));
    assertThat(reader.deserialize("t", clients.serializer().serialize("t", "v"))).isEqualTo("v");
  }

  @Test
  void whatMeansTheSameOrIsForTheOtherSideIsNoDifference() {
    var serializer = clients.serializer();
    serializer.configure(
        clients.settings(
            "s4.sync.interval",
            "1",
            "s4.plaintext",
            "accept",
            "s4.serializer",
            StringSerializer.class),
        false);

    assertThat(Clients.keyId(serializer.serialize("t", "v"))).isEqualTo(ourId);
  }

  @Test
  void aClientThatNeverConfiguredTheInstanceHoldsItToo() {
    var serializer =
        clients.closing(new S4Serializer<>(new StringSerializer(), clients.settings()));
    serializer.onUpdate(new ClusterResource("c"));

    assertThatThrownBy(() -> serializer.configure(Map.of("s4.bind", "topic"), false))
        .hasMessageContaining("s4.bind");
  }

  @Test
  void aSecondClientsOtherKeyIsRefused() {
    var serializer =
        clients.closing(new S4Serializer<>(new StringSerializer(), clients.settings()));
    serializer.configure(Map.of(), false);
    serializer.configure(clients.settings(), false);

    assertThatThrownBy(() -> serializer.configure(partners, false)).hasMessageContaining("s4.key");
  }

  @Test
  void aFirstClientThatDisagreesWithTheConstructorIsRefusedAndLocksNobodyOut() {
    var serializer =
        clients.closing(new S4Serializer<>(new StringSerializer(), clients.settings()));

    for (var client :
        List.of(
            partners,
            Map.of("s4.key.provider", HttpKeyProvider.class),
            Map.of("s4.keyring.path", "other.keyring"))) {
      assertThatThrownBy(() -> serializer.configure(client, false))
          .isInstanceOf(ConfigException.class)
          .hasMessageContainingAll("values for s4.key", "set up in code")
          .hasMessageNotContainingAny(partner.reveal(), clients.key.reveal());
    }
    serializer.configure(Map.of(), false);
    assertThat(Clients.keyId(serializer.serialize("t", "v"))).isEqualTo(ourId);
  }

  @Test
  void aListAgreesWithItsText() {
    var inCode = clients.settings("s4.plain.topics", List.of("a", "b"), "s4.sync.interval", 1);
    var serializer = clients.closing(new S4Serializer<>(new StringSerializer(), inCode));

    assertThatThrownBy(() -> serializer.configure(Map.of("s4.plain.topics", "a"), false))
        .hasMessageContaining("s4.plain.topics");
    assertThatThrownBy(() -> serializer.configure(Map.of("s4.plain.topics", ""), false))
        .hasMessageContaining("s4.plain.topics");
    serializer.configure(
        Map.of("s4.plain.topics", "b, a", "s4.sync.interval", "1", "s4.keyring.path", ""), false);
    assertThat(serializer.serialize("b", "v")).containsExactly('v');
  }

  @Test
  void aClientThatFailedToConfigureHoldsNothing() {
    var serde =
        clients.closing(
            new S4Serde<>(
                Serdes.serdeFrom(new WrappingTest.Counted(), new WrappingTest.Counted())));
    assertThatThrownBy(() -> serde.configure(clients.settings("broken", true), false))
        .hasMessage("broken");

    serde.configure(partners, false);
    assertThat(Clients.keyId(serde.serializer().serialize("t", "v")))
        .isEqualTo(partner.toKey().id());
  }

  @Test
  void aSerdeAndAKeyWrapperRefuseToo() {
    var serde = clients.closing(new S4Serde<>(Serdes.String()));
    serde.configure(clients.settings(), false);
    assertThatThrownBy(() -> serde.configure(clients.settings("s4.plaintext", "accept"), false))
        .hasMessageContaining("s4.plaintext");
    serde.close();
    serde.configure(partners, false);
    assertThat(Clients.keyId(serde.serializer().serialize("t", "v")))
        .isEqualTo(partner.toKey().id());

    var keys = clients.closing(new S4KeySerializer<String>());
    keys.configure(Map.of("s4.record.key.serializer", StringSerializer.class), true);
    assertThatThrownBy(
            () -> keys.configure(Map.of("s4.record.key.serializer", LongSerializer.class), true))
        .hasMessageContaining("Another client");
    assertThat(keys.serialize("t", "k")).containsExactly('k');
  }

  @Test
  void streamsThatAFullReaderForgetsAreCounted() throws Exception {
    var reader = clients.deserializer();
    var key = clients.key.toKey();
    for (int i = 0; i < RecordReader.MAX_SESSIONS + 3; i++) {
      SessionWriter stream = SessionWriter.ordered(key, 0);
      reader.deserialize("t", stream.seal(new byte[1]));
      reader.deserialize("t", stream.seal(new byte[1]));
    }

    assertThat(Jmx.metric(key, "stream-sessions-forgotten-total")).isEqualTo(3L);
  }
}
