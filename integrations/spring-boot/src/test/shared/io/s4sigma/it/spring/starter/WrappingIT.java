package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.CARD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static io.s4sigma.it.spring.starter.Order.LATER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.it.spring.starter.App.Orders;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.spring.S4KafkaConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.common.config.provider.FileConfigProvider;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.MapPropertySource;
import org.springframework.kafka.annotation.EnableKafka;
import org.springframework.kafka.annotation.EnableKafkaStreams;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.core.RoutingKafkaTemplate;
import org.springframework.kafka.support.serializer.DelegatingByTopicSerializer;
import org.springframework.kafka.support.serializer.DelegatingByTypeSerializer;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;

/** The many places where an application may keep its serializers. */
@Tag("slow")
class WrappingIT extends WithApp {
  private String opened(byte[] value) {
    try (var reader =
        new S4Deserializer<>(new StringDeserializer(), Map.of("s4.key", app.key.reveal()))) {
      return reader.deserialize(app.topic, value);
    }
  }

  /** Each is a template whose values are text. */
  static final class Templates {
    final List<KafkaTemplate<? super String, ? super String>> all = new ArrayList<>();

    Templates(ProducerFactory<String, String> boots) {
      var text = new StringSerializer();
      Map<String, Object> client = App.client();
      all.add(new KafkaTemplate<>(boots, Map.of("value.serializer", StringSerializer.class)));
      all.add(new KafkaTemplate<>(new DefaultKafkaProducerFactory<>(client, text, text)));
      all.add(new KafkaTemplate<>(new DefaultKafkaProducerFactory<>(client, text, text, false)));
      all.add(
          new KafkaTemplate<>(
              new DefaultKafkaProducerFactory<>(
                  client, StringSerializer::new, StringSerializer::new)));
      all.add(
          new KafkaTemplate<>(
              new DefaultKafkaProducerFactory<>(
                  client, new S4KeySerializer<>(text), new S4Serializer<>(text))));
      Map<String, Object> named = App.client();
      named.put("key.serializer", StringSerializer.class);
      named.put("value.serializer", StringSerializer.class.getName());
      all.add(
          new RoutingKafkaTemplate(
              Map.of(Pattern.compile(".*"), new DefaultKafkaProducerFactory<>(named))));
    }
  }

  @Test
  void everyTemplateSealsExactlyOnce() throws Exception {
    var templates = app.start(Templates.class).context.getBean(Templates.class).all;
    for (var template : templates) {
      template.send(app.topic, "a", CARD).get();
    }

    assertThat(app.values(app.topic, templates.size())).extracting(this::opened).containsOnly(CARD);
    for (var template : templates) {
      (template instanceof RoutingKafkaTemplate routing
              ? routing.getProducerFactory(app.topic)
              : template.getProducerFactory())
          .reset();
    }
  }

  static final class Listeners {
    @Autowired Inbox inbox;

    @Bean
    static ConcurrentKafkaListenerContainerFactory<String, String> own() {
      Map<String, Object> settings = App.client();
      settings.put("auto.offset.reset", "earliest");
      var factory = new ConcurrentKafkaListenerContainerFactory<String, String>();
      factory.setConsumerFactory(
          new DefaultKafkaConsumerFactory<>(
              settings,
              new StringDeserializer(),
              new ErrorHandlingDeserializer<>(new StringDeserializer())));
      return factory;
    }

    @KafkaListener(topics = "${orders}", groupId = "${orders}-1", containerFactory = "own")
    @KafkaListener(
        topics = "${orders}",
        groupId = "${orders}-2",
        properties = "value.deserializer=org.apache.kafka.common.serialization.StringDeserializer")
    void receive(String text) {
      inbox.values.add(text);
    }
  }

  @Test
  void everyListenerOpensWithItsOwnDeserializer() throws Exception {
    app.start(Listeners.class).send(GOOD);

    assertThat(app.received(2)).containsExactly(GOOD.json(), GOOD.json());
  }

