package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.CARD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.it.spring.starter.App.Orders;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.IntegerSerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.CommonContainerStoppingErrorHandler;
import org.springframework.kafka.listener.CommonLoggingErrorHandler;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.support.KafkaHeaders;
import org.springframework.util.backoff.FixedBackOff;

/** The application's own ways of handling failures. */
@Tag("slow")
class HandlersIT extends WithApp {
  private static final FixedBackOff ONCE = new FixedBackOff(0, 0);

  static final class Usual {
    @Bean
    DefaultErrorHandler errors(KafkaTemplate<?, ?> template) {
      return new DefaultErrorHandler(new DeadLetterPublishingRecoverer(template), ONCE);
    }
  }

  /** No bean leads to its factory but the handler, and its serializers suit neither part. */
  static final class OwnTemplate {
    @Bean
    DefaultErrorHandler errors() {
      var recoverer = new DeadLetterPublishingRecoverer(template());
      recoverer.addHeadersFunction(
          (record, e) -> new RecordHeaders().add("why", e.getCause().toString().getBytes(UTF_8)));
      return new DefaultErrorHandler((record, e) -> recoverer.accept(record, e), ONCE);
    }

    static KafkaTemplate<Integer, Object> template() {
      Map<String, Object> settings = App.client();
      settings.put("compression.type", "none");
      settings.put("key.serializer", IntegerSerializer.class);
      settings.put("value.serializer", Boot.JSON + "Serializer");
      return new KafkaTemplate<>(new DefaultKafkaProducerFactory<>(settings));
    }
  }

  static final class ByHand {
    @Bean
    DefaultErrorHandler errors(KafkaTemplate<Object, Object> template) {
      return new DefaultErrorHandler(
          (record, e) ->
              template.send(record.topic() + "-dlt", 0, record.key(), record.value()).join(),
          ONCE);
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Usual.class, OwnTemplate.class, ByHand.class})
  void aRecovererWritesNoPlaintextEvenToAPlainTopicAndNeedsNoWritingKey(Class<?> errors)
      throws Exception {
    byte[] bad = app.sealed(BAD);
    app.store(bad, FORGED, app.sealed(GOOD));
    app.save(new KeyEntry(app.key, false, List.of(app.topic)));
    app.set("s4.plain.topics", "*-dlt").start(Orders.class, errors);

    assertThat(app.received(1)).containsExactly(GOOD);
    assertThat(app.values(app.deadLetters, 2)).containsExactly(bad, FORGED);
    assertThat(app.stored(app.deadLetters, 2)).allMatch(letter -> letter.key()[0] == 'a');
    app.assertNoPlaintext();
  }

  @Test
  void shownErrorsReachTheLogButNoHeader() throws Exception {
    app.store(app.sealed(BAD), app.sealed(app.key, "{" + CARD), app.sealed(GOOD));
    app.set("s4.wrapped.errors", "show").start(Orders.class, Usual.class);

    app.received(1);
    assertThat(header(app.stored(app.deadLetters, 2).get(0), KafkaHeaders.DLT_EXCEPTION_MESSAGE))
        .isEqualTo("(hidden by s4sigma)");
    assertThat(Boot.diskContains(app.deadLetters, "4000")).isFalse();
  }

  static final class Elsewhere {
    @Bean
    DefaultErrorHandler errors(KafkaTemplate<?, ?> template) {
      return new DefaultErrorHandler(
          new DeadLetterPublishingRecoverer(
              template, (record, e) -> new TopicPartition(record.topic() + ".errors", -1)),
          ONCE);
    }
  }

  @Test
  void anUnreadableRecordFollowsTheRecovererAndWaitsUntilItCanBePublished() throws Exception {
    String errors = app.topic + ".errors";
    var tooSmall = new NewTopic(errors, 1, (short) 1).configs(Map.of("max.message.bytes", "100"));
    app.admin.createTopics(List.of(tooSmall)).all().get();
    app.store(FORGED, app.sealed(GOOD));
    app.start(Orders.class, Elsewhere.class).awaitLog("Create " + errors);

    assertThat(app.received(0)).isEmpty();
    assertThat(app.committed()).isZero();

    var limit = new ConfigEntry("max.message.bytes", "100000");
    app.admin
        .incrementalAlterConfigs(
            Map.of(
                new ConfigResource(ConfigResource.Type.TOPIC, errors),
                List.of(new AlterConfigOp(limit, AlterConfigOp.OpType.SET))))
        .all()
        .get();
    assertThat(app.received(1)).containsExactly(GOOD);
    assertThat(app.values(errors, 1)).containsExactly(FORGED);
  }

