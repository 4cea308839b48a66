package io.s4sigma.spring.internal.setup;

import java.util.Properties;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.ContainerProperties;

/** Changes the consumer settings that one container has of its own. */
final class Overrides {
  private Overrides() {}

  /** In a copy, as a listener's containers share theirs. */
  static void set(AbstractMessageListenerContainer<?, ?> container, String name, String value) {
    ContainerProperties properties = container.getContainerProperties();
    Properties own = (Properties) properties.getKafkaConsumerProperties().clone();
    own.setProperty(name, value);
    properties.setKafkaConsumerProperties(own);
  }
}
