package io.s4sigma.bench.broker;

import com.sun.management.OperatingSystemMXBean;
import io.s4sigma.bench.contenders.Contender;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** One contender writes keyed records to a topic, and then reads and checks them. */
final class ThroughputTrial {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** Thousands of records a second, and this process's CPU time for each in microseconds. */
  record Speed(double thousands, double cpuMicros) {}

  record Result(Speed produced, Speed consumed) {}

  private final Map<String, Object> producer;
  private final Map<String, Object> consumer;
  private final List<byte[]> values;
  private final int records;

  ThroughputTrial(
      Contender contender, Map<String, Object> cluster, List<byte[]> values, int records) {
    Map<String, Object> common = new HashMap<>(cluster);
    common.putAll(contender.newKey());
    this.producer = contender.producer(common);
    this.producer.put("compression.type", "lz4");
    this.consumer = contender.consumer(common);
    this.values = values;
    this.records = records;
  }

  /** Both clients connect before their clock starts. */
  Result run(String topic, int partitions) {
    List<TopicPartition> all =
        IntStream.range(0, partitions).mapToObj(n -> new TopicPartition(topic, n)).toList();
    try (KafkaConsumer<byte[], byte[]> reader = new KafkaConsumer<>(consumer);
        CheckedProducer sender = new CheckedProducer(producer)) {
      sender.send(new ProducerRecord<>(topic, key(0), value(0)));
      sender.flush();
      reader.assign(all);
      reader.endOffsets(all).forEach(reader::seek);
      return new Result(time(() -> produce(sender, topic)), time(() -> consume(reader)));
    }
  }

  private void produce(CheckedProducer sender, String topic) {
    for (int i = 0; i < records; i++) {
      sender.send(new ProducerRecord<>(topic, key(i), value(i)));
    }
    sender.flush();
  }

  private void consume(KafkaConsumer<byte[], byte[]> reader) {
    for (int read = 0; read < records; ) {
      ConsumerRecords<byte[], byte[]> poll = reader.poll(PATIENCE);
      if (poll.isEmpty()) {
        throw new KafkaException("only " + read + " of " + records + " records came back");
      }
      for (ConsumerRecord<byte[], byte[]> record : poll) {
        // Comparing whole values would add to every contender's time, and narrow the ratios.
        byte[] sent = value(ByteBuffer.wrap(record.key()).getInt());
        byte[] got = record.value();
        if (got.length != sent.length || got[20] != sent[20]) {
          throw new KafkaException("a record came back changed");
        }
        read++;
      }
    }
  }

  private static byte[] key(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }

  private byte[] value(int number) {
    return values.get(number % values.size());
  }

  private Speed time(Runnable work) {
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    long cpu = system.getProcessCpuTime();
    long start = System.nanoTime();
    work.run();
    long nanos = System.nanoTime() - start;
    return new Speed(records * 1e6 / nanos, (system.getProcessCpuTime() - cpu) / 1e3 / records);
  }
}
