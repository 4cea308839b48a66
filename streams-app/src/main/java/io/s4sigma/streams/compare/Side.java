package io.s4sigma.streams.compare;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.placement.Digest;
import io.s4sigma.streams.records.BadRecord;
import io.s4sigma.streams.records.HeaderChange;
import io.s4sigma.streams.records.InputOpener;
import io.s4sigma.streams.records.InputRecord;
import io.s4sigma.streams.records.KeyUse;
import io.s4sigma.streams.records.Opened;
import io.s4sigma.streams.records.RecordKeyChange;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.LongPredicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Opens the records of the inputs, or those of the copies. Not thread-safe. */
public final class Side implements AutoCloseable {
  private final InputOpener opener;
  private final KeyUse keys;
  private final Collection<String> named;
  private final PersonSetting person;
  private final @Nullable NameCheck nameCheck;
  private long plainHeaders;
  private long valuesOfNobody;

  /** Only the copies have a {@code nameCheck}. */
  Side(Connection connection, @Nullable NameCheck nameCheck) {
    // A bound record is checked in any case. What s4.bind asks for may be true of one side alone.
    opener = new InputOpener(connection, false);
    keys = new KeyUse(opener.keys());
    named = connection.s4().headers();
    person = connection.s4().person();
    this.nameCheck = nameCheck;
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

  /** How many values that could be read were under no personal key. */
  public long valuesOfNobody() {
    return valuesOfNobody;
  }

  /** For a record of a copy, {@code expected} is the record that it should be the copy of. */
  public Reading read(
      ConsumerRecord<byte[], byte[]> record, boolean hidesKeys, @Nullable Reading expected) {
    Part key;
    try {
      key = Part.plain(recordKeys().open(record.topic(), record.key()));
    } catch (BadRecord bad) {
      key = Part.unreadableKey(bad);
    }
    Part value = value(record, expected == null ? Part.NULL : expected.content().value());
    return new Reading(record, key, content(record, hidesKeys, value));
  }

  /** The headers and the value. */
  public Content content(ConsumerRecord<byte[], byte[]> record, boolean hidesKeys) {
    return content(record, hidesKeys, value(record, Part.NULL));
  }

  public boolean isErased(ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value();
    return value != null && Header.isRecord(value) && value(record, Part.NULL).isErased();
  }

  /** For a record that is passed over. In stream mode, later ones depend on it. */
  public void skip(ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value();
    if (value != null && Header.isRecord(value) && Header.parse(value).streams()) {
      var unused = value(record, Part.NULL);
    }
  }

  private Content content(ConsumerRecord<byte[], byte[]> record, boolean hidesKeys, Part value) {
    List<byte @Nullable []> names = new ArrayList<>();
    List<Part> headers = new ArrayList<>();
    for (var header : record.headers()) {
      names.add(header.key().getBytes(UTF_8));
      headers.add(header(record, header.key(), header.value(), hidesKeys));
    }
    // Many contents of inputs are held at once, so those must not keep their records.
    NameCheck check = nameCheck;
    LongPredicate misnamed = check == null ? id -> false : id -> isMisnamed(record, id, check);
    return new Content(Digest.of(names), headers, value, misnamed);
  }

  /** Whether a personal key is another than that of the name where {@code s4.person} looks. */
  private boolean isMisnamed(ConsumerRecord<byte[], byte[]> record, long id, NameCheck check) {
    try {
      return switch (person.kind()) {
        case KEY -> check.misses(recordKeys().open(record.topic(), record.key()), id);
        case HEADER -> {
          var header = record.headers().lastHeader(person.argument());
          byte[] stored = header == null ? null : header.value();
          if (stored == null || !HeaderChange.isSealed(stored)) {
            yield check.misses(stored, id);
          }
          Opened name = opener.openHeader(InputRecord.of(record), person.argument(), stored);
          yield !name.isErased() && check.misses(name.plain(), id);
        }
        case FIELD, NONE, UNSET -> false;
      };
    } catch (BadRecord unreadable) {
      return true;
    }
  }

  private Part header(
      ConsumerRecord<byte[], byte[]> record,
      String name,
      byte @Nullable [] stored,
      boolean hidesKeys) {
    if (stored != null && HeaderChange.isSealed(stored)) {
      try {
        return part(opener.openHeader(InputRecord.of(record), name, stored), stored);
      } catch (BadRecord bad) {
        return Part.unreadable(stored, bad.inHeader(name));
      }
    }
    if (stored != null && (named.contains(name) || HeaderChange.showsHiddenKey(name, hidesKeys))) {
      plainHeaders++;
    }
    return Part.plain(stored);
  }

  private Part value(ConsumerRecord<byte[], byte[]> record, Part expected) {
    byte[] stored = record.value();
    if (stored == null) {
      return Part.NULL;
    }
    // Decrypting may have uncovered what looks like a record, or is one.
    if (!Header.mayBeRecord(stored) || expected.holds(stored)) {
      keys.plain();
      valuesOfNobody++;
      return Part.plain(stored);
    }
    try {
      Opened opened = opener.open(InputRecord.of(record), stored);
      valuesOfNobody += opened.personId() == null ? 1 : 0;
      return part(opened, stored);
    } catch (BadRecord bad) {
      return Part.unreadable(stored, bad);
    }
  }

  /** An erased record needs its key too, or no reader could tell that it is erased. */
  private Part part(Opened opened, byte[] stored) {
    keys.sealed(Header.parse(stored));
    return opened.isErased()
        ? Part.erased(opened.personId())
        : Part.sealed(opened.plain(), opened.personId());
  }

  @Override
  public void close() {
    opener.close();
  }
}
