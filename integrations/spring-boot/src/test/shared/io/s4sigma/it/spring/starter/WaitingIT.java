package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.GOOD;
import static io.s4sigma.it.spring.starter.Order.LATER;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.it.spring.starter.App.Orders;
import io.s4sigma.kafka.S4KeyProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.core.KafkaTemplate;

/** Records that may be good. */
@Tag("slow")
class WaitingIT extends WithApp {
  /** Gives the file's text, and is down while that is empty. */
  public static final class Provider implements S4KeyProvider {
    private Path path;

    @Override
    public void configure(Map<String, ?> settings) {
      path = Path.of(settings.get("path").toString());
    }

    @Override
    public String keyring() throws IOException {
      String text = Files.readString(path);
      if (text.isEmpty()) {
        throw new IOException("down");
      }
      return text;
    }
  }

  @Test
  void anOutageOutlastsThePollIntervalWithoutARebalanceAndShowsInHealth() throws Exception {
    app.store(app.sealed(GOOD), app.sealed(LATER));
    app.write("");
    app.properties.remove("s4.keyring.path");
    app.set("s4.key.provider", Provider.class.getName())
        .set("s4.key.provider.path", app.keyring.toString())
        .set("spring.kafka.consumer.properties[max.poll.interval.ms]", "2000")
        .start(Orders.class);
    var failures =
        app.context
            .getBean(MeterRegistry.class)
            .get("s4.failures")
            .tag("reason", "keys-unavailable")
            .functionCounter();
    // The pauses before the sixth try add up to more than the interval.
    App.await(() -> failures.count() >= 6);

    assertThat(Boot.health(app.context)).startsWith("DOWN");
    assertThat(app.committed()).isZero();

    app.save(new KeyEntry(app.key, false, List.of(app.topic)));
    assertThat(app.received(2)).containsExactly(GOOD, LATER);
    assertThat(Boot.health(app.context)).startsWith("UP");
    assertThat(app.log()).containsOnlyOnce("partitions assigned").doesNotContain("partitions lost");
    assertThat(app.stored(app.deadLetters, 0)).isEmpty();
  }

  @Test
  void aForgedKeyIdStopsItsPartitionUntilItIsNamed() throws Exception {
    Secret stranger = Secret.random();
    byte[] forged = app.sealed(stranger, GOOD.json());
    app.store(forged, app.sealed(LATER));
    app.start(Orders.class).awaitLog("waits at offset 0");
    app.context.close();

    assertThat(app.log()).contains("Consumer stopped", stranger.toKey().toString());
    assertThat(app.committed()).isZero();

    app.set("s4.forged.keys[0]", stranger.toKey().toString()).start(Orders.class);
    assertThat(app.received(1)).containsExactly(LATER);
    assertThat(app.values(app.deadLetters, 1)).containsExactly(forged);
  }

  @Test
  void aTypeHeaderThatIsNotTrustedWaitsWithTheFix() throws Exception {
    app.properties.remove("spring.kafka.consumer.properties[spring.json.trusted.packages]");
    app.start(Orders.class).send(GOOD);

    app.awaitLog("spring.json.use.type.headers=true");
    assertThat(app.log()).contains("waits at offset 0");
    assertThat(app.committed()).isZero();
    assertThat(app.stored(app.deadLetters, 0)).isEmpty();
  }

  static final class Forwards {
    @Autowired KafkaTemplate<String, Object> template;
    @Autowired Inbox inbox;

    @Value("${orders}-out")
    String out;

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(List<Order> orders) {
      orders.forEach(order -> template.send(out, order).join());
      inbox.values.addAll(orders);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"single", "batch"})
  void aRecordWaitsWhileItsListenerHasNoKeyToSendWith(String type) throws Exception {
    app.create(app.topic + "-out");
    app.store(app.sealed(GOOD));
    app.set("spring.kafka.listener.type", type).start(Forwards.class, HandlersIT.Usual.class);
    App.await(() -> app.log().split("Record in retry", -1).length > 2);

    app.save(new KeyEntry(app.key, true, List.of(app.topic, app.topic + "-out")));
    assertThat(app.received(1)).containsExactly(GOOD);
    assertThat(app.stored(app.deadLetters, 0)).isEmpty();
  }
}
