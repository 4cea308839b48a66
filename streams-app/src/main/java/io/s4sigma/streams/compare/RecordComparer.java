package io.s4sigma.streams.compare;

import io.s4sigma.streams.compare.Side.Content;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.records.BadRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Compares a record of an input with one of its copy, whichever of them is encrypted. */
public final class RecordComparer implements AutoCloseable {
  // One opener each, since a mirror holds the same sessions as its source.
  public final Side inputs;
  public final Side copies;

  public RecordComparer(Connection connection) {
    inputs = new Side(connection);
    copies = new Side(connection);
  }

  /**
   * The names of the parts that differ, or why one cannot be opened, in a copy that keeps the
   * stored keys. It quotes nothing.
   */
  public List<String> differences(
      ConsumerRecord<byte[], byte[]> in, ConsumerRecord<byte[], byte[]> copy, Placement placement) {
    List<String> parts = new ArrayList<>();
    try {
      byte[] key = copies.recordKeys().open(copy.topic(), copy.key());
      if (!Arrays.equals(inputs.recordKeys().open(in.topic(), in.key()), key)) {
        parts.add("record key");
      }
    } catch (BadRecord bad) {
      parts.add("unreadable record key, " + bad.getMessage());
    }
    compareHeaders(
        inputs.headers(in, placement.inputIsHidden()),
        copies.headers(copy, placement.outputIsHidden()),
        parts);
    // A record without a timestamp cannot be written again as it was.
    if (in.timestamp() >= 0 && in.timestamp() != copy.timestamp()) {
      parts.add("timestamp");
    }
    try {
      if (!sameValue(in, copy)) {
        parts.add("value");
      }
    } catch (BadRecord bad) {
      parts.add("unreadable value, " + bad.getMessage());
    }
    return parts;
  }

  private static void compareHeaders(Content in, Content copy, List<String> parts) {
    boolean same = in.digest().equals(copy.digest());
    BadRecord bad = in.unreadable() != null || same ? in.unreadable() : copy.unreadable();
    if (bad != null) {
      parts.add("unreadable header, " + bad.getMessage());
    } else if (!same) {
      parts.add("headers");
    }
  }

  private boolean sameValue(ConsumerRecord<byte[], byte[]> in, ConsumerRecord<byte[], byte[]> copy)
      throws BadRecord {
    if (in.value() == null || copy.value() == null) {
      return in.value() == null && copy.value() == null;
    }
    byte[] plain = inputs.plaintext(in);
    // Decrypting may have uncovered what looks like a record, or is one.
    if (Arrays.equals(plain, copy.value())) {
      copies.keys().plain();
      return true;
    }
    return Arrays.equals(plain, copies.plaintext(copy));
  }

  @Override
  public void close() {
    inputs.close();
    copies.close();
  }
}
