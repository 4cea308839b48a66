package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Clients.writer;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HexFormat;
import org.apache.kafka.common.ClusterResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JoinDigestTest {
  private static final String NAMED = "app-j-subscription-registration-topic-vh";

  @RegisterExtension final Clients clients = new Clients();

  /** Streams stores a hash of it, so it is a stored format. The value is from Python's hmac. */
  @ParameterizedTest
  @ValueSource(
      strings = {NAMED, "app-KTABLE-FK-JOIN-SUBSCRIPTION-REGISTRATION-0000000006-topic-vh"})
  void isTheHmacOfTheValueUnderTheDerivedSecret(String topic) {
    byte[] digest = clients.serializer("s4.key", "A".repeat(43) + "=").serialize(topic, "v");

    assertThat(HexFormat.of().formatHex(digest))
        .isEqualTo("8ad0c8e93ca9a1c4d68bdf4bafe1aa1cd1348b6f453656b5938e966275b6a280");
  }

  @Test
  void dependsOnTheJoinSecretAndNotOnTheWritingKey() {
    String join = "join " + clients.key.deriveJoinSecret().reveal() + "\nend\n";
    var rotated =
        clients.serializer("s4.keyring", keyring(writer()).replace("\nend\n", "\n" + join));

    assertThat(rotated.serialize(NAMED, "v"))
        .isEqualTo(clients.serializer().serialize(NAMED, "v"))
        .isNotEqualTo(rotated.serialize(NAMED, "w"));
  }

  @Test
  void aKeyringWithoutAJoinSecretFails() {
    assertThat(
            failsAs(
                Reason.MISCONFIGURED,
                () -> clients.serializer("s4.keyring", keyring(writer())).serialize(NAMED, "v")))
        .hasMessageContaining("'join' line");
  }

  @Test
  void stateFromBeforeEncryptionIsRefusedAsItsHashesCannotMatch() {
    var serializer = clients.serializer("s4.plaintext", "accept");

    assertThat(failsAs(Reason.MISCONFIGURED, () -> serializer.serialize(NAMED, "v")))
        .hasMessageContaining("s4.plaintext");
  }

  @Test
  void aProducerEncryptsWhateverTheTopicIsCalled() {
    var serializer = clients.serializer();
    serializer.onUpdate(new ClusterResource("c"));

    assertThat(clients.deserializer().deserialize(NAMED, serializer.serialize(NAMED, "v")))
        .isEqualTo("v");
  }
}
