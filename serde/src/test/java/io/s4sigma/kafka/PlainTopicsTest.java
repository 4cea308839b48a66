package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Clients.writer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.records.Blame;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainTopicsTest {
  private static final String PLAIN = "s4.plain.topics";
  private static final byte[] CLICK = "click".getBytes(UTF_8);

  @RegisterExtension final Clients clients = new Clients();

  @Test
  void aWriterSendsPlaintextOnlyWhereItIsToldAndNeverForLackOfAKey() {
    var writer =
        clients.serializer("s4.keyring", keyring(writer("orders")), PLAIN, " clicks, metrics-* ,");

    assertThat(writer.serialize("clicks", "click")).isEqualTo(CLICK);
    assertThat(writer.serialize("metrics-cpu", "click")).isEqualTo(CLICK);
    assertThat(writer.serialize("clicks", null)).isNull();
    assertThat(Header.isRecord(writer.serialize("orders", "v"))).isTrue();
    for (String other : List.of("clicks-dlt", "east.clicks", "Clicks", "refunds")) {
      assertThat(failsAs(Reason.NO_WRITING_KEY, () -> writer.serialize(other, "v")))
          .hasMessageContaining(PLAIN);
    }
  }

  @Test
  void aValueWithoutATopicIsNeverPlain() {
    assertThat(Header.isRecord(clients.serializer(PLAIN, "*").serialize(null, "v"))).isTrue();
    failsAs(Reason.NOT_ENCRYPTED, () -> clients.deserializer(PLAIN, "*").deserialize(null, CLICK));
  }

  @Test
  void aReaderTakesBothKindsThereAndNowhereElse() throws Exception {
    var reader = clients.deserializer(PLAIN, "clicks", "s4.bind", "topic");
    byte[] sealed = clients.serializer().serialize("clicks", "v");

    assertThat(reader.deserialize("clicks", CLICK)).isEqualTo("click");
    assertThat(reader.deserialize("clicks", sealed)).isEqualTo("v");
    for (String other : List.of("orders", "orders.clicks", "clicks-dlt")) {
      failsAs(Reason.NOT_ENCRYPTED, () -> reader.deserialize(other, CLICK));
    }
    sealed[sealed.length - 1] ^= 1;
    failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("clicks", sealed));
    assertThat(Jmx.metric(clients.key.toKey(), "plaintext-accepted-total")).isEqualTo(1L);
  }

  @Test
  void aTopicThatHasNoKeyAndWasNotNamedIsTheReadersFaultAndNotTheRecords() {
    var reader = clients.deserializer("s4.keyring", keyring(writer("orders")));

    assertThat(failsAs(Reason.NOT_ENCRYPTED, () -> reader.deserialize("clicks", CLICK)))
        .matches(Blame::mustWait);
    for (String topic : List.of("orders", "east.orders-dlt")) {
      assertThat(failsAs(Reason.NOT_ENCRYPTED, () -> reader.deserialize(topic, CLICK)))
          .matches(forgery -> !Blame.mustWait(forgery));
    }
  }

  @Test
  void anAliasMakesNoTopicPlain() {
    var reader = clients.deserializer(PLAIN, "clicks", "s4.topic.aliases", "orders=clicks");

    failsAs(Reason.NOT_ENCRYPTED, () -> reader.deserialize("orders", CLICK));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a b", "a;b", "clicks-[0-9]+", "\"clicks\""})
  void whatIsNoPatternIsRefused(String patterns) {
    assertThatThrownBy(() -> clients.serializer(PLAIN, patterns))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(PLAIN, "commas");
  }
}
