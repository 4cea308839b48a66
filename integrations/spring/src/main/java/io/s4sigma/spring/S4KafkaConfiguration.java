package io.s4sigma.spring;

import io.s4sigma.spring.internal.setup.KafkaBeans;
import io.s4sigma.spring.internal.setup.OpenKeys;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/**
 * Encrypts the values of every producer and consumer that Spring Kafka makes, and keeps plaintext
 * out of dead letters and logs. A record that cannot be read waits, or becomes a dead letter as it
 * was received. The {@code s4.} settings come from Spring's environment.
 *
 * <p>The Spring Boot starter has it already. Without that, name it in {@code @Import}.
 */
@Configuration(proxyBeanMethods = false)
public final class S4KafkaConfiguration {
  S4KafkaConfiguration() {}

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static OpenKeys s4OpenKeys() {
    return new OpenKeys();
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static KafkaBeans s4KafkaBeans(ConfigurableApplicationContext context, OpenKeys keys) {
    return new KafkaBeans(context, keys);
  }
}
