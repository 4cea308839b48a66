package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4Serializer;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

/** A producer without our interceptor is given our serializer for its record keys. */
class SealedKeysIT {
  @Test
  void everyRecordWithAKeyIsRefusedAndTheOthersAreSent() throws Exception {
    String topic = TestKafka.newTopic("sealed-keys", 1);
    Serializer<String> sealed =
        new S4Serializer<>(new StringSerializer(), Map.of("s4.key", Secret.random().reveal()));
    try (Producer<String, String> producer =
        new KafkaProducer<>(TestKafka.clientSettings(), sealed, sealed)) {
      for (int i = 0; i < 50; i++) {
        producer.send(new ProducerRecord<>(topic, "value")).get();
        assertThatThrownBy(() -> producer.send(new ProducerRecord<>(topic, "key", "value")))
            .isInstanceOf(S4SerializationException.class)
            .hasMessageContaining("is being used for record keys");
      }
    }
    assertThat(Log.read(topic)).hasSize(50).allMatch(record -> record.key() == null);
  }
}
