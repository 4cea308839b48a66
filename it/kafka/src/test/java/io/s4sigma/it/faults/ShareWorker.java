package io.s4sigma.it.faults;

import io.s4sigma.kafka.S4SerializationException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.common.KafkaException;

/** The loop of docs/guides/key-providers.md. */
final class ShareWorker {
  private volatile boolean running = true;

  void run(
      Map<String, Object> settings, String topic, Consumer<ConsumerRecord<String, String>> handle) {
    while (running) {
      try (var consumer = new KafkaShareConsumer<String, String>(settings)) {
        consumer.subscribe(List.of(topic));
        while (running) {
          consumer.poll(Duration.ofSeconds(1)).forEach(handle);
        }
      } catch (KafkaException e) {
        if (!(e.getCause() instanceof S4SerializationException failure)
            || failure.reason() != S4SerializationException.Reason.KEYS_UNAVAILABLE) {
          throw e;
        }
      }
    }
  }

  void stop() {
    running = false;
  }
}
