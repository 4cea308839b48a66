package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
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
    // The zstd-jni is the one that comes with it, as a user has it.
    String zstd = Map.of("3.4.1", "1.5.2-1", "3.9.2", "1.5.6-4").get(build.getProperty("version"));
    if (zstd != null) {
      assertThat(Producer.class.getResource("/com/github/luben/zstd/Zstd.class").toString())
          .contains("zstd-jni-" + zstd + ".jar");
    }
  }
}
