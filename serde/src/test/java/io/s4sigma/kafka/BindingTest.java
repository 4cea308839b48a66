package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BindingTest {
  private static final byte[] ALICE = {1};
  private static final byte[] BOB = {2};

  @RegisterExtension final Clients clients = new Clients();

  @Test
  void byDefaultAValueIsRefusedInAnotherTopicByAnyReader() {
    byte[] record = clients.serializer().serialize("a", "v");

    assertThat(clients.deserializer().deserialize("a", record)).isEqualTo("v");
    for (String bind : List.of("", "none", "topic")) {
      var reader = clients.deserializer("s4.bind", bind);
      assertThat(failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("b", record)))
          .hasMessageContaining("s4.topic.aliases");
    }
  }

  @Test
  void askingForTheRecordKeyDoesNotLoseTheTopic() {
    assertThat(Header.parse(write(ALICE)).has(Layout.TOPIC)).isTrue();
  }

  @Test
  void whatIsWrittenUnboundOrByStreamsOpensAnywhere() {
    var serde = clients.closing(new S4Serde<>(Serdes.String(), clients.settings()));
    var reader = clients.deserializer();

    for (var writer : List.of(clients.serializer("s4.bind", " None "), serde.serializer())) {
      assertThat(reader.deserialize("b", writer.serialize("a", "v"))).isEqualTo("v");
    }
  }

  @Test
  void noneStandsAlone() {
    assertThatThrownBy(() -> clients.serializer("s4.bind", "none,key"))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("or else none");
  }

  @Test
  void aReaderThatBindsRefusesUnboundValues() {
    byte[] record = clients.serializer("s4.bind", "none").serialize("t", "v");

    failsAs(
        Reason.NOT_AUTHENTIC,
        () -> clients.deserializer("s4.bind", "topic").deserialize("t", record));
    failsAs(Reason.NOT_AUTHENTIC, () -> read(keyReader("key"), ALICE, record));
  }

  @Test
  void bindingToNoTopicFailsOnBothSides() {
    byte[] record = clients.serializer().serialize(null, "v");

    failsAs(
        Reason.MISCONFIGURED, () -> clients.serializer("s4.bind", "topic").serialize(null, "v"));
    failsAs(
        Reason.NOT_AUTHENTIC,
        () -> clients.deserializer("s4.bind", "topic").deserialize(null, record));
  }

  @Test
  void anAliasAcceptsTheEarlierNameAndThePresentOneAndNoOther() {
    var writer = clients.serializer("s4.bind", "topic");
    var reader = clients.deserializer("s4.bind", "topic", "s4.topic.aliases", "east.a = a");

    assertThat(reader.deserialize("east.a", writer.serialize("a", "old"))).isEqualTo("old");
    assertThat(reader.deserialize("east.a", writer.serialize("east.a", "new"))).isEqualTo("new");
    failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("east.a", writer.serialize("b", "v")));
    failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("a", writer.serialize("east.a", "v")));
  }

  @Test
  void aValueBoundToItsKeyOpensUnderThatKeyAlone() {
    byte[][] keys = {ALICE, BOB, new byte[0], null};
    var reader = keyReader("");
    for (byte[] written : keys) {
      byte[] record = write(written);
      for (byte[] found : keys) {
        if (found == written) {
          assertThat(read(reader, found, record)).isEqualTo("v");
        } else {
          failsAs(Reason.NOT_AUTHENTIC, () -> read(reader, found, record));
        }
      }
    }
  }

  @Test
  void aTombstonesKeyIsNotTakenForThatOfTheNextRecord() {
    byte[] record = write(ALICE);
    new S4KeyDeserializer<byte[]>().deserialize("t", new RecordHeaders(), ALICE);

    failsAs(Reason.NOT_AUTHENTIC, () -> read(keyReader("key"), null, record));
  }

  @Test
  void aReaderThatCannotSeeKeysDoesNotAssumeANullOne() {
    byte[] record = write(null);

    assertThat(failsAs(Reason.NOT_AUTHENTIC, () -> read(clients.deserializer(), null, record)))
        .hasMessageContaining("S4KeyDeserializer");
  }

  @Test
  void aWriterThatCannotSeeKeysDoesNotWriteUnbound() {
    assertThat(
            failsAs(
                Reason.MISCONFIGURED,
                () ->
                    clients.serializer("s4.bind", "key").serialize("t", new RecordHeaders(), "v")))
        .hasMessageContaining("S4KeySerializer");
  }

  private byte[] write(byte[] key) {
    Headers headers = new RecordHeaders();
    assertThat(new S4KeySerializer<byte[]>().serialize("t", headers, key)).isEqualTo(key);
    return clients.serializer("s4.bind", "key").serialize("t", headers, "v");
  }

  private S4Deserializer<String> keyReader(String bind) {
    return clients.deserializer("s4.bind", bind, "key.deserializer", S4KeyDeserializer.class);
  }

  private static String read(S4Deserializer<String> reader, byte[] key, byte[] record) {
    Headers headers = new RecordHeaders();
    if (key != null) {
      assertThat(new S4KeyDeserializer<byte[]>().deserialize("t", headers, key)).isEqualTo(key);
    }
    return reader.deserialize("t", headers, record);
  }
}
