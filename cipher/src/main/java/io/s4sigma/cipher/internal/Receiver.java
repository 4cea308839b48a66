package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.zstd.Compression;
import io.s4sigma.cipher.people.PersonalKeys;
import java.util.HexFormat;

/** Verifies records, follows their sessions and decrypts them. Thread-safe. */
public final class Receiver {
  public static final int MAX_SESSIONS = 16_384;

  private final SessionMemory memory;

  /** A shared one keeps {@link Bookmarks}. */
  public Receiver(boolean shared, Runnable onStreamForgotten) {
    memory = new SessionMemory(shared, onStreamForgotten);
  }

  /**
   * Opens a parsed record.
   *
   * @param topic where the record was read, or the empty string
   * @param items the encoded context, without the schema prefix
   */
  public byte[] open(
      KeySchedule key,
      byte[] record,
      Header header,
      String topic,
      byte[] items,
      PersonalKeys people) {
    Engine engine = verified(key, record, header, items);
    if (!follow(record, header, topic, engine.window())) {
      key.giveBack(engine);
      throw new S4Exception(
          Outcome.NOT_SYNCHRONIZED,
          "Record "
              + header.sequence()
              + " of session "
              + HexFormat.of().toHexDigits(header.sessionId())
              + " has no window, and the records just before it were not read.");
    }
    byte[] value = engine.decrypt(record, header);
    key.giveBack(engine);
    if (key.inner != null) {
      value = key.inner.open(record, header, value, items, people);
    }
    return header.has(Layout.COMPRESSED)
        ? Compression.decompress(key.dictionary(), value, header.prefixBytes())
        : value;
  }

  /** Verifies a record and learns from it, without decrypting it. */
  public void observe(KeySchedule key, byte[] record, Header header, String topic, byte[] items) {
    Engine engine = verified(key, record, header, items);
    follow(record, header, topic, engine.window());
    key.giveBack(engine);
  }

  public synchronized int sessions() {
    return memory.size();
  }

  private static Engine verified(KeySchedule key, byte[] record, Header header, byte[] items) {
    Engine engine = key.borrow();
    if (!engine.verify(record, header, items)) {
      key.giveBack(engine);
      throw S4Exception.wrongTag();
    }
    return engine;
  }

  /**
   * Finds the window before a record that has a link. Returns whether the record can be decrypted.
   */
  private boolean follow(byte[] record, Header header, String topic, byte[] window) {
    if (header.mayBeLinkedTo()) {
      synchronized (this) {
        return memory.trail(topic, header).follow(record, header, window);
      }
    }
    return true;
  }
}
