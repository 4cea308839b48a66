package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static io.s4sigma.it.spring.starter.Order.LATER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.kafka.S4Deserializer;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.KafkaHandler;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.annotation.RetryableTopic;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.KafkaListenerErrorHandler;
import org.springframework.kafka.listener.adapter.DefaultBatchToRecordAdapter;
import org.springframework.kafka.listener.adapter.RecordFilterStrategy;
import org.springframework.kafka.support.KafkaHeaders;
import org.springframework.kafka.support.converter.ConversionException;
import org.springframework.kafka.support.converter.MessagingMessageConverter;
import org.springframework.messaging.handler.annotation.SendTo;

/** The failures that Spring keeps from a container's error handler. */
@Tag("slow")
class ListenersIT extends WithApp {
  private static final Executor SOON = CompletableFuture.delayedExecutor(20, MILLISECONDS);

  abstract static class Forwarding {
    @Autowired Inbox inbox;
    @Autowired KafkaTemplate<String, Object> template;

    @Value("${orders}-out")
    String out;

    Order noted(Order order) {
      inbox.values.add(order);
      return order.charged();
    }

    void forward(Order order) {
      var unused = template.send(out, noted(order));
    }
  }

  static final class Replies extends Forwarding {
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    @SendTo("${orders}-out")
    Order receive(Order order) {
      return noted(order);
    }
  }

  static final class RepliesToBatches extends Forwarding {
    @KafkaListener(topics = "${orders}", groupId = "${orders}", batch = "true")
    @SendTo("${orders}-out")
    List<Order> receive(List<Order> orders) {
      return orders.stream().map(this::noted).toList();
    }
  }

  static final class RepliesLater extends Forwarding {
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    @SendTo("${orders}-out")
    CompletableFuture<Order> receive(Order order) {
      return CompletableFuture.supplyAsync(() -> noted(order), SOON);
    }
  }

  static final class SendsLater extends Forwarding {
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    CompletableFuture<Void> receive(Order order) {
      return CompletableFuture.runAsync(() -> forward(order), SOON);
    }
  }

  static final class SendsLaterWithRetryTopics extends Forwarding {
    @RetryableTopic(attempts = "2", numPartitions = "2")
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    CompletableFuture<Void> receive(Order order) {
      return CompletableFuture.runAsync(() -> forward(order), SOON);
    }
  }

  static final class WithItsOwnHandler extends Forwarding {
    @Bean
    static KafkaListenerErrorHandler logs() {
      return (message, e) -> {
        LoggerFactory.getLogger(ListenersIT.class).error("Handled", e);
        return null;
      };
    }

    @KafkaListener(topics = "${orders}", groupId = "${orders}", errorHandler = "logs")
    void receive(Order order) {
      forward(order);
    }
  }

  static final class OneByOne extends Forwarding {
    @Bean
    static ConcurrentKafkaListenerContainerFactory<String, Order> adapting(
        ConsumerFactory<String, Order> consumers) {
      var factory = new ConcurrentKafkaListenerContainerFactory<String, Order>();
      factory.setConsumerFactory(consumers);
      factory.setBatchListener(true);
      factory.setBatchToRecordAdapter(new DefaultBatchToRecordAdapter<>());
      return factory;
    }

