package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Beside which value serdes the interceptors start. */
class DelegationTest {
  @RegisterExtension final Clients clients = new Clients();

  public static class Unaware implements Serializer<byte[]>, Deserializer<byte[]> {
    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {}

    @Override
    public byte[] serialize(String topic, byte[] data) {
      return data;
    }

    @Override
    public byte[] deserialize(String topic, byte[] data) {
      return data;
    }

    @Override
    public void close() {}
  }

  public static final class Delegating extends Unaware {
    private S4Serde<String> ours;

    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {
      ours = new S4Serde<>();
      ours.configure(configs, isKey);
    }

    @Override
    public void close() {
      ours.close();
    }
  }

  static Object[] plainSerializers() {
    return new Object[] {
      StringSerializer.class,
      Unaware.class,
      Unaware.class.getName(),
      "io.confluent.kafka.serializers.KafkaAvroSerializer",
      "io.s4sigma.fields.S4FieldSerializer"
    };
  }

  static Object[] plainDeserializers() {
    return new Object[] {
      StringDeserializer.class, ByteArrayDeserializer.class.getName(), Unaware.class.getName()
    };
  }

  @ParameterizedTest
  @MethodSource("plainSerializers")
  void aProducerThatWouldSendPlaintextIsRefused(Object serializer) {
    clients.serializer(); // Another client's is no sign.

    assertThatThrownBy(() -> produce(serializer))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("would send plaintext");
  }

  @ParameterizedTest
  @MethodSource("plainDeserializers")
  void aConsumerThatWouldHandOutCiphertextIsRefused(Object deserializer) {
    clients.deserializer();

    assertThatThrownBy(() -> consume("value.deserializer", deserializer))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("would hand out ciphertext");
    assertThatThrownBy(
            () ->
                consume(
                    "value.deserializer",
                    "org.springframework.kafka.support.serializer.ErrorHandlingDeserializer",
                    "spring.deserializer.value.delegate.class",
                    deserializer))
        .hasMessageContaining("would hand out ciphertext");
  }

  @Test
  void soIsOneWhoseTwoSettingsAreSwapped() {
    var swapped =
        clients.settings(
            "value.serializer",
            Unaware.class.getName(),
            "s4.serializer",
            S4Serializer.class.getName());

    assertThatThrownBy(() -> new S4ProducerInterceptor<>().configure(swapped))
        .hasMessageContaining("would send plaintext");
  }

  @Test
  void oneThatDelegatesIsNot() {
    assertThatCode(() -> produce(Delegating.class.getName())).doesNotThrowAnyException();
    assertThatCode(() -> consume("value.deserializer", Delegating.class.getName()))
        .doesNotThrowAnyException();
  }

  @Test
  void anInstanceMayHoldOneOfOurs() {
    var ours = clients.serializer();
    Serializer<String> byTopic = (topic, data) -> ours.serialize(topic, data);

    assertThatCode(() -> produce(byTopic.getClass())).doesNotThrowAnyException();
  }

  private void produce(Object serializer) {
    clients
        .closing(new S4ProducerInterceptor<>())
        .configure(clients.settings("value.serializer", serializer));
  }

  private void consume(Object... pairs) {
    clients.closing(new S4ConsumerInterceptor<>()).configure(clients.settings(pairs));
  }
}