  @Test
  void propertiesThatNameOurSerdesAreNotWrappedAgain() throws Exception {
    Secret next = Secret.random();
    app.properties.remove("s4.keyring.path");
    app.set("spring.kafka.properties[s4.keyring.path]", app.keyring.toString())
        .set("spring.kafka.properties[s4.bind]", "key")
        .set("spring.kafka.producer.key-serializer", S4KeySerializer.class.getName())
        .set("spring.kafka.producer.value-serializer", S4Serializer.class.getName())
        .set(
            "spring.kafka.producer.properties[interceptor.classes]",
            "io.s4sigma.kafka.S4ProducerInterceptor")
        .set(
            "spring.kafka.producer.properties[s4.record.key.serializer]",
            StringSerializer.class.getName())
        .set("spring.kafka.producer.properties[s4.serializer]", Boot.JSON + "Serializer")
        .set("spring.kafka.consumer.key-deserializer", "io.s4sigma.kafka.S4KeyDeserializer")
        .set("spring.kafka.consumer.value-deserializer", ErrorHandlingDeserializer.class.getName())
        .set(
            "spring.kafka.consumer.properties[spring.deserializer.value.delegate.class]",
            S4Deserializer.class.getName())
        .set("spring.kafka.consumer.properties[s4.deserializer]", Boot.JSON + "Deserializer")
        .start(Orders.class)
        .send(GOOD);
    app.store(FORGED, app.sealed(next, LATER.json()));

    assertThat(app.received(1)).containsExactly(GOOD);
    assertThat(app.values(app.deadLetters, 1)).containsExactly(FORGED);
    app.awaitLog("waits at offset 2");
    assertThat(app.values(app.topic, 3).get(0).length)
        .isLessThan(2 * app.sealed(GOOD).length - GOOD.json().length());
  }

  @Test
  void aSerdeByTopicIsWrappedOnlyWhereItIsNotOurs() throws Exception {
    String other = app.topic + "-other";
    app.create(other);
    app.save(new KeyEntry(app.key, true, List.of()));
    app.set("spring.kafka.producer.value-serializer", DelegatingByTopicSerializer.class.getName())
        .set(
            "spring.kafka.producer.properties[spring.kafka.value.serialization.bytopic.config]",
            app.topic + ":" + S4Serializer.class.getName())
        .set(
            "spring.kafka.producer.properties[spring.kafka.value.serialization.bytopic.default]",
            StringSerializer.class.getName())
        .set("spring.kafka.producer.properties[s4.serializer]", StringSerializer.class.getName())
        .set("s4.bind", "none")
        .start();
    app.template().send(app.topic, CARD).get();
    app.template().send(other, CARD).get();

    assertThat(opened(app.values(app.topic, 1).get(0))).isEqualTo(CARD);
    assertThat(opened(app.values(other, 1).get(0))).isEqualTo(CARD);
  }

  @Test
  void aTopicMayBePlainForOneSideAlone() throws Exception {
    String clicks = app.topic + "-clicks";
    app.create(clicks);
    app.set("s4.plain.topics[0]", clicks)
        .set("s4.plain.topics[1]", app.topic)
        .set("spring.kafka.producer.properties[s4.plain.topics]", clicks)
        .start(Orders.class)
        .send(GOOD);
    app.store(new Order("plain", 2).json().getBytes(UTF_8));
    app.template().send(clicks, GOOD).get();

    assertThat(app.received(2)).containsExactly(GOOD, new Order("plain", 2));
    assertThat(Boot.diskContains(clicks, CARD)).isTrue();
    app.assertNoPlaintext();
  }

  @Test
  void aConfigProviderStillSuppliesSettings() throws Exception {
    app.write("key=" + app.key.reveal());
    app.properties.remove("s4.keyring.path");
    app.set("spring.kafka.properties[config.providers]", "file")
        .set(
            "spring.kafka.properties[config.providers.file.class]",
            FileConfigProvider.class.getName())
        .set("s4.key", "\\${file:" + app.keyring + ":key}")
        .start(Orders.class)
        .send(GOOD);

    assertThat(app.received(1)).containsExactly(GOOD);
  }

  @Test
  void namedFieldsAloneAreSealed() throws Exception {
    app.set("s4.fields[0]", "card").start(Orders.class, HandlersIT.Usual.class).send(BAD, GOOD);

    assertThat(app.received(1)).containsExactly(GOOD);
    assertThat(app.values(app.deadLetters, 1)).containsExactly(app.values(app.topic, 2).get(0));
    assertThat(Boot.diskContains(app.topic, "\"cents\":1")).isTrue();
    app.assertNoPlaintext();
  }

