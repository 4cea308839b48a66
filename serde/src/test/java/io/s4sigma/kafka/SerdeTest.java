package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SerdeTest {
  @RegisterExtension final Clients clients = new Clients();

  @Test
  void aValueComesBackAndIsNotInTheRecord() {
    byte[] record = clients.serializer().serialize("t", "card 4111");

    assertThat(new String(record, ISO_8859_1)).doesNotContain("4111");
    assertThat(clients.deserializer().deserialize("t", record)).isEqualTo("card 4111");
  }

  @Test
  void nullStaysNullAndEmptyStaysEmpty() {
    var serializer = clients.serializer();
    var deserializer = clients.deserializer();

    assertThat(serializer.serialize("t", null)).isNull();
    assertThat(deserializer.deserialize("t", null)).isNull();
    assertThat(deserializer.deserialize("t", new RecordHeaders(), (ByteBuffer) null)).isNull();
    assertThat(deserializer.deserialize("t", serializer.serialize("t", ""))).isEmpty();
  }

  @Test
  void worksWithoutATopic() {
    byte[] record = clients.serializer().serialize(null, "v");

    assertThat(clients.deserializer().deserialize(null, record)).isEqualTo("v");
  }

  @Test
  void withoutTheInterceptorEachTopicIsOneUnorderedSession() {
    var serializer = clients.serializer();
    Header first = Header.parse(serializer.serialize("a", "v"));
    Header other = Header.parse(serializer.serialize("b", "v"));
    Header second = Header.parse(serializer.serialize("a", "v"));

    assertThat(second.sessionId()).isEqualTo(first.sessionId()).isNotEqualTo(other.sessionId());
    assertThat(second.sequence()).isEqualTo(1);
    assertThat(second.flags()).isEqualTo(Layout.WINDOW | Layout.TOPIC);
  }

  @Test
  void readsEveryKindOfBufferAndLeavesItAsItWas() {
    byte[] record = clients.serializer().serialize("t", "v");
    ByteBuffer heap = ByteBuffer.allocate(record.length + 20).put(7, record);
    ByteBuffer slice = heap.slice(4, record.length + 9).position(3).limit(3 + record.length);
    ByteBuffer direct = ByteBuffer.allocateDirect(record.length).put(0, record);

    for (ByteBuffer buffer : List.of(slice, slice.asReadOnlyBuffer(), direct)) {
      assertThat(clients.deserializer().deserialize("t", new RecordHeaders(), buffer))
          .isEqualTo("v");
      assertThat(buffer.remaining()).isEqualTo(record.length);
    }
  }

  @Test
  void threadsShareASerializerAndADeserializer() {
    var serializer = clients.serializer();
    var deserializer = clients.deserializer();

    assertThat(
            IntStream.range(0, 20_000)
                .parallel()
                .filter(
                    i ->
                        !("v" + i)
                            .equals(
                                deserializer.deserialize("t", serializer.serialize("t", "v" + i)))))
        .isEmpty();
  }

  @Test
  void eachFailureNamesItsOutcomeTheTopicAndTheFix() {
    var reader = clients.deserializer();
    byte[] record = clients.serializer().serialize("t", "v");
    byte[] later = record.clone();
    later[3] = 9;

    assertThat(
            failsAs(Reason.NOT_ENCRYPTED, () -> reader.deserialize("t", "secret".getBytes(UTF_8))))
        .hasMessageContainingAll("Topic t.", "s4.plain.topics")
        .hasMessageNotContaining("secret");
    assertThat(failsAs(Reason.UNSUPPORTED_VERSION, () -> reader.deserialize("t", later)))
        .hasMessageContaining("Upgrade");
    assertThat(failsAs(Reason.MALFORMED, () -> reader.deserialize("t", Arrays.copyOf(record, 40))))
        .hasMessageContaining("Seek past");
    assertThat(failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("t", flipped(record, 5))))
        .hasMessageContaining("Give this reader the key")
        .matches(e -> !e.retriable());
    assertThat(failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("t", flipped(record, 100))))
        .hasMessageContaining("forged or damaged")
        .matches(e -> !e.retriable());
  }

  @Test
  void aValuePastTheLimitIsRefusedAndTheSessionGoesOn() {
    var serializer =
        clients.closing(new S4Serializer<>(new ByteArraySerializer(), clients.settings()));

    failsAs(
        Reason.TOO_LARGE,
        () -> serializer.serialize("t", new byte[SessionWriter.MAX_VALUE_BYTES + 1]));
    assertThat(clients.deserializer().deserialize("t", serializer.serialize("t", new byte[] {'v'})))
        .isEqualTo("v");
  }

  @Test
  void acceptPassesPlaintextButNeverADamagedRecord() {
    var reader = clients.deserializer("s4.plaintext", "accept");
    byte[] record = clients.serializer().serialize("t", "sealed");

    assertThat(reader.deserialize("t", "plain".getBytes(UTF_8))).isEqualTo("plain");
    assertThat(reader.deserialize("t", new byte[0])).isEmpty();
    assertThat(reader.deserialize("t", record)).isEqualTo("sealed");
    failsAs(Reason.MALFORMED, () -> reader.deserialize("t", Arrays.copyOf(record, 3)));
    failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("t", flipped(record, 100)));
  }

  @Test
  void aClearSchemaPrefixIsReadableAndAuthenticated() {
    var serializer = clients.serializer("s4.schema.prefix", "clear");
    byte[] record = serializer.serialize("t", "\0\0\0\0\7body");

    assertThat(record).startsWith(0, 0, 0, 0, 7, 0xF5);
    assertThat(clients.deserializer().deserialize("t", record)).isEqualTo("\0\0\0\0\7body");
    failsAs(
        Reason.NOT_AUTHENTIC, () -> clients.deserializer().deserialize("t", flipped(record, 4)));
    assertThat(failsAs(Reason.MISCONFIGURED, () -> serializer.serialize("t", "not framed")))
        .hasMessageContaining("s4.schema.prefix");
  }

  private static byte[] flipped(byte[] record, int at) {
    byte[] copy = record.clone();
    copy[at] ^= 2;
    return copy;
  }
}
