import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4LookBack;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Uses the parts that lean hardest on the client's internals, to try them on old versions. */
class StreamMode {
  public static void main(String[] args) throws Exception {
    String topic = args[0];
    int partition = 0;
    try (var producer =
        new KafkaProducer<String, String>(settings("producer", "s4.sync.interval", "0"))) {
      // Creates the topic, and then lets the interceptor pick the partition.
      producer.send(new ProducerRecord<>(topic, "key", "0")).get();
      for (int i = 1; i < 10; i++) {
        partition = producer.send(new ProducerRecord<>(topic, "key", "" + i)).get().partition();
      }
    }
    expect(List.of("7", "8", "9"), readFrom5(new TopicPartition(topic, partition), false));
    expect(List.of("5", "6", "7", "8", "9"), readFrom5(new TopicPartition(topic, partition), true));
  }

  private static List<String> readFrom5(TopicPartition partition, boolean lookingBack)
      throws IOException {
    Map<String, Object> settings = settings("consumer", "s4.unsynchronized", "skip");
    settings.remove("group.id");
    var deserializer = new S4Deserializer<>(new StringDeserializer(), settings);
    List<String> values = new ArrayList<>();
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), deserializer);
        var lookBack = new S4LookBack(consumer, deserializer, settings)) {
      consumer.assign(List.of(partition));
      consumer.seek(partition, 5);
      if (lookingBack) {
        lookBack.synchronize(List.of(partition));
      }
      for (int polls = 0; polls < 30 && consumer.position(partition) < 10; polls++) {
        consumer.poll(Duration.ofSeconds(1)).forEach(record -> values.add(record.value()));
      }
    }
    return values;
  }

  private static Map<String, Object> settings(String side, String name, String value)
      throws IOException {
    Properties file = new Properties();
    try (Reader reader = Files.newBufferedReader(Path.of(side + ".properties"))) {
      file.load(reader);
    }
    Map<String, Object> settings = new HashMap<>(Map.of(name, value));
    file.forEach((key, text) -> settings.put((String) key, text));
    return settings;
  }

  private static void expect(List<String> expected, List<String> read) {
    if (!read.equals(expected)) {
      throw new AssertionError("Read " + read + " in place of " + expected);
    }
  }
}
