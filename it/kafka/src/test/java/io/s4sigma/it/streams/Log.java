package io.s4sigma.it.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.awaitility.core.ConditionFactory;

/** Writes and reads whole topics on the shared broker. */
final class Log {
  private Log() {}

  static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(UTF_8);
  }

  static String text(byte[] bytes) {
    return bytes == null ? null : new String(bytes, UTF_8);
  }

  static Producer<byte[], byte[]> producer(Map<String, ?> more) {
    Map<String, Object> settings = TestKafka.clientSettings();
    settings.putAll(more);
    return producerOn(settings);
  }

  static Producer<byte[], byte[]> producerOn(Map<String, Object> settings) {
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  static void write(List<ProducerRecord<byte[], byte[]>> records) {
    try (Producer<byte[], byte[]> producer = producer(Map.of())) {
      send(producer, records);
    }
  }

  /** Appends values without keys to partition 0. */
  static void write(String topic, List<byte[]> values) {
    write(
        values.stream()
            .map(value -> new ProducerRecord<>(topic, 0, (byte[]) null, value))
            .toList());
  }

  static void send(
      Producer<byte[], byte[]> producer, List<ProducerRecord<byte[], byte[]>> records) {
    var sends = records.stream().map(producer::send).toList();
    producer.flush();
    sends.forEach(sent -> assertThat(sent).succeedsWithin(Duration.ZERO));
  }

  /** Everything that is committed, by partition and offset. It waits for open transactions. */
  static List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    Map<String, Object> settings = TestKafka.clientSettings();
    settings.put("isolation.level", "read_committed");
    settings.put("fetch.max.wait.ms", 10);
    settings.put("allow.auto.create.topics", false);
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (Consumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      Map<TopicPartition, Long> ends = ends(topic);
      consumer.assign(ends.keySet());
      consumer.seekToBeginning(ends.keySet());
      soon()
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(20)).forEach(records::add);
                return ends.keySet().stream().allMatch(p -> consumer.position(p) >= ends.get(p));
              });
    }
    records.sort(Comparator.comparingInt(ConsumerRecord::partition));
    return records;
  }

  static List<String> texts(String topic) {
    return read(topic).stream().map(record -> text(record.value())).toList();
  }

  static Map<TopicPartition, Long> ends(String topic) {
    int count =
        get(TestKafka.admin().describeTopics(List.of(topic)).allTopicNames())
            .get(topic)
            .partitions()
            .size();
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    IntStream.range(0, count)
        .forEach(n -> latest.put(new TopicPartition(topic, n), OffsetSpec.latest()));
    Map<TopicPartition, Long> ends = new HashMap<>();
    get(TestKafka.admin().listOffsets(latest).all()).forEach((p, end) -> ends.put(p, end.offset()));
    return ends;
  }

  /** Deletes what partition 0 has before an offset. */
  static void cut(String topic, long before) {
    var first = Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(before));
    get(TestKafka.admin().deleteRecords(first).all());
  }

  /** Sets a group's position, as Kafka's own tool does. */
  static void commit(String group, String topic, int partition, long offset) {
    commit(group, topic, partition, offset, "");
  }

  static void commit(String group, String topic, int partition, long offset, String metadata) {
    var position =
        Map.of(new TopicPartition(topic, partition), new OffsetAndMetadata(offset, metadata));
    get(TestKafka.admin().alterConsumerGroupOffsets(group, position).all());
  }

  static String id(String topic) {
    var topics = get(TestKafka.admin().describeTopics(List.of(topic)).allTopicNames());
    return topics.get(topic).topicId().toString();
  }

  /** Deletes a topic, and creates an empty one of the same name. */
  static void makeAnew(String topic, int partitions) {
    get(TestKafka.admin().deleteTopics(List.of(topic)).all());
    soon().until(() -> !topics().contains(topic));
    Topics.create(TestKafka.admin(), topic, partitions, Map.of());
  }

  /** Takes settings as kafka-configs.sh does, and waits until the broker shows them. */
  static void configure(String topic, String settings) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    for (String setting : settings.split(",", -1)) {
      String[] parts = setting.split("=", -1);
      var change = new AlterConfigOp(new ConfigEntry(parts[0], parts[1]), AlterConfigOp.OpType.SET);
      get(TestKafka.admin().incrementalAlterConfigs(Map.of(resource, List.of(change))).all());
      soon()
          .until(
              () ->
                  get(TestKafka.admin().describeConfigs(List.of(resource)).all())
                      .get(resource)
                      .get(parts[0])
                      .value()
                      .equals(parts[1]));
    }
  }

  static Map<TopicPartition, OffsetAndMetadata> positions(String group) {
    return get(TestKafka.admin().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata());
  }

  /** A member that has joined its group, and commits nothing. */
  static Consumer<byte[], byte[]> member(String group, String topic) {
    Map<String, Object> settings = TestKafka.clientSettings();
    settings.putAll(Map.of("group.id", group, "enable.auto.commit", false));
    settings.put("fetch.max.wait.ms", 10);
    Consumer<byte[], byte[]> member =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    member.subscribe(List.of(topic));
    soon()
        .until(() -> member.poll(Duration.ofMillis(20)) != null && !member.assignment().isEmpty());
    return member;
  }

  /** The values "v" + from, up to but without "v" + to. */
  static List<byte[]> values(int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> bytes("v" + i)).toList();
  }

  static Set<String> topics() {
    return get(TestKafka.admin().listTopics().names());
  }

  static <T> T get(KafkaFuture<T> future) {
    return future.toCompletionStage().toCompletableFuture().join();
  }

  static ConditionFactory soon() {
    return await().atMost(Duration.ofMinutes(3)).pollDelay(Duration.ZERO).pollInSameThread();
  }
}
