package io.s4sigma.it.spring.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4Serializer;
import java.util.Map;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.core.reactive.ReactiveKafkaProducerTemplate;
import reactor.kafka.sender.SenderOptions;

/** Only Spring Boot 3 has reactive templates. */
class ReactiveIT extends WithApp {
  static final class Reactive {
    @Bean
    ReactiveKafkaProducerTemplate<String, String> reactive(@Value("${writer}") String writer) {
      Map<String, Object> settings = App.client();
      settings.put("value.serializer", writer);
      return new ReactiveKafkaProducerTemplate<>(SenderOptions.<String, String>create(settings));
    }
  }

  @Test
  void aTemplateIsRefusedUnlessItNamesOurSerializer() {
    app.set("writer", StringSerializer.class.getName());
    assertThatThrownBy(() -> app.start(Reactive.class))
        .rootCause()
        .hasMessageContainingAll("bean 'reactive'", "S4Serializer");

    app.set("writer", S4Serializer.class.getName());
    assertThat(app.start(Reactive.class).context.isRunning()).isTrue();
  }
}
