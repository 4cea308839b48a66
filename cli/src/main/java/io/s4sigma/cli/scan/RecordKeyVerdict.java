package io.s4sigma.cli.scan;

import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.core.records.RecordKeys;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a stored record key is.
 *
 * @param refusal null if all of it is hidden, and {@code NOT_ENCRYPTED} if any of it is readable
 * @param secretId that of the first part which has the shape of a hidden key
 * @param contents the parts that were opened; for a search, not for output
 */
public record RecordKeyVerdict(
    @Nullable Reason refusal, @Nullable Long secretId, List<byte[]> contents) {

  /** Without {@code keys}, whatever has the shape of a hidden key passes. */
  public static RecordKeyVerdict of(String topic, byte[] stored, @Nullable RecordKeys keys) {
    Reason refusal = null;
    Long secretId = null;
    List<byte[]> contents = new ArrayList<>();
    for (StoredKey.Part part : new StoredKey(stored).parts()) {
      Reason own;
      if (part.readings().isEmpty()) {
        // Elsewhere a reader passes it too: a random key may start with the magic.
        boolean mustBeHidden = keys != null && keys.secretOf(topic) != null;
        own = part.marked() && mustBeHidden ? Reason.MALFORMED : Reason.NOT_ENCRYPTED;
      } else {
        secretId = secretId != null ? secretId : RecordKeyCipher.idOf(part.readings().get(0));
        own = keys == null ? null : open(topic, part.readings(), keys, contents);
      }
      refusal = refusal == null || own == Reason.NOT_ENCRYPTED ? own : refusal;
    }
    return new RecordKeyVerdict(refusal, secretId, contents);
  }

  private static @Nullable Reason open(
      String topic, List<byte[]> readings, RecordKeys keys, List<byte[]> contents) {
    Reason refusal = null;
    for (byte[] reading : readings) {
      try {
        contents.add(keys.open(topic, reading));
        return null;
      } catch (S4SerializationException e) {
        refusal = TagVerifier.refusal(e);
      }
    }
    return refusal;
  }
}
