package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.it.spring.starter.App.Inbox;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.DltHandler;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.annotation.RetryableTopic;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.RecordInterceptor;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;
import org.springframework.util.backoff.FixedBackOff;

/** A failed record keeps its key and its named headers as they were stored. */
public class HiddenDeadLettersIT extends WithHiddenKeys {
  /** It does all that it can to give the key and the header away. */
  private static void fail(ConsumerRecord<String, Order> record) {
    String phone = header(record, HEADER);
    record.headers().add(HEADER, phone.getBytes(UTF_8));
    throw new IllegalStateException("cannot call " + record.key() + " on " + phone);
  }

  static final class Failing {
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(ConsumerRecord<String, Order> record) {
      fail(record);
    }
  }

  static final class OwnTopic {
    @Bean
    DefaultErrorHandler handler(KafkaTemplate<?, ?> template) {
      return new DefaultErrorHandler(
          new DeadLetterPublishingRecoverer(
              template, (record, failure) -> new TopicPartition(record.topic() + "_failed", -1)),
          new FixedBackOff(0, 0));
    }
  }

  static final class ByHand {
    @Bean
    DefaultErrorHandler handler(KafkaTemplate<Object, Object> template) {
      return new DefaultErrorHandler(
          (it, failure) ->
              template
                  .send(
                      new ProducerRecord<>(
                          it.topic() + "_failed", null, it.key(), it.value(), it.headers()))
                  .join(),
          new FixedBackOff(0, 0));
    }
  }

  private void failTwoInto(String topic, Class<?>... beans) throws Exception {
    app.set("s4.bind", "topic,key")
        .set("s4.topic.aliases", topic + "=" + app.topic)
        .set("read", topic)
        .start(beans);

    send(app.topic, BAD);
    send(app.topic, null);

    assertThat(bytesIn(topic, 2)).isEqualTo(bytesIn(app.topic, 2));
    assertThat(app.received(2)).containsExactly(opened(BAD), opened(null));
    assertHidden(app.topic, topic);
  }

  @Test
  void aRecoverersTopicOfAnyNameGetsThemAndOpensThem() throws Exception {
    app.create(app.topic + "_failed");
    failTwoInto(app.topic + "_failed", Failing.class, OwnTopic.class, Records.class);
  }

  @Test
  @Tag("slow")
  void soDoesThePlainTopicOfAHandlerThatSendsThemItself() throws Exception {
    app.create(app.topic + "_failed");
    app.set("s4.plain.topics", app.topic + "_failed");
    failTwoInto(app.topic + "_failed", Failing.class, ByHand.class, Records.class);
  }

  @Test
  @Tag("slow")
  void soDoesTheDefaultTopic() throws Exception {
    failTwoInto(app.deadLetters, Failing.class, Records.class);
  }

  static final class Retried {
    @Autowired Inbox inbox;

    @RetryableTopic(
        attempts = "2",
        numPartitions = "2",
        retryTopicSuffix = "${retry}",
        dltTopicSuffix = "${dead}")
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(ConsumerRecord<String, Order> record) {
      fail(record);
    }

    @DltHandler
    void dead(ConsumerRecord<String, Order> record) {
      inbox.values.add(Arrays.asList(record.key(), header(record, HEADER), record.value()));
    }
  }

