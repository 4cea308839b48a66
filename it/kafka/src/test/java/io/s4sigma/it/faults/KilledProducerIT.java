package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.numbered;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KilledProducerIT {
  @AutoClose final Clients clients = new Clients();
  @TempDir Path folder;

  /** Sends until it is killed, and prints each value that is acknowledged. */
  static final class Victim {
    public static void main(String[] arguments) throws InterruptedException {
      Producer<String, String> producer = new KafkaProducer<>(ChildJvm.settings());
      Semaphore inFlight = new Semaphore(50);
      for (int n = 0; inFlight.tryAcquire(1, TimeUnit.MINUTES); n++) {
        String value = "killed" + n;
        var unused =
            producer.send(
                new ProducerRecord<>(arguments[0], 0, null, value),
                (where, failure) -> {
                  if (failure == null) {
                    System.out.println(value);
                    inFlight.release();
                  }
                });
      }
    }
  }

  @ParameterizedTest(name = "interval {0}")
  @ValueSource(ints = {1, 0})
  void everyAcknowledgedRecordIsReadAndTheRestartHasASessionOfItsOwn(int interval)
      throws IOException {
    String topic = TestKafka.newTopic("killed", 1);
    ChildJvm victim =
        new ChildJvm(
            folder, Victim.class, clients.producerSettings("s4.sync.interval", interval), topic);
    try (victim) {
      patiently().until(() -> victim.lines().size() >= 500);
    }
    Sending.values(
        clients.producer("s4.sync.interval", interval), topic, numbered("restarted", 50));

    Map<Boolean, List<String>> read =
        clients.values(topic).stream().collect(groupingBy(value -> value.startsWith("killed")));
    assertThat(read.get(true))
        .isEqualTo(numbered("killed", read.get(true).size()))
        .startsWith(victim.lines().toArray(String[]::new));
    assertThat(read.get(false)).isEqualTo(numbered("restarted", 50));
    assertThat(clients.headers(topic).stream().map(Header::sessionId).distinct()).hasSize(2);
    assertThat(clients.keyring.total("gaps")).isZero();
  }
}