  static final class OnlyLogs {
    @Bean
    CommonLoggingErrorHandler errors() {
      return new CommonLoggingErrorHandler();
    }
  }

  @Test
  void aHandlerThatOnlyLogsDropsNoUnreadableRecord() throws Exception {
    app.store(FORGED, app.sealed(BAD), app.sealed(GOOD));
    app.start(Orders.class, OnlyLogs.class);

    assertThat(app.received(1)).containsExactly(GOOD);
    assertThat(app.values(app.deadLetters, 1)).containsExactly(FORGED);
    app.assertNoPlaintext();
  }

  static final class Hidden {
    @Bean
    DefaultErrorHandler errors() {
      return new DefaultErrorHandler(
          new DeadLetterPublishingRecoverer(
              letter -> TEMPLATE, (record, e) -> new TopicPartition(record.topic() + "-dlt", 0)),
          new FixedBackOff(100, 1));
    }

    static final KafkaTemplate<String, Object> TEMPLATE = made();

    private static KafkaTemplate<String, Object> made() {
      Map<String, Object> settings = App.client();
      settings.put("key.serializer", StringSerializer.class);
      settings.put("value.serializer", Boot.JSON + "Serializer");
      var template = new KafkaTemplate<String, Object>(new DefaultKafkaProducerFactory<>(settings));
      template.setProducerListener(null);
      return template;
    }
  }

  @Test
  void aRecovererWhoseProducerCannotBeFoundPublishesNothing() throws Exception {
    app.store(app.sealed(BAD));
    app.start(Orders.class, Hidden.class).awaitLog("has not seen its producer");

    assertThat(app.stored(app.deadLetters, 0)).isEmpty();
    assertThat(app.committed()).isZero();
    app.context.close();
    Hidden.TEMPLATE.getProducerFactory().reset();
  }

  static final class Unfit {
    @Autowired Inbox inbox;

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(UUID notAnOrder) {
      inbox.values.add(notAnOrder);
    }
  }

  static final class Asynchronous {
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    CompletableFuture<Void> receive(Order order) {
      return CompletableFuture.runAsync(order::charged);
    }
  }

  static final class Stops {
    @Bean
    CommonContainerStoppingErrorHandler errors() {
      return new CommonContainerStoppingErrorHandler();
    }
  }

  @Test
  void anAsynchronousFailureIsLoggedWithoutItsRecord() throws Exception {
    app.store(app.sealed(BAD));
    app.start(Asynchronous.class, Stops.class);

    App.await(
        () -> app.log().contains("Async failed record") || app.log().contains("Future, Mono"));
    app.assertNoPlaintext();
  }

  static final class WholeBatches {
    @KafkaListener(topics = "${orders}", groupId = "${orders}", batch = "true")
    void receive(List<Order> orders) {
      orders.forEach(Order::charged);
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Unfit.class, WholeBatches.class})
  void otherKindsOfFailureQuoteNothingEither(Class<?> listener) throws Exception {
    byte[] bad = app.sealed(BAD);
    app.store(bad);
    app.start(listener, Usual.class);

    assertThat(app.values(app.deadLetters, 1)).containsExactly(bad);
    app.assertNoPlaintext();
  }

  @Test
  void aContainerThatIsMadeAfterTheStartIsGuardedToo() throws Exception {
    app.store(app.sealed(BAD));
    ConcurrentKafkaListenerContainerFactory<?, ?> factory =
        app.start().context.getBean(ConcurrentKafkaListenerContainerFactory.class);
    var container = factory.createContainer(app.topic);
    container.getContainerProperties().setGroupId(app.topic);
    container.setupMessageListener((MessageListener<String, Order>) it -> it.value().charged());
    container.setCommonErrorHandler(new DefaultErrorHandler(ONCE));
    container.start();
    try {
      app.awaitLog("exhausted for");
    } finally {
      container.stop();
    }

    app.assertNoPlaintext();
  }
}
