package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.GOOD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerde;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4Serde;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.EnableKafkaStreams;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.support.KafkaHeaders;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;
import org.springframework.messaging.Message;
import org.springframework.messaging.handler.annotation.SendTo;
import org.springframework.messaging.support.MessageBuilder;

/** Record keys and named headers, on the ways in and out other than a dead letter's. */
class HiddenKeysIT extends WithHiddenKeys {
  @ParameterizedTest
  @ValueSource(strings = {"", "card"})
  void templatesHideThemAndListenersGetThemOpened(String fields) throws Exception {
    String control = app.topic + "_control";
    app.create(control);
    app.set("s4.fields", fields).set("s4.plain.topics", control).start(Records.class);

    send(app.topic, GOOD);
    send(app.topic, null);
    send(control, GOOD);

    assertThat(app.received(2)).containsExactly(opened(GOOD), opened(null));
    assertThat(app.stored(app.topic, 2).get(0).key())
        .isEqualTo(secret.cipher().hide(EMAIL.getBytes(UTF_8)));
    assertHidden(app.topic);
    assertThat(Boot.diskContains(control, EMAIL)).isTrue();
    assertThat(Boot.diskContains(control, PHONE)).isTrue();
  }

  @Test
  @Tag("slow")
  void theKeyringAloneHidesRecordKeys() throws Exception {
    app.properties.remove("s4.headers");
    app.start(Records.class);

    send(app.topic, GOOD);
    send(app.topic, null);

    assertThat(app.received(2)).containsExactly(opened(GOOD), opened(null));
    assertThat(Boot.diskContains(app.topic, EMAIL)).isFalse();
    assertThat(Boot.diskContains(app.topic, PHONE)).isTrue();
  }

  static final class Keyed {
    final KafkaTemplate<String, String> template;

    Keyed(@Value("${s4.keyring.path}") String keyring) {
      var text = new StringSerializer();
      var keys = new S4KeySerializer<>(text, Map.of("s4.keyring.path", keyring));
      template = new KafkaTemplate<>(new DefaultKafkaProducerFactory<>(App.client(), keys, text));
    }
  }

  @Test
  @Tag("slow")
  void theApplicationsOwnKeyWrappersHideNothingTwice() throws Exception {
    String common = "spring.kafka.properties";
    app.set("s4.bind", "topic,key")
        .set("spring.kafka.producer.key-serializer", S4KeySerializer.class.getName())
        .set("spring.kafka.consumer.key-deserializer", ErrorHandlingDeserializer.class.getName())
        .set(common + "[spring.deserializer.key.delegate.class]", S4KeyDeserializer.class.getName())
        .set(common + "[s4.record.key.serializer]", StringSerializer.class.getName())
        .set(common + "[s4.record.key.deserializer]", StringDeserializer.class.getName())
        .start(Records.class, Keyed.class);

    send(app.topic, GOOD);

    assertThat(app.received(1)).containsExactly(opened(GOOD));
    assertThatThrownBy(() -> app.context.getBean(Keyed.class).template.send(app.topic, EMAIL, "a"))
        .hasStackTraceContaining("Give the factory your own serde alone");
  }

  static final class Replying {
    @Autowired
    void copyHeaders(ConcurrentKafkaListenerContainerFactory<?, ?> factory) {
      factory.setReplyHeadersConfigurer((name, value) -> name.equals(HEADER));
    }

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    @SendTo("${orders}_replies")
    Order reply(Order order) {
      return order;
    }
  }

  @Test
  @Tag("slow")
  void aReplyWaitsUntilItsTopicHidesKeysTooAndIsSealedAgain() throws Exception {
    String replies = app.topic + "_replies";
    app.create(replies);
    app.set("read", replies).set("s4.keyring.reload.ms", 100).start(Replying.class, Records.class);

    send(app.topic, GOOD);
    app.awaitLog("A reply would have its record key in the clear");
    assertThat(app.stored(replies, 0)).isEmpty();
    hideKeysOf(app.topic, replies);

    assertThat(app.received(1)).containsExactly(opened(GOOD));
    assertHidden(app.topic, replies);
  }

