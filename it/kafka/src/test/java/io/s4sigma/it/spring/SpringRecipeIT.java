package io.s4sigma.it.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TopicReader;
import io.s4sigma.kafka.S4Deserializer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The properties and the pasted class of release 0.2.0's guide, without the starter. */
@Tag("slow")
class SpringRecipeIT {
  private static final String CARD = "4000-0000-0000-0002";
  private static final Order ORDER = new Order(CARD, 1250);

  private final Shop shop = new Shop(properties -> {}, KafkaErrors.class);

  @AfterEach
  void stop() throws Exception {
    shop.close();
  }

  @Test
  void ordersArriveInOrderedSessionsAndTheBrokerSeesNeitherValueNorType() throws Exception {
    for (String key : new String[] {"a", "b", "c", "d", null}) {
      shop.send(key, ORDER);
    }

    assertThat(shop.awaitOrders(5)).containsOnly(ORDER);
    List<ConsumerRecord<String, byte[]>> stored = TopicReader.stored(shop.topic, 5);
    assertThat(stored).extracting(ConsumerRecord::partition).contains(0, 1);
    assertThat(stored)
        .allSatisfy(
            record -> {
              Header header = Header.parse(record.value());
              assertThat(header.has(Layout.ORDERED)).isTrue();
              assertThat(header.sequence()).isEqualTo(record.offset());
              assertThat(record.headers()).isEmpty();
            });
    assertThat(TestKafka.diskContains(shop.topic, CARD)).isFalse();
  }

  @Test
  void aTypeHeaderDoesNotChooseTheClass() throws Exception {
    var record = new ProducerRecord<String, Object>(shop.topic, "a", ORDER);
    record.headers().add("__TypeId__", "java.lang.Object".getBytes(UTF_8));
    shop.template().send(record).get();

    assertThat(shop.awaitOrders(1)).containsExactly(ORDER);
  }

  @Test
  void anOrderThatTheListenerRejectsIsEncryptedInTheDeadLetterTopic() throws Exception {
    shop.send("a", new Order(CARD, -1));

    Map<String, Object> reader = new HashMap<>();
    reader.put("value.deserializer", S4Deserializer.class);
    reader.put("s4.deserializer", StringDeserializer.class);
    reader.put("s4.keyring.path", shop.keyring.path().toString());
    assertThat(TopicReader.read(shop.deadLetters, 1, reader).get(0).value())
        .isEqualTo("{\"card\":\"" + CARD + "\",\"cents\":-1}");
    assertThat(TestKafka.diskContains(shop.deadLetters, CARD)).isFalse();
  }

  @Test
  void aDamagedRecordGoesToTheDeadLetterTopicAsItIsAndTheListenerReadsOn() throws Exception {
    shop.send("a", ORDER);
    byte[] damaged = TopicReader.stored(shop.topic, 1).get(0).value();
    damaged[damaged.length - 1] ^= 1;
    shop.store(damaged);
    shop.send("a", new Order(CARD, 2));

    assertThat(shop.awaitOrders(2)).containsExactly(ORDER, new Order(CARD, 2));
    assertThat(TopicReader.stored(shop.deadLetters, 1))
        .singleElement()
        .satisfies(letter -> assertThat(letter.value()).isEqualTo(damaged));
  }

  @Test
  void aReplayIsCountedBehindErrorHandlingDeserializer() throws Exception {
    shop.send("a", ORDER);
    shop.store(TopicReader.stored(shop.topic, 1).get(0).value());

    shop.awaitOrders(2);
    assertThat(shop.keyring.total("replays")).isOne();
  }

  @Test
  void aFailedSendIsLoggedWithoutItsValue() {
    assertThat(shop.logOfAFailedSend(CARD)).contains(shop.topic).doesNotContain(CARD);
  }
}
