package io.s4sigma.streams;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.internal.Header;
import io.s4sigma.cipher.internal.Layout;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.internal.Opener;
import io.s4sigma.kafka.internal.RecordKey;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The last authentic records of a session before a given one, among those that it is offered. */
final class Lead {
  /** A record has one block or more, so this many always fill a window. */
  private static final int MOST = Layout.WINDOW_BYTES / Layout.BLOCK_BYTES;

  private final Opener opener;
  private final Header wanted;
  private final NavigableMap<Long, ConsumerRecord<byte[], byte[]>> bySequence = new TreeMap<>();

  Lead(Opener opener, Header wanted) {
    this.opener = opener;
    this.wanted = wanted;
  }

  void offer(ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value();
    if (value == null || !Header.hasMagic(value, 0, value.length)) {
      return;
    }
    try {
      Header header = Header.parse(value);
      if (header.keyId() == wanted.keyId()
          && header.sessionId() == wanted.sessionId()
          && header.sequence() < wanted.sequence()) {
        observe(record);
        bySequence.put(header.sequence(), record);
      }
    } catch (S4Exception | S4SerializationException e) {
      // A bad record before the position has been reported already, and is of no use here.
    }
    if (bySequence.size() > MOST) {
      bySequence.pollFirstEntry();
    }
  }

  /** Whether records from further back could add nothing. */
  boolean isWhole() {
    int bytes = 0;
    for (ConsumerRecord<byte[], byte[]> record : bySequence.values()) {
      Header header = Header.parse(record.value());
      bytes += header.has(Layout.WINDOW) ? Layout.WINDOW_BYTES : header.bodyBytes();
    }
    return bytes >= Layout.WINDOW_BYTES;
  }

  /** Shows them to the opener in the order in which they were sealed. */
  void replay() {
    bySequence.values().forEach(this::observe);
  }

  private void observe(ConsumerRecord<byte[], byte[]> record) {
    opener.observe(record.topic(), record.value(), RecordKey.of(record.key()), null);
  }
}
