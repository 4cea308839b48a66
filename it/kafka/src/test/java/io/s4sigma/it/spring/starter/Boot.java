package io.s4sigma.it.spring.starter;

import io.s4sigma.it.support.TestKafka;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.kafka.support.converter.RecordMessageConverter;
import org.springframework.kafka.support.converter.StringJacksonJsonMessageConverter;

/** What the starter's tests need of Spring Boot 4, and their broker. */
final class Boot {
  static final String JSON = "org.springframework.kafka.support.serializer.JacksonJson";

  private Boot() {}

  static RecordMessageConverter jsonConverter() {
    return new StringJacksonJsonMessageConverter();
  }

  static String bootstrapServers() {
    return TestKafka.bootstrapServers();
  }

  static boolean diskContains(String topic, String marker) {
    return TestKafka.diskContains(topic, marker);
  }

  static String health(ApplicationContext context) {
    return String.valueOf(context.getBean("s4HealthIndicator", HealthIndicator.class).health());
  }
}
