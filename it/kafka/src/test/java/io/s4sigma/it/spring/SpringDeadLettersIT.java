package io.s4sigma.it.spring;

import static io.s4sigma.it.support.Reading.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.OutageProvider;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.it.support.TopicReader;
import io.s4sigma.kafka.S4Serializer;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.kafka.autoconfigure.DefaultKafkaProducerFactoryCustomizer;
import org.springframework.context.annotation.Bean;

/**
 * The error handler of release 0.2.0's guide, where the factory or the key provider is in its way.
 */
@Tag("slow")
class SpringDeadLettersIT {
  private static final Order ORDER = new Order("4000", 1);
  private static final byte[] JSON = "{\"card\":\"4000\",\"cents\":1}".getBytes(UTF_8);

  static final class HeldSerializer {
    @Bean
    DefaultKafkaProducerFactoryCustomizer holdAnInstance() {
      return factory -> factory.setValueSerializer(new S4Serializer<>());
    }
  }

  @Test
  void aForgeryStaysAsItIsThoughTheFactoryHoldsOurSerializer() throws Exception {
    try (Shop shop = new Shop(properties -> {}, KafkaErrors.class, HeldSerializer.class)) {
      shop.store(JSON);
      shop.send("a", ORDER);

      assertThat(shop.awaitOrders(1)).containsExactly(ORDER);
      assertThat(TopicReader.stored(shop.deadLetters, 1).get(0).value()).isEqualTo(JSON);
    }
  }

  private static void useProvider(Map<String, Object> properties, TestKeyring keyring) {
    Object[] changes = OutageProvider.settings(keyring);
    for (int i = 0; i < changes.length; i += 2) {
      String name = "spring.kafka.properties[" + changes[i] + "]";
      properties.put(name, changes[i + 1]);
      properties.remove(name, null);
    }
  }

  static final class NoHandler {}

  @ParameterizedTest
  @ValueSource(classes = {KafkaErrors.class, NoHandler.class})
  void aRecordWaitsOutAnOutageWithOrWithoutTheHandler(Class<?> errors) throws Exception {
    try (TestKeyring keyring = new TestKeyring();
        var log = new LogCapture(Level.ERROR, "io.s4sigma.core.wrapping");
        Shop shop = new Shop(properties -> useProvider(properties, keyring), errors)) {
      shop.send("a", ORDER);
      shop.awaitOrders(1);

      AtomicInteger refused = OutageProvider.down(keyring);
      Secret next = Secret.random();
      keyring.add(next);
      shop.store(SessionWriter.unordered(next.toKey()).seal(JSON));
      patiently().until(() -> !log.lines().isEmpty() && refused.get() >= 3);
      OutageProvider.up(keyring);

      assertThat(shop.awaitOrders(2)).containsExactly(ORDER, ORDER);
      assertThat(shop.deadLetterCount()).isZero();
    }
  }
}