  static final class Forwarding {
    @Autowired KafkaTemplate<String, Object> template;

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void forward(Message<Order> in) {
      Object topic = in.getHeaders().get(KafkaHeaders.RECEIVED_TOPIC) + "_replies";
      template
          .send(MessageBuilder.fromMessage(in).setHeader(KafkaHeaders.TOPIC, topic).build())
          .join();
    }
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(classes = {Replying.class, Forwarding.class})
  void aCopyOfAnOpenedHeaderGoesToNoPlainTopic(Class<?> listener) throws Exception {
    String replies = app.topic + "_replies";
    app.create(replies);
    hideKeysOf(app.topic, replies);
    app.set("s4.plain.topics", replies).start(listener);

    send(app.topic, GOOD);

    app.awaitLog("The header phone was sealed in the record that it is copied from");
    assertThat(app.stored(replies, 0)).isEmpty();
  }

  @Test
  @Tag("slow")
  void aHeaderMapperThatFailsQuotesNothing() throws Exception {
    app.start(App.Orders.class);
    var record = new ProducerRecord<String, Object>(app.topic, EMAIL, GOOD);
    record.headers().add(HEADER, ('"' + PHONE + '"').getBytes(UTF_8));
    record
        .headers()
        .add("spring_json_header_types", "{\"phone\":\"java.lang.Long\"}".getBytes(UTF_8));

    app.template().send(record).get();

    app.awaitLog("Could not decode json type");
    assertHidden(app.topic);
  }

  @EnableKafkaStreams
  static final class Copying {
    @Autowired Inbox inbox;

    @Bean
    KStream<String, String> copy(StreamsBuilder builder, @Value("${orders}") String orders) {
      KStream<String, String> in = builder.stream(orders);
      in.to(orders + "_out");
      in.processValues(
              () ->
                  new ContextualFixedKeyProcessor<String, String, String>() {
                    @Override
                    public void process(FixedKeyRecord<String, String> record) {
                      record.headers().remove(HEADER).add(HEADER, PHONE.getBytes(UTF_8));
                      context().forward(record);
                    }
                  })
          .to(orders + "_out");
      return in;
    }

    @KafkaListener(topics = "${orders}_out", groupId = "${orders}_out")
    void receive(ConsumerRecord<String, Order> record) {
      inbox.values.add(
          Arrays.asList(record.key(), record.headers().lastHeader(HEADER), record.value()));
    }
  }

  private void startStreams(Path state, Class<?> keySerde) throws Exception {
    String streams = "spring.kafka.streams.properties";
    app.create(app.topic + "_out");
    hideKeysOf(app.topic, app.topic + "_out");
    app.set("spring.application.name", app.topic)
        .set("spring.kafka.streams.state-dir", state.toString())
        .set(streams + "[default.value.serde]", S4Serde.class.getName())
        .set(streams + "[s4.serializer]", StringSerializer.class.getName())
        .set(streams + "[s4.deserializer]", StringDeserializer.class.getName())
        .set(streams + "[default.key.serde]", keySerde.getName())
        .set(streams + "[s4.record.key.serializer]", StringSerializer.class.getName())
        .set(streams + "[s4.record.key.deserializer]", StringDeserializer.class.getName())
        .start(Copying.class);
  }

  @Test
  @Tag("slow")
  void streamsHidesKeysAndWritesNoNamedHeader(@TempDir Path state) throws Exception {
    startStreams(state, S4KeySerde.class);

    send(app.topic, GOOD);

    List<Object> bare = Arrays.asList(EMAIL, null, GOOD);
    assertThat(app.received(2)).containsExactly(bare, bare);
    assertThat(app.log()).contains("Kafka Streams cannot seal the header phone");
    assertHidden(app.topic, app.topic + "_out");
    app.context.close();
  }

  @Test
  @Tag("slow")
  void streamsWithoutOurKeySerdeStopsWithTheFix(@TempDir Path state) throws Exception {
    try (var streams = new LogCapture(Level.ERROR, "org.apache.kafka.streams")) {
      startStreams(state, Serdes.StringSerde.class);

      send(app.topic, GOOD);

      App.await(() -> streams.lines().toString().contains("Use S4KeySerde"));
      app.context.close();
    }
    assertThat(app.stored(app.topic + "_out", 0)).isEmpty();
  }
}