  @ParameterizedTest
  @Tag("slow")
  @CsvSource({"-retry, -dlt, ''", "_again, _dead, card"})
  void soDoRetryTopics(String retry, String dead, String fields) throws Exception {
    app.set("s4.bind", "key").set("s4.fields", fields);
    app.set("retry", retry).set("dead", dead).start(Retried.class);

    send(app.topic, BAD);
    send(app.topic, null);

    assertThat(app.received(2)).containsExactly(opened(BAD), opened(null));
    assertThat(bytesIn(app.topic + retry, 2))
        .isEqualTo(bytesIn(app.topic + dead, 2))
        .isEqualTo(bytesIn(app.topic, 2));
    assertHidden(app.topic, app.topic + retry, app.topic + dead);
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(booleans = {false, true})
  void aTopicWithASecretGetsNoClearKey(boolean ownRecoverer) throws Exception {
    String failed = ownRecoverer ? app.topic + "_failed" : app.deadLetters;
    app.create(app.topic + "_failed");
    hideKeysOf(failed);
    app.start(Failing.class, ownRecoverer ? OwnTopic.class : Inbox.class);

    send(app.topic, BAD);

    app.awaitLog("a record-key secret that the record's own topic lacks");
    assertThat(app.stored(failed, 0)).isEmpty();
  }

  static final class Alerting {
    @Bean
    DefaultErrorHandler handler(KafkaTemplate<Object, Object> template) {
      return new DefaultErrorHandler(
          (it, failure) -> template.send(it.topic() + "_failed", it.key(), GOOD).join(),
          new FixedBackOff(0, 0));
    }
  }

  @Test
  @Tag("slow")
  void aHandlersOwnRecordDoesNotTakeAHiddenKeyToATopicWithoutASecret() throws Exception {
    String alerts = app.topic + "_failed";
    app.create(alerts);
    app.start(Failing.class, Alerting.class);

    send(app.topic, BAD);

    app.awaitLog("An error handler is sending a failed record's key");
    assertThat(app.stored(alerts, 0)).isEmpty();
  }

  static final class Stripping {
    @Bean
    RecordInterceptor<Object, Object> withoutOurHeader() {
      return (record, consumer) -> {
        record.headers().remove("s4.received");
        return record;
      };
    }
  }

  @Test
  @Tag("slow")
  void aRecordThatHasLostOurHeaderGivesNoKeyAway() throws Exception {
    String failed = app.topic + "_failed";
    app.create(failed);
    app.start(App.Orders.class, OwnTopic.class, Stripping.class);

    send(app.topic, BAD);

    app.awaitLog("so its record key would be sent in the clear");
    assertThat(app.stored(failed, 0)).isEmpty();
  }

  /** It quotes the keys that it does not take. */
  public static final class Picky implements Deserializer<String> {
    @Override
    public String deserialize(String topic, byte[] data) {
      String key = new String(data, UTF_8);
      if (!key.equals(EMAIL)) {
        throw new IllegalArgumentException("no address: " + key);
      }
      return key;
    }
  }

  @Test
  @Tag("slow")
  void whatCannotBeReadIsADeadLetterAndWhatMayBeGoodWaits() throws Exception {
    app.set("spring.kafka.consumer.key-deserializer", ErrorHandlingDeserializer.class.getName())
        .set(
            "spring.kafka.consumer.properties[spring.deserializer.key.delegate.class]",
            Picky.class.getName())
        .start(Records.class);
    var unparsed = new ProducerRecord<String, Object>(app.topic, 0, "<" + EMAIL, GOOD);
    unparsed.headers().add(HEADER, PHONE.getBytes(UTF_8));
    app.template().send(unparsed).get();
    byte[] email = EMAIL.getBytes(UTF_8);
    store("clear".getBytes(UTF_8), null);
    store(secret.cipher().hide(email), FORGED);
    List<String> unreadable = bytesIn(app.topic, 3);
    store(RecordKeySecret.random(List.of("other")).cipher().hide(email), null);

    app.awaitLog(app.topic + "-0 waits at offset 3");
    assertThat(bytesIn(app.deadLetters, 3)).isEqualTo(unreadable);
    assertThat(app.received(0)).isEmpty();
    assertHidden(app.topic, app.deadLetters);
  }

  /** A tombstone, as anyone with access to the broker can write it. */
  private void store(byte[] key, byte[] header) throws Exception {
    var bytes = new ByteArraySerializer();
    try (var producer = new KafkaProducer<>(App.client(), bytes, bytes)) {
      var record = new ProducerRecord<byte[], byte[]>(app.topic, 0, key, null);
      record.headers().add(HEADER, header);
      producer.send(record).get();
    }
  }
}
