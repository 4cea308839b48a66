package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import org.apache.kafka.clients.producer.Producer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

class KafkaVersionTest {
  @Test
  @EnabledIfSystemProperty(named = "kafka.runtime", matches = ".+")
  void theTestsRunOnTheClientThatWasAskedFor() throws IOException {
    Properties build = new Properties();
    try (InputStream in = Producer.class.getResourceAsStream("/kafka/kafka-version.properties")) {
      build.load(in);
    }

    assertThat(build.getProperty("version")).isEqualTo(System.getProperty("kafka.runtime"));
  }
}
