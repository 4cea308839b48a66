package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static io.s4sigma.it.spring.starter.Order.LATER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.it.spring.starter.App.Orders;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.retrytopic.RetryTopicConfiguration;
import org.springframework.kafka.retrytopic.RetryTopicConfigurationBuilder;
import org.springframework.kafka.support.KafkaHeaders;
import org.springframework.kafka.support.KafkaNull;
import org.springframework.messaging.Message;
import org.springframework.messaging.handler.annotation.Headers;
import org.springframework.messaging.handler.annotation.SendTo;
import org.springframework.messaging.support.MessageBuilder;

/** What Spring makes of a person's record stays erasable: dead letters, retries and replies. */
@Tag("slow")
class PersonalCopiesIT extends WithPeople {
  @ParameterizedTest
  @ValueSource(strings = {"", "header:customer"})
  void aDeadLetterNeedsNoPersonAndIsErasedWithItsRecord(String person) throws Exception {
    write(alice(BAD));
    if (!person.isEmpty()) {
      app.set("s4.person", person);
    }
    app.start(Orders.class, HandlersIT.Usual.class);

    assertThat(app.values(app.deadLetters, 1)).containsExactly(app.values(app.topic, 1).get(0));
    assertThatThrownBy(() -> app.send(GOOD))
        .hasMessageContainingAll(person.isEmpty() ? "misconfigured" : "no-person", "s4.person");
    erase(ALICE);
    assertThat(opened(app.deadLetters, 1)).containsExactly("erased");
  }

  static final class SlowRetries {
    @Bean
    RetryTopicConfiguration retries(KafkaTemplate<?, ?> template) {
      return RetryTopicConfigurationBuilder.newInstance()
          .maxAttempts(2)
          .fixedBackOff(600_000)
          .autoCreateTopicsWith(2, (short) 1)
          .create(template);
    }
  }

  @Test
  void aRecordThatIsErasedWhileItWaitsInARetryTopicIsPassedOver() throws Exception {
    write(alice(BAD));
    app.start(Orders.class, SlowRetries.class);
    var retries =
        app.context.getBean(KafkaListenerEndpointRegistry.class).getListenerContainers().stream()
            .filter(it -> String.valueOf(it.getListenerId()).contains("-retry"))
            .findFirst()
            .orElseThrow();
    String[] topics = Objects.requireNonNull(retries.getContainerProperties().getTopics());
    var waiting = new TopicPartition(topics[0], 0);
    App.await(() -> retries.isPartitionPaused(waiting));
    erase(ALICE);
    retries.resumePartition(waiting);

    App.await(() -> app.committed(waiting.topic()) == 1);
    assertThat(opened(waiting.topic(), 1)).containsExactly("erased");
    assertPassedOver(1);
  }

  static final class Replying {
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    @SendTo("${orders}-out")
    Object receive(Order order) {
      return order.equals(LATER) ? List.of(order) : order; // Spring gives a list's items no key.
    }
  }

  @Test
  void aReplyIsSealedForItsRequestsPersonOrRefused() throws Exception {
    String out = app.topic + "-out";
    app.create(out);
    write(alice(GOOD), alice(LATER), bob(GOOD));
    app.set("s4.person", "key").start(Replying.class, HandlersIT.Usual.class);
    awaitCommitted(3);

    assertThat(opened(app.deadLetters, 1)).containsExactly(LATER.json());
    assertThat(app.log()).contains("no-person");
    assertThat(opened(out, 2)).containsExactly(GOOD.json(), GOOD.json());
    erase(ALICE);
    assertThat(opened(out, 2)).containsExactlyInAnyOrder("erased", GOOD.json());
  }

  static final class Forwarding {
    @Autowired KafkaTemplate<String, Object> template;

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void forward(Message<Order> in) {
      String out = in.getHeaders().get(KafkaHeaders.RECEIVED_TOPIC) + "-out";
      template
          .send(MessageBuilder.fromMessage(in).setHeader(KafkaHeaders.TOPIC, out).build())
          .join();
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Replying.class, Forwarding.class})
  void aReplyOrACopyWaitsIfOnlyTheConsumerHasTheStore(Class<?> listener) throws Exception {
    app.create(app.topic + "-out");
    write(alice(GOOD));
    app.properties.remove("s4.person.store");
    app.set("spring.kafka.consumer.properties[s4.person.store]", store).start(listener);
    app.awaitLog("not at fault");

    assertThat(app.log()).contains("could not be erased");
    assertThat(app.stored(app.topic + "-out", 0)).isEmpty();
    assertThat(app.committed()).isZero();
  }

  static final class Phones {
    @Autowired Inbox inbox;

    @KafkaListener(topics = "${orders}", groupId = "${orders}", autoStartup = "false")
    void receive(ConsumerRecord<String, Order> record, @Headers Map<String, Object> headers) {
      inbox.values.add(Arrays.<@Nullable Object>asList(record.value(), headers.get("phone")));
    }
  }

  private Message<Object> message(Object customer, Object payload) {
    return MessageBuilder.withPayload(payload)
        .setHeader(KafkaHeaders.TOPIC, app.topic)
        .setHeader(KafkaHeaders.PARTITION, 0)
        .setHeader(KafkaHeaders.KEY, "a")
        .setHeader("customer", customer)
        .setHeader("phone", "+44-20-7946-0958")
        .build();
  }

  @Test
  void aMessageNamesItsPersonWithoutQuotesAndItsTombstoneOutlastsThem() throws Exception {
    app.set("s4.person", "header:customer").set("s4.headers", "phone").start(Phones.class);
    app.template().send(message(7L, GOOD)).get();
    app.template().send(message("7", KafkaNull.INSTANCE)).get();
    app.template().send(message(BOB, LATER)).get();
    assertThatThrownBy(() -> app.template().send(message(new UUID(1, 2), GOOD)))
        .hasMessageContainingAll("no-person", "as JSON");
    erase("7");
    startListeners();

    assertThat(app.received(2))
        .containsExactly(Arrays.asList(null, null), List.of(LATER, "+44-20-7946-0958"));
    assertPassedOver(1);
  }
}
