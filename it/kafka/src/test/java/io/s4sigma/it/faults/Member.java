package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;

import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4LookBack;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** A member of a group, on a thread of its own, that reports what it reads to a ledger. */
final class Member implements AutoCloseable {
  private final Thread thread;
  private final AtomicLong records = new AtomicLong();
  private volatile boolean stopped;

  Member(Map<String, Object> settings, String topic, Ledger ledger, boolean looksBack) {
    thread = new Thread(() -> run(settings, topic, ledger, looksBack), "member");
    thread.setUncaughtExceptionHandler((t, failure) -> ledger.fault(failure));
    thread.start();
  }

  private void run(Map<String, Object> settings, String topic, Ledger ledger, boolean looksBack) {
    var values = new S4Deserializer<>(new StringDeserializer(), settings);
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), values);
        var lookBack = new S4LookBack(consumer, values, settings)) {
      if (looksBack) {
        consumer.subscribe(List.of(topic), lookBack);
      } else {
        consumer.subscribe(List.of(topic));
      }
      while (!stopped) {
        ConsumerRecords<String, String> poll = consumer.poll(Duration.ofMillis(50));
        poll.forEach(ledger::read);
        records.addAndGet(poll.count());
      }
    }
  }

  long records() {
    return records.get();
  }

  @Override
  public void close() {
    stopped = true;
    patiently().until(() -> !thread.isAlive());
  }
}
