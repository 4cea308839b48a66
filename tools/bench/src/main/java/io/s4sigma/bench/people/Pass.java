package io.s4sigma.bench.people;

import io.s4sigma.bench.broker.CheckedProducer;
import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.workload.Values;
import io.s4sigma.kafka.S4KeySerializer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Fills an empty topic with people's records, and then reads and checks them. */
final class Pass {
  static final int PARTITIONS = 4;

  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** Enough that a batch seldom holds a value twice. */
  private static final List<byte[]> VALUES = Values.json(100, 2003);

  private final String topic;
  private final int leadIn;
  private long records;

  /** The sum of the numbers of the people written, less those read. */
  private long balance;

  /** The first {@code leadIn} records are not timed, and the first sent never is. */
  Pass(String topic, int leadIn) {
    this.topic = topic;
    this.leadIn = leadIn;
  }

  /** A producer whose record keys name the person, if the settings have a store. */
  static CheckedProducer writer(Map<String, ?> shared) {
    Map<String, Object> settings = Contender.S4.producer(shared);
    settings.put("key.serializer", S4KeySerializer.class.getName());
    settings.put("compression.type", "lz4");
    if (settings.containsKey("s4.person.store")) {
      settings.put("s4.person", "key");
    }
    return new CheckedProducer(settings);
  }

  static KafkaConsumer<byte[], byte[]> reader(Map<String, ?> shared) {
    return new KafkaConsumer<>(Contender.S4.consumer(shared));
  }

  /** Sends a record for each, and returns the records a second. */
  double write(CheckedProducer writer, IntStream people) {
    PrimitiveIterator.OfInt next = people.iterator();
    do {
      send(writer, next.nextInt());
    } while (records < leadIn);
    writer.flush();
    long untimed = records;
    long start = System.nanoTime();
    while (next.hasNext()) {
      send(writer, next.nextInt());
    }
    writer.flush();
    return (records - untimed) * 1e9 / (System.nanoTime() - start);
  }

  /** Returns the records a second. */
  double read(KafkaConsumer<byte[], byte[]> reader) {
    List<TopicPartition> all =
        IntStream.range(0, PARTITIONS).mapToObj(n -> new TopicPartition(topic, n)).toList();
    reader.assign(all);
    reader.beginningOffsets(all).forEach(reader::seek);
    long start = System.nanoTime();
    long read = 0;
    long untimed = 0;
    while (read < records) {
      if (untimed < leadIn) {
        untimed = read;
        start = System.nanoTime();
      }
      ConsumerRecords<byte[], byte[]> poll = reader.poll(PATIENCE);
      if (poll.isEmpty()) {
        throw new KafkaException("only " + read + " of " + records + " records came back");
      }
      poll.forEach(this::check);
      read += poll.count();
    }
    double rate = (records - untimed) * 1e9 / (System.nanoTime() - start);
    if (read != records || balance != 0) {
      throw new KafkaException("the records that came back are not those that were sent");
    }
    return rate;
  }

  private void send(CheckedProducer writer, int person) {
    writer.send(new ProducerRecord<>(topic, Names.of(person), value(person)));
    records++;
    balance += person;
  }

  private void check(ConsumerRecord<byte[], byte[]> record) {
    int person = Names.person(record.key());
    if (!Arrays.equals(record.value(), value(person))) {
      throw new KafkaException("a record came back changed");
    }
    balance -= person;
  }

  private static byte[] value(int person) {
    return VALUES.get(person % VALUES.size());
  }
}
