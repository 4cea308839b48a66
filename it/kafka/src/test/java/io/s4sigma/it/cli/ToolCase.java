package io.s4sigma.it.cli;

import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test the tool and a topic with two partitions. */
abstract class ToolCase {
  static final String ALL = "consume --from-beginning --to-end";

  @TempDir Path folder;
  Tool s4;

  @BeforeEach
  void makeTool() throws IOException {
    s4 = new Tool(folder, TestKafka.bootstrapServers(), TestKafka.newTopic("cli", 2));
  }

  static Producer<byte[], byte[]> rawProducer(Map<String, Object> more) {
    Map<String, Object> settings = TestKafka.clientSettings();
    settings.putAll(more);
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  S4Serializer<String> serializer() {
    return new S4Serializer<>(
        new StringSerializer(), Map.of("s4.keyring.path", s4.keyring.toString()));
  }

  /** Deletes the start of partition 0, as retention does. */
  void deleteBefore(long offset) throws Exception {
    TestKafka.admin()
        .deleteRecords(
            Map.of(new TopicPartition(s4.topic, 0), RecordsToDelete.beforeOffset(offset)))
        .all()
        .get();
  }

  /** Adds partition 2, and waits until it has a leader. */
  void addPartition() throws Exception {
    TestKafka.admin().createPartitions(Map.of(s4.topic, NewPartitions.increaseTo(3))).all().get();
    var end = Map.of(new TopicPartition(s4.topic, 2), OffsetSpec.latest());
    TestKafka.admin().listOffsets(end).all().get();
  }

  /** Writes values to partition 0 as they are. */
  void write(byte[]... values) throws Exception {
    try (Producer<byte[], byte[]> producer = rawProducer(Map.of())) {
      for (byte[] value : values) {
        producer.send(new ProducerRecord<>(s4.topic, 0, null, value)).get();
      }
    }
  }
}
