package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static io.s4sigma.it.spring.starter.Order.LATER;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.kafka.S4Deserializer;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;
import org.springframework.kafka.listener.DefaultAfterRollbackProcessor;
import org.springframework.kafka.support.KafkaHeaders;
import org.springframework.messaging.handler.annotation.Headers;
import org.springframework.util.backoff.FixedBackOff;

@Tag("slow")
class TransactionsIT extends WithApp {
  static final class Copies {
    @Autowired KafkaTemplate<String, Object> template;

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(ConsumerRecord<String, Order> record) {
      var copy =
          new ProducerRecord<String, Object>(
              record.topic() + "-out", 0, record.key(), record.value(), record.headers());
      var unused = template.send(copy);
      record.value().charged();
    }
  }

  static final class CopiesBatches {
    @Autowired KafkaTemplate<String, Object> template;

    @KafkaListener(topics = "${orders}", groupId = "${orders}", batch = "true")
    void receive(List<Order> orders, @Headers Map<String, Object> headers) {
      String topic = ((List<?>) headers.get(KafkaHeaders.RECEIVED_TOPIC)).get(0) + "-out";
      orders.forEach(order -> template.send(topic, 0, "a", order.charged()).join());
    }
  }

  static final class NoProcessor {}

  static final class OwnProcessor {
    @Bean
    DefaultAfterRollbackProcessor<Object, Object> afterRollback(KafkaTemplate<?, ?> template) {
      return new DefaultAfterRollbackProcessor<>(
          new DeadLetterPublishingRecoverer(template), new FixedBackOff(0, 1), template, true);
    }
  }

  private String out;

  @BeforeEach
  void useTransactions() throws Exception {
    out = app.topic + "-out";
    app.create(out);
    app.set("spring.kafka.producer.transaction-id-prefix", app.topic + "-");
  }

  private List<String> copies(int count) {
    Map<String, String> keys = Map.of("s4.key", app.key.reveal(), "s4.bind", "topic");
    try (var reader = new S4Deserializer<>(new StringDeserializer(), keys)) {
      return app.values(out, count).stream().map(value -> reader.deserialize(out, value)).toList();
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {NoProcessor.class, OwnProcessor.class})
  void aRollbackLosesNothingAndLeaksNothing(Class<?> processor) throws Exception {
    byte[] bad = app.sealed(BAD);
    app.store(app.sealed(GOOD), bad, app.sealed(GOOD), FORGED, app.sealed(LATER));
    app.save(new KeyEntry(app.key, true, List.of(app.topic, out)));
    app.start(Copies.class, processor);

    assertThat(copies(3)).containsExactly(GOOD.json(), GOOD.json(), LATER.json());
    assertThat(app.values(app.deadLetters, 2)).containsExactly(bad, FORGED);
    assertThat(app.stored(out, 3)).allMatch(it -> it.headers().lastHeader("s4.received") == null);
    assertThat(app.log()).contains("Transaction rolled back", "IllegalArgumentException");
    app.assertNoPlaintext(out);
  }

  @ParameterizedTest
  @ValueSource(classes = {Copies.class, CopiesBatches.class})
  void aRecordWaitsWhileItsListenerHasNoKeyToSendWith(Class<?> listener) throws Exception {
    app.store(app.sealed(GOOD), app.sealed(LATER));
    app.start(listener, OwnProcessor.class);
    App.await(() -> app.log().split("Transaction rolled back", -1).length > 3);

    assertThat(app.log()).contains("not at fault", "no-writing-key");
    assertThat(app.committed()).isZero();

    app.save(new KeyEntry(app.key, true, List.of(app.topic, out)));
    assertThat(copies(2)).containsExactly(GOOD.json(), LATER.json());
    assertThat(app.stored(app.deadLetters, 0)).isEmpty();
  }
}
