package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.it.spring.starter.App.Orders;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.DltHandler;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.annotation.RetryableTopic;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.retrytopic.RetryTopicConfiguration;
import org.springframework.kafka.retrytopic.RetryTopicConfigurationBuilder;
import org.springframework.kafka.support.KafkaHeaders;
import org.springframework.messaging.handler.annotation.Headers;

@Tag("slow")
class RetryTopicsIT extends WithApp {
  static final class Annotated {
    @Autowired Inbox inbox;

    @RetryableTopic(attempts = "2", numPartitions = "2")
    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(Order order) {
      inbox.values.add(order.charged());
    }

    @DltHandler
    void dead(Order order, @Headers Map<String, Object> headers) {
      inbox.values.add(List.of(order, headers.containsKey(KafkaHeaders.EXCEPTION_MESSAGE)));
    }
  }

  @Test
  void retriesAndDeadLettersOpenUnderAKeyThatOnlyReadsTheMainTopic() throws Exception {
    byte[] bad = app.sealed(BAD);
    app.store(FORGED, bad, app.sealed(GOOD));
    app.save(new KeyEntry(app.key, false, List.of(app.topic)));
    app.start(Annotated.class);

    assertThat(app.received(2)).containsExactly(GOOD, List.of(BAD, true));
    assertThat(app.values(app.topic + "-retry", 1)).containsExactly(bad);
    assertThat(app.values(app.deadLetters, 2)).containsExactly(FORGED, bad);
    assertThat(app.log()).contains("stays in its dead-letter topic");
    assertThat(app.admin.listTopics().names().get()).doesNotContain(app.deadLetters + "-dlt");
    app.assertNoPlaintext(app.topic + "-retry");
  }

  static final class OwnNames {
    @Bean
    RetryTopicConfiguration retries(KafkaTemplate<?, ?> template) {
      return RetryTopicConfigurationBuilder.newInstance()
          .maxAttempts(2)
          .fixedBackOff(10)
          .retryTopicSuffix("_again")
          .dltSuffix("_dead")
          .autoCreateTopicsWith(2, (short) 1)
          .create(template);
    }
  }

  @Test
  void topicsOfOtherNamesOpenTooEvenForAReaderThatRequiresBinding() throws Exception {
    app.set("s4.bind", "topic,key").start(Orders.class, OwnNames.class).send(BAD);
    byte[] bad = app.values(app.topic, 1).get(0);

    assertThat(app.values(app.topic + "_dead", 1)).containsExactly(bad);
    app.awaitLog("Received message in dlt listener");
    assertThat(app.log()).doesNotContain("not-authentic", "unknown-key");
    app.assertNoPlaintext(
        app.admin.listTopics().names().get().stream()
            .filter(name -> name.startsWith(app.topic + "_"))
            .toArray(String[]::new));
  }

  @Test
  void thoseOfAPlainTopicMustBeNamedPlain() throws Exception {
    app.set("s4.plain.topics", app.topic);
    assertThatThrownBy(() -> app.start(Annotated.class))
        .rootCause()
        .hasMessageContainingAll(app.topic + "-", "s4.plain.topics");

    app.store(BAD.json().getBytes(UTF_8));
    app.set("s4.plain.topics", app.topic + "," + app.topic + "-*").start(Annotated.class);
    assertThat(app.received(1)).containsExactly(List.of(BAD, true));
  }
}
