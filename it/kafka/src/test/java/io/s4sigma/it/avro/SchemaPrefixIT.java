package io.s4sigma.it.avro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import java.util.Map;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

/** {@code s4.schema.prefix=clear} leaves the schema id readable, but not open to change. */
class SchemaPrefixIT {
  private static final Map<String, String> CLEAR = Map.of("s4.schema.prefix", "clear");
  private static final int PREFIX = 5;

  private final AvroTopic topic = new AvroTopic();

  @Test
  void theSchemaIdIsEncryptedByDefault() throws Exception {
    topic.send(Map.of(), Payments.first());

    assertThat(Header.parse(topic.firstStored()).magicAt()).isZero();
  }

  @Test
  void clearShowsTheSchemaIdAndNothingElse() throws Exception {
    topic.send(CLEAR, Payments.first());

    byte[] stored = topic.firstStored();
    assertThat(stored).startsWith(Arrays.copyOf(topic.unwrapped(Payments.first()), PREFIX));
    assertThat(stored[0]).isZero();
    assertThat(Header.parse(stored).magicAt()).isEqualTo(PREFIX);
    assertThat(TestKafka.diskContains(topic.name, Payments.CARD)).isFalse();
  }

  @Test
  void theIdOfAnotherRegisteredSchemaIsRefused() throws Exception {
    topic.send(CLEAR, Payments.first());
    byte[] changed = topic.firstStored();
    System.arraycopy(topic.unwrapped(Payments.third()), 0, changed, 0, PREFIX);

    assertRefused(changed, Reason.NOT_AUTHENTIC);
  }

  @Test
  void aRecordWithItsPrefixCutOffIsRefused() throws Exception {
    topic.send(CLEAR, Payments.first());
    byte[] stored = topic.firstStored();

    assertRefused(Arrays.copyOfRange(stored, PREFIX, stored.length), Reason.NOT_AUTHENTIC);
  }

  @Test
  void plainAvroIsRefusedUnlessTheTopicIsBeingMigrated() throws Exception {
    topic.send(CLEAR, Payments.first());

    assertRefused(topic.unwrapped(Payments.third()), Reason.NOT_ENCRYPTED);
    assertThat(topic.read(2, Map.of("s4.plaintext", "accept")))
        .containsExactly(Payments.first(), Payments.third());
  }

  @Test
  void clearRefusesASerializerWithoutTheFraming() {
    var text = Map.of("s4.schema.prefix", "clear", "s4.serializer", StringSerializer.class);

    assertThatThrownBy(() -> topic.send(text, Payments.CARD))
        .isInstanceOf(S4SerializationException.class)
        .hasMessageContaining("Confluent's framing");
  }

  private void assertRefused(byte[] second, Reason reason) throws Exception {
    topic.store(second);
    assertThatThrownBy(() -> topic.read(2, Map.of()))
        .cause()
        .isInstanceOfSatisfying(
            S4SerializationException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }
}
