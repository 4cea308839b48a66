package io.s4sigma.it.cli;

import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test the tool and a topic with two partitions. */
abstract class ToolCase {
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

  /** Writes values to partition 0 as they are. */
  void write(byte[]... values) throws Exception {
    try (Producer<byte[], byte[]> producer = rawProducer(Map.of())) {
      for (byte[] value : values) {
        producer.send(new ProducerRecord<>(s4.topic, 0, null, value)).get();
      }
    }
  }
}
