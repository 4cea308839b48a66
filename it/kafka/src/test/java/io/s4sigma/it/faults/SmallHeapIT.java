package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Sending.numbered;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The clients run in a JVM whose heap is 128 MiB. */
@Tag("slow")
class SmallHeapIT {
  private static final int THREADS = 10_000;
  private static final int SESSIONS = 100_000;

  @AutoClose final Clients clients = new Clients();
  @TempDir Path folder;

  /** Each thread sends two records to each of four partitions, and ends. */
  static final class ManyThreads {
    public static void main(String[] arguments) throws InterruptedException {
      try (Producer<String, String> producer = new KafkaProducer<>(ChildJvm.settings())) {
        for (int n = 0; n < THREADS; n++) {
          String value = "t" + n;
          Thread thread =
              new Thread(
                  () -> {
                    for (int i = 0; i < 8; i++) {
                      var unused =
                          producer.send(new ProducerRecord<>(arguments[0], i % 4, null, value));
                    }
                  });
          thread.start();
          thread.join();
        }
      }
    }
  }

  /** Prints how many values it read that equal their keys. */
  static final class ManySessions {
    public static void main(String[] arguments) {
      try (Consumer<String, String> consumer = new KafkaConsumer<>(ChildJvm.settings())) {
        Reading.assign(consumer, arguments[0]);
        long right = 0;
        for (long read = 0; read < 2 * SESSIONS; ) {
          for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofSeconds(1))) {
            right += record.value().equals(record.key()) ? 1 : 0;
            read++;
          }
        }
        System.out.println(right);
      }
    }
  }

  @ParameterizedTest(name = "interval {0}")
  @ValueSource(ints = {1, 0})
  void tenThousandShortLivedThreadsShareAProducer(int interval) throws IOException {
    String topic = TestKafka.newTopic("threads", 4);
    var settings = clients.producerSettings("s4.sync.interval", interval);
    try (var child = new ChildJvm(folder, ManyThreads.class, settings, topic)) {
      assertThat(child.finish()).isEmpty();
    }

    var counts = clients.values(topic).stream().collect(groupingBy(value -> value, counting()));
    assertThat(counts.keySet()).isEqualTo(Set.copyOf(numbered("t", THREADS)));
    assertThat(Set.copyOf(counts.values())).containsExactly(8L);
  }

  @Test
  void oneReaderSeesAHundredThousandSessions() throws IOException {
    String topic = TestKafka.newTopic("sessions", 1);
    S4Key key = clients.keyring.writing().toKey();
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int n = 0; n < SESSIONS; n++) {
      SessionWriter session = SessionWriter.ordered(key, 0);
      for (String text : List.of("first" + n, "linked" + n)) {
        byte[] value = text.getBytes(UTF_8);
        records.add(new ProducerRecord<>(topic, value, session.seal(value)));
      }
    }
    Sending.all(clients.rawProducer(), records);

    try (var child = new ChildJvm(folder, ManySessions.class, clients.consumerSettings(), topic)) {
      assertThat(child.finish()).containsExactly(Integer.toString(2 * SESSIONS));
    }
  }
}
