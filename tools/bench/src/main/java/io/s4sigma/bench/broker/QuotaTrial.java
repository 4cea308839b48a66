package io.s4sigma.bench.broker;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.workload.Dataset;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.LogFiles;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;

/** One producer sends a sample round and round, as fast as its quota lets it. */
final class QuotaTrial {
  /** A new client may send a whole window's bytes at once, and is then held back for them. */
  private static final Duration BURST = Duration.ofSeconds(3);

  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** The steady state, by the broker's clock. */
  record Result(double recordsPerSecond, double bytesPerSecond) {}

  private final EmbeddedKafka kafka;
  private final Contender contender;
  private final List<byte[]> values;
  private final Duration length;
  private final Map<String, Object> settings;
  private final String topic = "quota-" + Uuid.randomUuid();
  private int sent;

  QuotaTrial(EmbeddedKafka kafka, Contender contender, Dataset sample, Duration length) {
    this.kafka = kafka;
    this.contender = contender;
    this.values = sample.values();
    this.length = length;
    settings = kafka.clientSettings();
    settings.putAll(contender.newKey(sample.dictionary()));
    kafka.createTopic(topic, 1, Map.of("message.timestamp.type", "LogAppendTime"));
  }

  void produce() {
    Map<String, Object> producer = contender.producer(settings);
    producer.put("client.id", topic); // Each client id has a quota of its own.
    producer.put("compression.type", "lz4");
    // The default would hold a minute of records, all of which have to be waited for.
    producer.put("buffer.memory", 2 * Dataset.MAX_VALUE_BYTES);
    try (CheckedProducer sender = new CheckedProducer(producer)) {
      send(sender);
      sender.flush();
      long end = System.nanoTime() + BURST.plus(length).toNanos();
      while (System.nanoTime() - end < 0) {
        send(sender);
      }
      sender.flush();
    }
  }

  private void send(CheckedProducer sender) {
    sender.send(new ProducerRecord<>(topic, 0, null, value(sent++)));
  }

  private byte[] value(int number) {
    return values.get(number % values.size());
  }

  /** Compares every record with what was sent, and counts those stored after the burst. */
  Result readBack() {
    long from = 0;
    int steady = 0;
    try (KafkaConsumer<byte[], byte[]> reader = new KafkaConsumer<>(contender.consumer(settings))) {
      reader.assign(List.of(new TopicPartition(topic, 0)));
      reader.seekToBeginning(reader.assignment());
      for (int read = 0; read < sent; ) {
        ConsumerRecords<byte[], byte[]> poll = reader.poll(PATIENCE);
        if (poll.isEmpty()) {
          throw new KafkaException("only " + read + " of " + sent + " records came back");
        }
        for (ConsumerRecord<byte[], byte[]> record : poll) {
          if (read == 0) {
            from = record.timestamp() + BURST.toMillis();
          }
          if (!Arrays.equals(record.value(), value(read++))) {
            throw new KafkaException("a record came back changed");
          }
          if (record.timestamp() >= from && record.timestamp() < from + length.toMillis()) {
            steady++;
          }
        }
      }
    }
    long bytes =
        LogFiles.sizeBetween(kafka.logDirectories(), topic, from, from + length.toMillis());
    return new Result(steady * 1e3 / length.toMillis(), bytes * 1e3 / length.toMillis());
  }
}
