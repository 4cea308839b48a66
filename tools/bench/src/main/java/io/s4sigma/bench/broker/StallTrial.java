package io.s4sigma.bench.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.workload.Values;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.local.broker.Relay;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** One producer that sends keyed records to 20 topics, and works for a millisecond after each. */
public final class StallTrial {
  private static final int BUSY = 20;

  /** The busy ones, and then those for first sends. */
  static final List<String> TOPICS = IntStream.range(0, BUSY + 6).mapToObj(n -> "t" + n).toList();

  /** What gives the producer new metadata meanwhile. */
  public enum Trouble {
    NEW_TOPICS("a first send to another topic each second"),
    MISSING_TOPIC("another thread sends to a missing topic"),
    SILENCE("the broker goes silent after an update");

    public final String label;

    Trouble(String label) {
      this.label = label;
    }
  }

  record Result(double perSecond, double orderedShare) {}

  private final Contender contender;
  private final Relay relay;
  private final Duration roundTrip;
  private final Map<String, Object> settings;
  private final byte[] value = Values.json(100, 1).get(0);
  private int sent;

  StallTrial(Contender contender, Relay relay, Duration roundTrip) {
    this.contender = contender;
    this.relay = relay;
    this.roundTrip = roundTrip;
    settings = new HashMap<>(contender.newKey());
    settings.put("bootstrap.servers", relay.address());
  }

  Result run(Trouble trouble, Duration length) {
    try (CheckedProducer sender = new CheckedProducer(contender.producer(settings));
        var stored = new KafkaConsumer<byte[], byte[]>(Contender.PLAIN.consumer(settings))) {
      TOPICS.subList(0, BUSY).forEach(topic -> send(sender, topic));
      sender.flush();
      stored.assign(
          TOPICS.stream()
              .flatMap(topic -> stored.partitionsFor(topic).stream())
              .map(info -> new TopicPartition(info.topic(), info.partition()))
              .toList());
      stored.endOffsets(stored.assignment()).forEach(stored::seek);
      sent = 0;

      relay.roundTrip(roundTrip);
      double perSecond = perSecond(sender, trouble, length);
      relay.silent(false);
      relay.roundTrip(Duration.ZERO);
      sender.flush();
      return new Result(perSecond, (double) countOrdered(stored) / sent);
    }
  }

  private double perSecond(CheckedProducer sender, Trouble trouble, Duration length) {
    Thread other = new Thread(() -> sender.sendInVain(new ProducerRecord<>("missing", value)));
    switch (trouble) {
      case NEW_TOPICS -> {}
      case MISSING_TOPIC -> other.start();
      case SILENCE -> {
        send(sender, TOPICS.get(BUSY));
        relay.silent(true);
      }
    }
    long start = System.nanoTime();
    int busySends = 0;
    int firstSends = 0;
    for (long spent = 0; spent < length.toNanos(); spent = System.nanoTime() - start) {
      if (trouble == Trouble.NEW_TOPICS && spent >= SECONDS.toNanos(firstSends)) {
        send(sender, TOPICS.get(BUSY + firstSends++));
      }
      send(sender, TOPICS.get(busySends++ % BUSY));
      LockSupport.parkNanos(MILLISECONDS.toNanos(1));
    }
    other.interrupt();
    return (busySends + firstSends) * 1e9 / (System.nanoTime() - start);
  }

  private void send(CheckedProducer sender, String topic) {
    sender.send(new ProducerRecord<>(topic, ("key-" + sent++).getBytes(UTF_8), value));
  }

  /** Reads every record back. */
  private int countOrdered(KafkaConsumer<byte[], byte[]> stored) {
    long deadline = System.nanoTime() + SECONDS.toNanos(120);
    int ordered = 0;
    for (int read = 0; read < sent; ) {
      if (System.nanoTime() - deadline > 0) {
        throw new KafkaException("only " + read + " of " + sent + " records came back");
      }
      for (ConsumerRecord<byte[], byte[]> record : stored.poll(Duration.ofMillis(100))) {
        read++;
        if (contender == Contender.S4 && Header.parse(record.value()).has(Layout.ORDERED)) {
          ordered++;
        }
      }
    }
    return ordered;
  }
}
