package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.CARD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.spring.starter.App.Inbox;
import java.lang.ref.WeakReference;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.support.TopicPartitionOffset;

/** What an application's own code makes from the factories that are wrapped. */
@Tag("slow")
class MadeLaterIT extends WithApp {
  @SuppressWarnings("unchecked")
  private ConcurrentMessageListenerContainer<String, Order> container(ContainerProperties of) {
    of.setGroupId(app.topic);
    of.setMessageListener((MessageListener<String, Order>) it -> it.value().charged());
    ConsumerFactory<String, Order> consumers = app.start().context.getBean(ConsumerFactory.class);
    return new ConcurrentMessageListenerContainer<>(consumers, of);
  }

  @Test
  void aContainerThatIsNoBeanIsGuarded() throws Exception {
    byte[] bad = app.sealed(BAD);
    app.store(bad);
    var container = container(new ContainerProperties(app.topic));
    container.start();
    try {
      App.await(() -> app.committed() == 1);
    } finally {
      container.stop();
    }

    app.assertNoPlaintext();
    assertThat(app.values(app.deadLetters, 1)).containsExactly(bad);
  }

  @Test
  void oneThatCannotBeFoundStopsBeforeItReads() throws Exception {
    app.store(app.sealed(BAD));
    var container = container(new ContainerProperties(new TopicPartitionOffset(app.topic, 0)));
    container.start();
    try {
      App.await(() -> app.committed() == 1 || app.log().contains("setApplicationEventPublisher"));
    } finally {
      container.stop();
    }

    app.assertNoPlaintext();
    assertThat(app.committed()).isZero();
  }

  @Test
  void aTemplateThatIsNoBeanLogsNoValue() throws Exception {
    var factory = app.start().template().getProducerFactory();
    var template = new KafkaTemplate<>(factory, Map.of("max.request.size", 100));
    try {
      assertThatThrownBy(() -> template.send(app.topic, CARD)).hasMessageContaining("Send failed");
    } finally {
      template.destroy();
    }

    assertThat(app.log()).contains("Exception thrown when sending");
    app.assertNoPlaintext();
  }

  static final class Borrows {
    @Autowired Inbox inbox;
    final KafkaTemplate<String, Object> template;

    Borrows(ProducerFactory<String, Object> boots) {
      template =
          new KafkaTemplate<>(
              new DefaultKafkaProducerFactory<>(
                  boots.getConfigurationProperties(),
                  boots.getKeySerializer(),
                  boots.getValueSerializer()));
    }

    @Bean
    static ConcurrentKafkaListenerContainerFactory<String, Order> own(
        ConsumerFactory<String, Order> boots) {
      var factory = new ConcurrentKafkaListenerContainerFactory<String, Order>();
      factory.setConsumerFactory(
          new DefaultKafkaConsumerFactory<>(
              boots.getConfigurationProperties(),
              boots.getKeyDeserializer(),
              boots.getValueDeserializer()));
      return factory;
    }

    @KafkaListener(topics = "${orders}", groupId = "${orders}", containerFactory = "own")
    void receive(Order order) {
      inbox.values.add(order);
    }
  }

  @Test
  void aFactoryThatBorrowsAnothersSerdesSealsAndOpensOnce() throws Exception {
    var template = app.start(Borrows.class).context.getBean(Borrows.class).template;
    app.send(GOOD);
    template.send(app.topic, 0, "a", GOOD).get();
    template.getProducerFactory().reset();
    App.await(() -> app.committed() == 2);

    assertThat(app.values(app.topic, 2).get(1)).hasSameSizeAs(app.values(app.topic, 2).get(0));
    assertThat(app.received(0)).containsExactly(GOOD, GOOD);
  }

  @Test
  void aFactoryOfAShortLivedBeanIsLetGo() {
    var copy =
        new WeakReference<>(
            app.start()
                .context
                .getAutowireCapableBeanFactory()
                .initializeBean(
                    app.template().getProducerFactory().copyWithConfigurationOverride(Map.of()),
                    "shortLived"));

    App.await(
        () -> {
          System.gc();
          return copy.get() == null;
        });
  }
}
