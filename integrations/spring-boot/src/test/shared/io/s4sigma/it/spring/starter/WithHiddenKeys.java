package io.s4sigma.it.spring.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.it.spring.starter.App.Inbox;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.kafka.annotation.KafkaListener;

/** An application whose topic has a record-key secret, and which seals one header. */
abstract class WithHiddenKeys extends WithApp {
  static final String EMAIL = "alice@example.com";
  static final String HEADER = "phone";
  static final String PHONE = "+44-20-7946-0958";

  final RecordKeySecret secret = RecordKeySecret.random(List.of("none"));

  static final class Records {
    @Autowired Inbox inbox;

    @KafkaListener(topics = "${read:${orders}}", groupId = "${orders}-records")
    void receive(ConsumerRecord<String, Order> record) {
      inbox.values.add(Arrays.asList(record.key(), header(record, HEADER), record.value()));
    }
  }

  @BeforeEach
  void hide() throws IOException {
    hideKeysOf(app.topic);
    app.set("s4.headers", HEADER);
  }

  /** The key writes every topic. */
  void hideKeysOf(String... topics) throws IOException {
    List<KeyEntry> keys = List.of(new KeyEntry(app.key, true, List.of("*")));
    app.write(
        KeyringWriter.reveal(
            new Keyring(keys, null, List.of(secret.withPatterns(List.of(topics))))));
  }

  /** What {@link Records} makes of a record from {@link #send}. */
  static List<Object> opened(Order order) {
    return Arrays.asList(EMAIL, PHONE, order);
  }

  void send(String topic, Order order) throws Exception {
    var record = new ProducerRecord<String, Object>(topic, EMAIL, order);
    record.headers().add(HEADER, PHONE.getBytes(UTF_8));
    app.template().send(record).get();
  }

  /** The bytes of each record's key, named headers and value. */
  List<String> bytesIn(String topic, int count) {
    return app.stored(topic, count).stream()
        .map(
            record -> {
              StringBuilder bytes = new StringBuilder(Arrays.toString(record.key()));
              record
                  .headers()
                  .headers(HEADER)
                  .forEach(it -> bytes.append(Arrays.toString(it.value())));
              return bytes + Arrays.toString(record.value());
            })
        .toList();
  }

  /** Searches the log, at its debug level, and the broker's disk. */
  void assertHidden(String... topics) throws IOException {
    assertThat(app.log()).doesNotContain(EMAIL, PHONE, Order.CARD);
    for (String topic : topics) {
      for (String marker : List.of(EMAIL, PHONE, Order.CARD)) {
        assertThat(Boot.diskContains(topic, marker)).as("%s in %s", marker, topic).isFalse();
      }
    }
  }
}
