package io.s4sigma.bench.serde;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.workload.Dataset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/** One contender seals a sample's values under a new key, and opens them. */
final class CompressionTrial {
  private static final String TOPIC = "orders";

  /** The time for one record. */
  record Nanos(double seal, double open) {}

  private CompressionTrial() {}

  /**
   * Times one pass over up to so many values. The pass before it is not timed: it loads the key and
   * the dictionary, and checks each value.
   */
  static Nanos run(Contender contender, Dataset sample, int records) {
    Map<String, Object> key = contender.newKey(sample.dictionary());
    List<ProducerRecord<byte[], byte[]>> sent =
        sample.spread(records).stream()
            .map(value -> new ProducerRecord<byte[], byte[]>(TOPIC, 0, null, value))
            .toList();
    List<ConsumerRecord<byte[], byte[]>> stored = new ArrayList<>();
    double seal;
    try (ProducerCalls writer = new ProducerCalls(contender.producer(key))) {
      for (ProducerRecord<byte[], byte[]> record : sent) {
        stored.add(new ConsumerRecord<>(TOPIC, 0, stored.size(), null, writer.write(record)));
      }
      long start = System.nanoTime();
      sent.forEach(writer::write);
      seal = (double) (System.nanoTime() - start) / sent.size();
    }
    try (ConsumerCalls reader = new ConsumerCalls(contender.consumer(key), stored)) {
      for (ProducerRecord<byte[], byte[]> record : sent) {
        if (!Arrays.equals(reader.read(), record.value())) {
          throw new IllegalStateException(contender.label + " did not read back what it wrote.");
        }
      }
      long start = System.nanoTime();
      for (int i = 0; i < sent.size(); i++) {
        reader.read();
      }
      return new Nanos(seal, (double) (System.nanoTime() - start) / sent.size());
    }
  }
}
