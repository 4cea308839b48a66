package io.s4sigma.streams.compare;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.placement.Digest;
import io.s4sigma.streams.records.BadRecord;
import io.s4sigma.streams.records.HeaderChange;
import io.s4sigma.streams.records.InputOpener;
import io.s4sigma.streams.records.InputRecord;
import io.s4sigma.streams.records.KeyUse;
import io.s4sigma.streams.records.RecordKeyChange;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Opens the records of the inputs, or those of the copies. Not thread-safe. */
public final class Side implements AutoCloseable {
  /**
   * What a record's value or its headers hold, or both.
   *
   * @param unreadable why a part could not be opened, which then counts as it is stored
   */
  public record Content(Digest digest, @Nullable BadRecord unreadable) {
    Content then(Content next) {
      return new Content(
          digest.then(next.digest), unreadable == null ? next.unreadable : unreadable);
    }
  }

  private final InputOpener opener;
  private final KeyUse keys;
  private final Collection<String> named;
  private long plainHeaders;

  Side(Connection connection) {
    // A bound record is checked in any case. What s4.bind asks for may be true of one side alone.
    opener = new InputOpener(connection, false);
    keys = new KeyUse(opener.keys());
    named = connection.s4().headers();
  }

  public KeyUse keys() {
    return keys;
  }

  public RecordKeyChange recordKeys() {
    return opener.recordKeys();
  }

  /** How many headers were plain that a sealing copy would have sealed. */
  public long plainHeaders() {
    return plainHeaders;
  }

  /** The headers and the value. */
  public Content content(ConsumerRecord<byte[], byte[]> record, boolean hidesKeys) {
    return headers(record, hidesKeys).then(value(record));
  }

  /** For a record that is passed over. In stream mode, later ones depend on it. */
  public void skip(ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value();
    if (value != null && Header.isRecord(value) && Header.parse(value).streams()) {
      var unused = value(record);
    }
  }

  Content headers(ConsumerRecord<byte[], byte[]> record, boolean hidesKeys) {
    List<byte @Nullable []> parts = new ArrayList<>();
    BadRecord unreadable = null;
    for (var header : record.headers()) {
      String name = header.key();
      byte[] value = header.value();
      if (value != null && HeaderChange.isSealed(value)) {
        try {
          byte[] plain = opener.openHeader(InputRecord.of(record), name, value);
          keys.sealed(Header.parse(value));
          value = plain;
        } catch (BadRecord bad) {
          unreadable = bad.inHeader(name);
        }
      } else if (value != null
          && (named.contains(name) || HeaderChange.showsHiddenKey(name, hidesKeys))) {
        plainHeaders++;
      }
      parts.add(name.getBytes(UTF_8));
      parts.add(value);
    }
    return new Content(Digest.of(parts), unreadable);
  }

  private Content value(ConsumerRecord<byte[], byte[]> record) {
    List<byte @Nullable []> parts = new ArrayList<>();
    BadRecord unreadable = null;
    try {
      parts.add(record.value() == null ? null : plaintext(record));
    } catch (BadRecord bad) {
      // Decrypting may have uncovered what only looks like a record.
      parts.add(record.value());
      unreadable = bad;
    }
    return new Content(Digest.of(parts), unreadable);
  }

  /** Of a record that has a value. */
  byte[] plaintext(ConsumerRecord<byte[], byte[]> record) throws BadRecord {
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
    opener.close();
  }
}
