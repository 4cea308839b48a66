package io.s4sigma.it.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TopicReader;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.retrytopic.RetryTopicConfiguration;
import org.springframework.kafka.retrytopic.RetryTopicConfigurationBuilder;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.util.backoff.FixedBackOff;

/** What happens with our serdes alone, and neither the starter nor a handler of ours. */
@Tag("slow")
class SpringPitfallsIT {
  private static final String CARD = "4000-0000-0000-0002";

  static final class UsualErrors {
    @Bean
    DefaultErrorHandler errorHandler(KafkaTemplate<?, ?> template) {
      return new DefaultErrorHandler(
          new DeadLetterPublishingRecoverer(template), new FixedBackOff(0, 0));
    }
  }

  @Test
  void aKeySerializerWithoutOurWrapperLeavesKeyedRecordsUnordered() throws Exception {
    try (Shop shop =
        new Shop(properties -> properties.remove("spring.kafka.producer.key-serializer"))) {
      shop.send("a", new Order(CARD, 1));

      Header header = Header.parse(TopicReader.stored(shop.topic, 1).get(0).value());
      assertThat(header.has(Layout.ORDERED)).isFalse();
    }
  }

  @Test
  void aKeySerializerThatIsNamedAsTextNeedsNoWrapper() throws Exception {
    try (Shop shop =
        new Shop(
            properties ->
                properties.put(
                    "spring.kafka.producer.properties[key.serializer]",
                    StringSerializer.class.getName()))) {
      shop.send("a", new Order(CARD, 1));

      Header header = Header.parse(TopicReader.stored(shop.topic, 1).get(0).value());
      assertThat(header.has(Layout.ORDERED)).isTrue();
    }
  }

  static final class RetryTopics {
    @Bean
    RetryTopicConfiguration retryTopics(KafkaTemplate<?, ?> template) {
      return RetryTopicConfigurationBuilder.newInstance()
          .maxAttempts(1)
          .doNotAutoCreateRetryTopics()
          .create(template);
    }

    @Bean
    TaskScheduler scheduler() {
      return new ThreadPoolTaskScheduler();
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {UsualErrors.class, RetryTopics.class})
  void aRecovererThatWouldEncryptAForgeryIsRefused(Class<?> errors) throws Exception {
    try (var log = new LogCapture(Level.ERROR, "org.springframework.kafka");
        Shop shop = new Shop(properties -> {}, errors)) {
      shop.store("forged".getBytes(UTF_8));

      Reading.patiently().until(() -> log.lines().toString().contains("may be forged"));
      assertThat(shop.deadLetterCount()).isZero();
    }
  }

  @Test
  void springsDefaultsPutTheValueInDeadLetterHeadersAndInTheLog() throws Exception {
    try (Shop shop = new Shop(properties -> {}, UsualErrors.class)) {
      shop.send("a", new Order(CARD, -1));

      assertThat(TopicReader.stored(shop.deadLetters, 1)).hasSize(1);
      assertThat(TestKafka.diskContains(shop.deadLetters, CARD)).isTrue();
      assertThat(shop.logOfAFailedSend(CARD)).contains(CARD);
    }
  }
}
