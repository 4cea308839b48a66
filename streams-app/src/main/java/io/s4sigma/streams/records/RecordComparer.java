package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.streams.job.Connection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Compares a record of an input with one of its copy, whichever of them is encrypted. */
public final class RecordComparer implements AutoCloseable {
  // One opener each, since a mirror holds the same sessions as its source.
  private final ValueOpener inputs;
  private final ValueOpener copies;
  public final KeyUse inputKeys;
  public final KeyUse copyKeys;

  public RecordComparer(Connection connection) {
    // A bound record is checked in any case. What s4.bind asks for may be true of one side alone.
    inputs = new ValueOpener(connection, false);
    copies = new ValueOpener(connection, false);
    inputKeys = new KeyUse(inputs.keys());
    copyKeys = new KeyUse(copies.keys());
  }

  /** The names of the parts that differ, or why a value cannot be opened. It quotes nothing. */
  public List<String> differences(
      ConsumerRecord<byte[], byte[]> in, ConsumerRecord<byte[], byte[]> copy) {
    List<String> parts = differencesInTheClear(in, copy);
    try {
      if (!sameValue(in, copy)) {
        parts.add("value");
      }
    } catch (BadRecord bad) {
      parts.add("unreadable value, " + bad.getMessage());
    }
    return parts;
  }

  /**
   * Opens values only if it must, and passes one whose key has been retired since it was copied.
   */
  public boolean mayBeCopy(ConsumerRecord<byte[], byte[]> in, ConsumerRecord<byte[], byte[]> copy) {
    try {
      return differencesInTheClear(in, copy).isEmpty() && sameValue(in, copy);
    } catch (BadRecord bad) {
      return bad.outcome().equals(Reason.UNKNOWN_KEY.toString())
          || bad.outcome().equals(Reason.NOT_SYNCHRONIZED.toString());
    }
  }

  private static List<String> differencesInTheClear(
      ConsumerRecord<byte[], byte[]> in, ConsumerRecord<byte[], byte[]> copy) {
    List<String> parts = new ArrayList<>();
    if (!Arrays.equals(in.key(), copy.key())) {
      parts.add("record key");
    }
    if (!in.headers().equals(copy.headers())) {
      parts.add("headers");
    }
    // A record without a timestamp cannot be written again as it was.
    if (in.timestamp() >= 0 && in.timestamp() != copy.timestamp()) {
      parts.add("timestamp");
    }
    return parts;
  }

  private boolean sameValue(ConsumerRecord<byte[], byte[]> in, ConsumerRecord<byte[], byte[]> copy)
      throws BadRecord {
    if (in.value() == null || copy.value() == null) {
      return in.value() == null && copy.value() == null;
    }
    byte[] plain = plaintext(in, inputs, inputKeys);
    // Decrypting may have uncovered what looks like a record, or is one.
    if (Arrays.equals(plain, copy.value())) {
      copyKeys.plain();
      return true;
    }
    return Arrays.equals(plain, plaintext(copy, copies, copyKeys));
  }

  private static byte[] plaintext(
      ConsumerRecord<byte[], byte[]> record, ValueOpener opener, KeyUse keys) throws BadRecord {
    if (!Header.mayBeRecord(record.value())) {
      keys.plain();
      return record.value();
    }
    byte[] plain = opener.open(InputRecord.of(record), record.value());
    keys.sealed(Header.parse(record.value()));
    return plain;
  }

  @Override
  public void close() {
    inputs.close();
    copies.close();
  }
}
