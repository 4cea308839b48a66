package io.s4sigma.bench.broker;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.LogFiles;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Uuid;

/**
 * How a producer fills a topic.
 *
 * @param batchBytes the size of a batch, which is sent only when full, or 0 for a single record
 * @param partitions how many there are. With more than one, records have keys.
 */
record Writing(String compression, int batchBytes, int partitions) {
  static final int DEFAULT_BATCH = 16 << 10;

  /** A contender, with a change to its producer's settings. */
  record Writer(String name, Contender contender, Consumer<Map<String, Object>> change) {
    static Writer of(Contender contender) {
      return new Writer(contender.label, contender, settings -> {});
    }

    static Writer interval(Contender contender, int interval) {
      return new Writer(
          contender.label + ", interval " + interval,
          contender,
          settings -> settings.put("s4.sync.interval", interval));
    }

    /** One session for all of a topic's partitions, as in Connect's sources and in Streams. */
    static Writer unordered(Contender contender) {
      return new Writer(
          contender.label + ", unordered",
          contender,
          settings -> settings.remove("interceptor.classes"));
    }
  }

  /** Sends the values to a new topic, and returns the size of its log for each. */
  double bytesPerRecord(
      EmbeddedKafka kafka, Writer writer, Map<String, Object> key, List<byte[]> values) {
    Map<String, Object> settings = writer.contender.producer(kafka.clientSettings());
    settings.putAll(key);
    settings.put("compression.type", compression);
    settings.put("batch.size", batchBytes);
    settings.put("linger.ms", batchBytes == 0 ? 0 : 60_000);
    writer.change.accept(settings);
    // Kafka fills a batch by the topic's compression ratio so far, so each case needs a new one.
    String topic = "stored-" + Uuid.randomUuid();
    kafka.createTopic(topic, partitions);
    try (CheckedProducer sender = new CheckedProducer(settings)) {
      for (int i = 0; i < values.size(); i++) {
        byte[] recordKey = partitions == 1 ? null : ByteBuffer.allocate(4).putInt(i).array();
        sender.send(new ProducerRecord<>(topic, recordKey, values.get(i)));
        if (batchBytes == 0) {
          // Or a small record could join the batch of a larger one.
          sender.flush();
        }
      }
      sender.flush();
    }
    return (double) LogFiles.size(kafka.logDirectories(), topic) / values.size();
  }
}
