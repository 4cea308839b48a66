package io.s4sigma.it.serde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4Serializer;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.ByteBufferSerializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.serialization.UUIDSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Keyed records land where a producer without s4sigma puts them. */
class KeyedRecordsIT {
  private static final int KEYS = 40;

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("keyed", 5);

  private static Arguments keys(Class<?> serializer, IntFunction<Object> key, Object... settings) {
    return arguments(serializer, key, Clients.with(Map.of(), settings));
  }

  private static String text(int n) {
    return "clé-".repeat(n);
  }

  static Stream<Arguments> serializers() {
    return Stream.of(
        keys(StringSerializer.class, KeyedRecordsIT::text),
        keys(StringSerializer.class, KeyedRecordsIT::text, "key.serializer.encoding", "UTF-16"),
        keys(StringSerializer.class, KeyedRecordsIT::text, "serializer.encoding", "ISO-8859-1"),
        keys(UUIDSerializer.class, n -> new UUID(n, n), "key.serializer.encoding", "UTF-16LE"),
        keys(LongSerializer.class, n -> (long) n),
        keys(ByteArraySerializer.class, n -> text(n).getBytes(UTF_8)),
        keys(ByteBufferSerializer.class, n -> ByteBuffer.wrap(text(n).getBytes(UTF_8))),
        keys(ByteBufferSerializer.class, n -> ByteBuffer.allocate(16).putInt(n)));
  }

  @ParameterizedTest(name = "{0} {2}")
  @MethodSource("serializers")
  void withKafkasSerializersEachPartitionIsOneOrderedSession(
      Class<?> serializer, IntFunction<Object> key, Map<String, Object> encoding) {
    Map<String, Object> settings = clients.producerSettings("key.serializer", serializer);
    settings.putAll(encoding);
    var ours = clients.closeLater(new KafkaProducer<Object, String>(settings));
    settings = Clients.with(settings, "interceptor.classes", null);
    settings.put("value.serializer", StringSerializer.class);
    var plain = clients.closeLater(new KafkaProducer<Object, String>(settings));

    List<Integer> partitions = send(ours, key);
    assertOneOrderedSessionInEachPartition();
    assertThat(partitions).isEqualTo(send(plain, key));
  }

  @Test
  void theKeyWrapperChangesNothing() {
    Producer<Object, String> ours =
        clients.producer(
            "key.serializer", S4KeySerializer.class.getName(),
            "s4.record.key.serializer", StringSerializer.class.getName(),
            "key.serializer.encoding", "UTF-16");

    List<Integer> partitions = send(ours, KeyedRecordsIT::text);
    assertOneOrderedSessionInEachPartition();
    assertThat(partitions)
        .isEqualTo(
            send(clients.plainProducer("key.serializer.encoding", "UTF-16"), KeyedRecordsIT::text));
  }

  /** Like a registry's serializer: it has state, adds a header, and may fail. */
  public static final class Registered implements Serializer<Object> {
    static final AtomicInteger calls = new AtomicInteger();

    @Override
    public byte[] serialize(String topic, Object key) {
      throw new AssertionError("A producer passes headers.");
    }

    @Override
    public byte[] serialize(String topic, Headers headers, Object key) {
      calls.incrementAndGet();
      if ("late".equals(key)) {
        throw new TimeoutException("no registry");
      }
      headers.add("key-schema", new byte[] {7});
      return (topic + key).getBytes(UTF_8);
    }
  }

  private Map<String, Object> registered() {
    return clients.producerSettings(
        "key.serializer", S4KeySerializer.class, "s4.record.key.serializer", Registered.class);
  }

