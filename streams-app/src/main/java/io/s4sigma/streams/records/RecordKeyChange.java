package io.s4sigma.streams.records;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.records.Opener;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.streams.placement.Placement;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Opens an input's record keys, and hides them for an output. Thread-safe. */
public final class RecordKeyChange {
  private final Opener opener;

  RecordKeyChange(Opener opener) {
    this.opener = opener;
  }

  /** As the keyring has it now. */
  public Placement placement(String input, String output, int partitions) {
    return KeyFaults.withKeys(() -> new Placement(secretOf(input), secretOf(output), partitions));
  }

  private String secretOf(String topic) {
    RecordKeySecret secret = opener.recordKeys().secretOf(topic);
    return secret == null ? Placement.NO_SECRET : HexFormat.of().toHexDigits(secret.id());
  }

  /** Takes up a secret that was added since the keyring was last read. */
  public void reload() {
    KeyFaults.withKeys(opener.keys()::refreshed);
  }

  /** The bytes that the output stores for a key of the input. */
  public byte @Nullable [] forOutput(String input, String output, byte @Nullable [] stored)
      throws BadRecord {
    return hide(output, open(input, stored));
  }

  public byte @Nullable [] open(String topic, byte @Nullable [] stored) throws BadRecord {
    return step(topic, () -> Optional.ofNullable(opener.recordKeys().open(topic, stored)));
  }

  public byte @Nullable [] hide(String topic, byte @Nullable [] key) throws BadRecord {
    return step(topic, () -> Optional.ofNullable(opener.recordKeys().hide(topic, key)));
  }

  private static byte @Nullable [] step(String topic, Supplier<Optional<byte[]>> step)
      throws BadRecord {
    try {
      return KeyFaults.withKeys(step).orElse(null);
    } catch (S4SerializationException e) {
      throw BadRecord.ofRecordKey(topic, e);
    }
  }
}
