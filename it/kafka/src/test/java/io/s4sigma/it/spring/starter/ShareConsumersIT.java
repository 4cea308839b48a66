package io.s4sigma.it.spring.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4Deserializer;
import java.util.Map;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.core.DefaultShareConsumerFactory;

/** Only Spring Boot 4 has them. */
@Tag("slow")
class ShareConsumersIT extends WithApp {
  static final class Shares {
    @Bean
    DefaultShareConsumerFactory<String, String> shares(@Value("${reader}") String reader) {
      Map<String, Object> settings = App.client();
      settings.put("value.deserializer", reader);
      return new DefaultShareConsumerFactory<>(settings);
    }
  }

  @Test
  void aFactoryIsRefusedUnlessItNamesOurDeserializer() {
    app.set("reader", StringDeserializer.class.getName());
    assertThatThrownBy(() -> app.start(Shares.class))
        .rootCause()
        .hasMessageContainingAll("bean 'shares'", "S4Deserializer");

    app.set("reader", S4Deserializer.class.getName());
    assertThat(app.start(Shares.class).context.isRunning()).isTrue();
  }
}