  @Test
  void anyKeySerializerGetsOrderedSessionsFromTheWrapperAndIsCalledOnceForEachRecord() {
    // As Spring makes it: with classes in the settings, and through the constructor for instances.
    var ours = clients.closeLater(new KafkaProducer<Object, String>(registered(), null, null));
    int before = Registered.calls.get();
    List<Integer> partitions = send(ours, n -> n == 0 ? null : text(n));

    assertThat(Registered.calls.get() - before).isEqualTo(KEYS);
    assertOneOrderedSessionInEachPartition();
    assertThat(clients.stored(topic))
        .allSatisfy(
            r -> assertThat(r.headers()).extracting(h -> h.key()).containsExactly("key-schema"));
    assertThat(partitions)
        .isEqualTo(
            send(
                clients.plainProducer("key.serializer", Registered.class),
                n -> n == 0 ? null : text(n)));
  }

  @Test
  void aWrappedKeySerializersFailureReachesTheFutureAsItWouldAlone() {
    var ours = clients.closeLater(new KafkaProducer<Object, String>(registered()));
    int before = Registered.calls.get();

    assertThatThrownBy(ours.send(new ProducerRecord<>(topic, "late", "v"))::get)
        .hasCauseInstanceOf(TimeoutException.class);
    assertThat(Registered.calls.get() - before).isOne();
  }

  @Test
  void aWrappedInstanceIsOrderedFromItsSecondRecord() {
    StringSerializer wide = new StringSerializer();
    wide.configure(Map.of("key.serializer.encoding", "UTF-16"), true);
    // Its wrapper must not be taken for that of a producer that never came to be.
    assertThatThrownBy(
            () -> new KafkaProducer<>(Clients.with(registered(), "s4.keyring.path", null)))
        .hasRootCauseInstanceOf(ConfigException.class);
    List<Integer> partitions =
        send(withInstance(new S4KeySerializer<>(wide)), KeyedRecordsIT::text);

    assertThat(clients.headers(topic)).filteredOn(h -> h.has(Layout.ORDERED)).hasSize(KEYS - 1);
    assertThat(partitions)
        .isEqualTo(
            send(clients.plainProducer("key.serializer.encoding", "UTF-16"), KeyedRecordsIT::text));
  }

  @Test
  void anInstanceThatHasNoSettingsIsForeseen() {
    List<Integer> partitions = send(withInstance(new LongSerializer()), n -> (long) n);

    assertOneOrderedSessionInEachPartition();
    assertThat(partitions)
        .isEqualTo(
            send(clients.plainProducer("key.serializer", LongSerializer.class), n -> (long) n));
  }

  @Test
  void anInstanceWithAnEncodingOfItsOwnIsLeftToKafka() {
    StringSerializer wide = new StringSerializer();
    wide.configure(Map.of("key.serializer.encoding", "UTF-16"), true);
    List<Integer> partitions = send(withInstance(wide), KeyedRecordsIT::text);

    assertThat(clients.headers(topic)).hasSize(KEYS).noneMatch(h -> h.has(Layout.ORDERED));
    assertThat(partitions)
        .isEqualTo(
            send(clients.plainProducer("key.serializer.encoding", "UTF-16"), KeyedRecordsIT::text));
  }

  private <K> Producer<K, String> withInstance(Serializer<K> keys) {
    Map<String, Object> settings = clients.producerSettings();
    return clients.closeLater(
        new KafkaProducer<>(settings, keys, new S4Serializer<>(new StringSerializer(), settings)));
  }

  private <K> List<Integer> send(Producer<K, String> producer, IntFunction<K> key) {
    var records =
        IntStream.range(0, KEYS).mapToObj(n -> new ProducerRecord<>(topic, key.apply(n), "v"));
    return Sending.all(producer, records.toList()).stream().map(RecordMetadata::partition).toList();
  }

  private void assertOneOrderedSessionInEachPartition() {
    Map<Long, List<ConsumerRecord<byte[], byte[]>>> sessions =
        clients.stored(topic).stream()
            .collect(groupingBy(r -> Header.parse(r.value()).sessionId()));
    assertThat(sessions).hasSize(5);
    for (var session : sessions.values()) {
      for (var record : session) {
        assertThat(record.partition()).isEqualTo(session.get(0).partition());
        assertThat(Header.parse(record.value()).has(Layout.ORDERED)).isTrue();
        assertThat(Header.parse(record.value()).sequence()).isEqualTo(record.offset());
      }
    }
  }
}
