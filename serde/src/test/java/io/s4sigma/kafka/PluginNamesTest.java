package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.internal.PluginNames;
import org.junit.jupiter.api.Test;

class PluginNamesTest {
  @Test
  void theyAreTheNamesOfThePlugins() {
    assertThat(PluginNames.PRODUCER_INTERCEPTOR).isEqualTo(S4ProducerInterceptor.class.getName());
    assertThat(PluginNames.CONSUMER_INTERCEPTOR).isEqualTo(S4ConsumerInterceptor.class.getName());
    assertThat(PluginNames.SERIALIZER).isEqualTo(S4Serializer.class.getName());
    assertThat(PluginNames.KEY_SERIALIZER).isEqualTo(S4KeySerializer.class.getName());
    assertThat(PluginNames.KEY_DESERIALIZER).isEqualTo(S4KeyDeserializer.class.getName());
  }
}
