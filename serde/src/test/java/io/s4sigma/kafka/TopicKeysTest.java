package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.keyId;
import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Clients.reading;
import static io.s4sigma.kafka.Clients.writer;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TopicKeysTest {
  @RegisterExtension final Clients clients = new Clients();

  private final KeyEntry any = writer();
  private final KeyEntry pay = writer("pay-*");
  private final KeyEntry europe = writer("*-eu");

  @Test
  void aKeyThatNamesTheTopicWritesBeforeTheOneForAll() {
    var serializer = clients.serializer("s4.keyring", keyring(any, pay));

    assertThat(keyId(serializer.serialize("pay-us", "v"))).isEqualTo(pay.key().id());
    assertThat(keyId(serializer.serialize("orders", "v"))).isEqualTo(any.key().id());
  }

  @Test
  void aTopicWithNoWritingKeyOrWithTwoFails() {
    var serializer = clients.serializer("s4.keyring", keyring(reading(any), pay, europe));

    assertThat(failsAs(Reason.NO_WRITING_KEY, () -> serializer.serialize("orders", "v")))
        .hasMessageContaining("No key");
    assertThat(failsAs(Reason.NO_WRITING_KEY, () -> serializer.serialize("pay-eu", "v")))
        .hasMessageContainingAll(pay.key().toString(), europe.key().toString());
  }

  @Test
  void aKeyOpensOnlyTheTopicsOfItsPatterns() {
    var reader =
        clients.deserializer(
            "s4.keyring", keyring(reading(pay)), "s4.topic.aliases", "copy=pay-us");
    byte[] record = clients.serializer("s4.keyring", keyring(pay)).serialize("pay-us", "v");

    assertThat(reader.deserialize("pay-us", record)).isEqualTo("v");
    assertThat(reader.deserialize("copy", record)).isEqualTo("v");
    assertThat(failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("orders", record)))
        .hasMessageContainingAll("only for the topics [pay-*]", "s4.topic.aliases");
    failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("pay-us", clients.record(any, "v")));
  }
}
