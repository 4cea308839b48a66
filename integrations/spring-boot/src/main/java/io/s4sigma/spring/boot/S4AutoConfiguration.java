package io.s4sigma.spring.boot;

import io.micrometer.core.instrument.binder.MeterBinder;
import io.s4sigma.spring.S4KafkaConfiguration;
import io.s4sigma.spring.internal.setup.OpenKeys;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** Encrypts the application's Kafka values. It has no condition, so that it never fails open. */
@AutoConfiguration
@Import(S4KafkaConfiguration.class)
public final class S4AutoConfiguration {
  S4AutoConfiguration() {}

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterBinder.class)
  static class WithMicrometer {
    @Bean
    MeterBinder s4Metrics(OpenKeys keys) {
      return new KeyMetrics(keys);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(SanitizingFunction.class)
  static class WithActuator {
    @Bean
    SanitizingFunction s4Secrets() {
      return data ->
          Secrets.isOne(data.getKey(), data.getValue()) ? data.withSanitizedValue() : data;
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(HealthIndicator.class)
  @ConditionalOnProperty(name = "management.health.s4.enabled", matchIfMissing = true)
  static class WithHealth {
    @Bean
    HealthIndicator s4HealthIndicator(OpenKeys keys) {
      return () -> {
        KeyState state = KeyState.of(keys);
        return (state.up() ? Health.up() : Health.down()).withDetails(state.details()).build();
      };
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(org.springframework.boot.actuate.health.HealthIndicator.class)
  @ConditionalOnProperty(name = "management.health.s4.enabled", matchIfMissing = true)
  static class WithHealthOfBoot3 {
    @Bean
    org.springframework.boot.actuate.health.HealthIndicator s4HealthIndicator(OpenKeys keys) {
      return () -> {
        KeyState state = KeyState.of(keys);
        return org.springframework.boot.actuate.health.Health.status(state.up() ? "UP" : "DOWN")
            .withDetails(state.details())
            .build();
      };
    }
  }
}
