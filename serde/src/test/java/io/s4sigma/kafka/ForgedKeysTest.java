package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.writer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.records.Blame;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ForgedKeysTest {
  private static final String FORGED = "s4.forged.keys";

  @RegisterExtension final Clients clients = new Clients();

  @Test
  void onlyARecordUnderAListedIdStopsWaiting() {
    KeyEntry forged = writer();
    var reader = clients.deserializer(FORGED, forged.key() + "," + clients.key.toKey());

    var listed =
        failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("t", clients.record(forged, "v")));
    var other =
        failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("t", clients.record(writer(), "v")));

    assertThat(listed).hasMessageContainingAll(FORGED, forged.key().toString());
    assertThat(Blame.mustWait(listed)).isFalse();
    assertThat(Blame.mustWait(other)).isTrue();
    assertThat(reader.deserialize("t", clients.serializer().serialize("t", "v"))).isEqualTo("v");
  }

  @Test
  void aStarCoversEveryIdAndAForgedVersion() {
    var reader = clients.deserializer(FORGED, "*");
    byte[] future = clients.serializer().serialize("t", "v");
    future[3] = 99;

    failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("t", clients.record(writer(), "v")));
    failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("t", future));
  }

  @Test
  void whatIsNoIdIsRefused() {
    assertThatThrownBy(() -> clients.deserializer(FORGED, "abc")).hasMessageContaining("16 hex");
  }
}