  static final class ForeignFactory {
    @Bean
    KafkaTemplate<String, String> foreign() {
      return new KafkaTemplate<>(MockProducer::new);
    }
  }

  static final class BareConsumer {
    @Bean
    KafkaConsumer<String, String> bare() {
      return new KafkaConsumer<>(App.client(), new StringDeserializer(), new StringDeserializer());
    }
  }

  static final class ByType {
    @Bean
    ProducerFactory<String, Object> byType() {
      Map<Class<?>, Serializer<?>> types =
          Map.of(
              String.class,
              new S4Serializer<>(new StringSerializer()),
              byte[].class,
              new ByteArraySerializer());
      return new DefaultKafkaProducerFactory<>(
          App.client(), new StringSerializer(), new DelegatingByTypeSerializer(types));
    }
  }

  @EnableKafkaStreams
  static final class Streams {}

  @ParameterizedTest
  @CsvSource({
    "ForeignFactory, Use a DefaultKafkaProducerFactory",
    "BareConsumer, bean 'bare'",
    "ByType, Take S4Serializer and S4Deserializer out",
    "Streams, default.value.serde"
  })
  void whatCannotBeWrappedIsRefusedWithTheFix(String beans, String fix) throws Exception {
    Class<?> type = Class.forName(WrappingIT.class.getName() + "$" + beans);
    app.set("spring.application.name", app.topic);

    assertThatThrownBy(() -> app.start(type)).rootCause().hasMessageContaining(fix);
  }

  @Test
  void streamsThatNamesOurSerdeGetsTheSettings() {
    app.set("spring.application.name", app.topic)
        .set("spring.kafka.streams.auto-startup", false)
        .set("spring.kafka.streams.properties[default.value.serde]", "io.s4sigma.kafka.S4Serde")
        .start(Streams.class);

    assertThat(app.context.getBean(StreamsBuilderFactoryBean.class).getStreamsConfiguration())
        .containsEntry("s4.keyring.path", app.keyring.toString());
  }

  @EnableKafka
  @Import({S4KafkaConfiguration.class, Inbox.class})
  static final class WithoutBoot {
    @Bean
    static ConcurrentKafkaListenerContainerFactory<String, String> kafkaListenerContainerFactory() {
      return Listeners.own();
    }
  }

  static final class Texts {
    @Autowired Inbox inbox;

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(String text) {
      inbox.values.add(text);
    }
  }

  @Test
  void oneImportDoesTheSameWithoutSpringBoot() {
    app.store(FORGED, app.sealed(GOOD));
    var context = new AnnotationConfigApplicationContext();
    app.context = context;
    context
        .getEnvironment()
        .getPropertySources()
        .addFirst(new MapPropertySource("test", app.properties));
    context.register(WithoutBoot.class, Texts.class);
    context.refresh();

    assertThat(app.received(1)).containsExactly(GOOD.json());
    assertThat(app.values(app.deadLetters, 1)).containsExactly(FORGED);
  }

  @Test
  void aSerializerThatIsSwappedInLaterSendsNothing() {
    var factory =
        (DefaultKafkaProducerFactory<String, Object>) app.start().template().getProducerFactory();
    factory.setValueSerializer((topic, value) -> value.toString().getBytes(UTF_8));

    assertThatThrownBy(() -> app.send(GOOD)).hasMessageContaining("would not be encrypted");
  }

  @Test
  void actuatorShowsNoSecret() {
    SanitizingFunction secrets = app.start().context.getBean("s4Secrets", SanitizingFunction.class);

    assertThat(
            List.of(
                "s4.key",
                "S4_KEYRING",
                "S4_PKCS11_PIN",
                "spring.kafka.properties[s4.key]",
                "s4.kms.vault.token",
                "s4.key.provider.password",
                "s4.keyring.path",
                "s4.kms.vault.token.file"))
        .filteredOn(
            name ->
                "value".equals(secrets.apply(new SanitizableData(null, name, "value")).getValue()))
        .containsExactly("s4.keyring.path", "s4.kms.vault.token.file");
    assertThat(List.of("S4K3-", "S4KR-"))
        .map(prefix -> new SanitizableData(null, "any.name", prefix + "b25l".repeat(10)))
        .map(data -> secrets.apply(data).getValue())
        .containsOnly(SanitizableData.SANITIZED_VALUE);
  }
}