    @KafkaListener(topics = "${orders}", groupId = "${orders}", containerFactory = "adapting")
    void receive(Order order) {
      forward(order);
    }
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        Replies.class,
        RepliesToBatches.class,
        RepliesLater.class,
        SendsLater.class,
        WithItsOwnHandler.class,
        OneByOne.class
      })
  void aRecordIsNotCommittedWhileItsSendHasNoKey(Class<?> listener) throws Exception {
    String out = app.topic + "-out";
    app.create(out);
    app.store(app.sealed(GOOD), app.sealed(LATER));
    List<Object> tries = app.start(listener).received(1);
    App.await(() -> tries.size() > 2 || app.committed() > 0);

    assertThat(app.committed()).isZero();
    assertThat(app.log()).contains("not at fault", "no-writing-key");

    app.save(new KeyEntry(app.key, true, List.of(app.topic, out)));
    App.await(() -> app.committed() == 2);
    try (var reader =
        new S4Deserializer<>(new StringDeserializer(), Map.of("s4.key", app.key.reveal()))) {
      assertThat(app.values(out, 2))
          .extracting(value -> reader.deserialize(out, value))
          .containsOnly(GOOD.json(), LATER.json());
    }
    assertThat(app.stored(app.deadLetters, 0)).isEmpty();
    app.assertNoPlaintext(out);
  }

  @ParameterizedTest
  @ValueSource(classes = {WithItsOwnHandler.class, OneByOne.class})
  void aHandlerInsideTheListenerLogsNoValue(Class<?> listener) throws Exception {
    app.store(app.sealed(BAD));
    app.start(listener);
    App.await(() -> app.committed() == 1);

    assertThat(app.log()).contains("IllegalArgumentException");
    app.assertNoPlaintext();
  }

  /** On Spring Boot 3 they take the retry topics, and on 4 they wait. */
  @Test
  void asynchronousRetriesLoseNothingToARestartWithoutAKey() throws Exception {
    String out = app.topic + "-out";
    app.create(out);
    app.store(app.sealed(GOOD), app.sealed(LATER));
    List<Object> tries = app.start(SendsLaterWithRetryTopics.class).received(1);
    App.await(() -> tries.size() > 5 || app.stored(app.deadLetters, 0).size() == 2);
    app.context.close();

    if (app.stored(app.deadLetters, 0).size() < 2) {
      assertThat(app.committed()).isZero();
      app.save(new KeyEntry(app.key, true, List.of(app.topic, out)));
      assertThat(app.start(SendsLaterWithRetryTopics.class).values(out, 2)).hasSize(2);
    }
  }

  static final class SendsLaterBehindAFilter extends Forwarding {
    @Bean
    static RecordFilterStrategy<Object, Object> keepsAll() {
      return record -> false;
    }

    @KafkaListener(topics = "${orders}", groupId = "${orders}", filter = "keepsAll")
    CompletableFuture<Void> receive(Order order) {
      return CompletableFuture.runAsync(() -> forward(order), SOON);
    }
  }

  @Test
  void aFutureBehindAFilterWaitsOrIsRefused() throws Exception {
    app.create(app.topic + "-out");
    app.store(app.sealed(GOOD));

    if (SpringBootVersion.getVersion().startsWith("3.")) {
      assertThatThrownBy(() -> app.start(SendsLaterBehindAFilter.class))
          .rootCause()
          .hasMessageContaining("Filter inside the listener");
    } else {
      List<Object> tries = app.start(SendsLaterBehindAFilter.class).received(1);
      App.await(() -> tries.size() > 2 || app.committed() > 0);
    }
    assertThat(app.committed()).isZero();
  }

  @Test
  void anyOtherAsynchronousFailureStillTakesTheRetryTopics() throws Exception {
    byte[] bad = app.sealed(BAD);
    app.store(bad);
    app.start(SendsLaterWithRetryTopics.class);

    assertThat(app.values(app.deadLetters, 1)).containsExactly(bad);
    app.assertNoPlaintext(app.topic + "-retry");
  }

  @Test
  void aPayloadThatIsNotValidIsNotRetried() {
    app.store(new byte[][] {null});
    app.start(Replies.class);

    assertThat(header(app.stored(app.deadLetters, 1).get(0), KafkaHeaders.DLT_EXCEPTION_CAUSE_FQCN))
        .endsWith("MethodArgumentNotValidException");
    assertThat(app.log()).doesNotContain("Record in retry");
  }

  static final class RepliesAsAsked extends Forwarding {
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    @SendTo
    Order receive(Order order) {
      return noted(order);
    }
  }

  @KafkaListener(topics = "${orders}", groupId = "${orders}")
  @SendTo
  static final class HandlerRepliesAsAsked extends Forwarding {
    @KafkaHandler
    Order receive(Order order) {
      return noted(order);
    }
  }

  /** Stores a request whose header names the plain topic that is returned. */
  private String requestPlainReply(byte[] value, String morePlain) throws Exception {
    String out = app.topic + "-out";
    app.create(out);
    var request = new ProducerRecord<byte[], byte[]>(app.topic, 0, null, value);
    request.headers().add("__TypeId__", Order.class.getName().getBytes(UTF_8));
    request.headers().add(KafkaHeaders.REPLY_TOPIC, out.getBytes(UTF_8));
    try (var producer =
        new KafkaProducer<>(App.client(), new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.send(request).get();
    }
    app.set("s4.plain.topics", out + morePlain);
    return out;
  }

  @ParameterizedTest
  @ValueSource(classes = {RepliesAsAsked.class, HandlerRepliesAsAsked.class})
  void aHeaderCannotSteerTheReplyToAnEncryptedRequestIntoTheClear(Class<?> listener)
      throws Exception {
    byte[] request = app.sealed(GOOD);
    String out = requestPlainReply(request, "");
    app.start(listener);
    App.await(() -> app.committed() == 1);

    assertThat(app.stored(out, 0)).isEmpty();
    assertThat(app.values(app.deadLetters, 1)).containsExactly(request);
    assertThat(app.log()).contains("name its topic in @SendTo");
    app.assertNoPlaintext(out);
  }

  @Test
  void aReplyIsInTheClearIfTheListenerNamesItsPlainTopic() throws Exception {
    String out = requestPlainReply(app.sealed(GOOD), "");

    assertThat(app.start(Replies.class).values(out, 1))
        .containsExactly(GOOD.json().getBytes(UTF_8));
  }

  @Test
  void aPlainRequestGetsItsPlainReply() throws Exception {
    byte[] plain = GOOD.json().getBytes(UTF_8);
    String out = requestPlainReply(plain, "," + app.topic);

    assertThat(app.start(RepliesAsAsked.class).values(out, 1)).containsExactly(plain);
  }

  static final class Converts {
    /** It quotes the value, as Jackson does. */
    @Bean
    static MessagingMessageConverter converter() {
      return new MessagingMessageConverter() {
        @Override
        protected Object extractAndConvertValue(ConsumerRecord<?, ?> record, Type type) {
          throw new ConversionException("Unrecognized token " + record.value(), null);
        }
      };
    }

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(List<Order> orders) {
      orders.forEach(Order::charged);
    }
  }

  @Test
  void aValueThatABatchCannotConvertBecomesADeadLetterAsItWasReceived() throws Exception {
    byte[] stored = app.sealed(GOOD);
    app.store(stored);
    app.save(new KeyEntry(app.key, true, List.of()));
    app.set("spring.kafka.listener.type", "batch")
        .set("spring.kafka.consumer.value-deserializer", StringDeserializer.class.getName())
        .start(Converts.class, HandlersIT.Usual.class);

    List<byte[]> letters = app.values(app.deadLetters, 1);
    app.assertNoPlaintext();
    assertThat(letters).containsExactly(stored);
  }
}
