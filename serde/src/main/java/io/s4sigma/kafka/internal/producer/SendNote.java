package io.s4sigma.kafka.internal.producer;

import io.s4sigma.core.records.RollingSession;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * What the interceptor tells the serializer about the record that this thread is sending. It names
 * the record by the identity of its headers, and adds nothing to them.
 *
 * @param partition where the record is certain to go, or {@link Sealer#NO_PARTITION}
 * @param sticky the choice that picked the partition, for a record without a key
 * @param key what the key serializer gives, if that was needed and known
 * @param keyBytes the size of the key, which may be an estimate
 */
public record SendNote(
    PartitionPicker picker,
    Headers headers,
    int partition,
    @Nullable StickyPartition sticky,
    @Nullable SerializedKey key,
    int keyBytes) {
  private static final ThreadLocal<@Nullable SendNote> NOTE = new ThreadLocal<>();

  /** A record's length, attributes, timestamp, offset and three counts, at their usual most. */
  private static final int FRAMING_BYTES = 12;

  void leave() {
    NOTE.set(this);
  }

  /** The note that was left for this record, if any. */
  @SuppressWarnings("ReferenceEquality") // Equal headers may belong to another record.
  public static @Nullable SendNote take(@Nullable Headers headers) {
    SendNote note = NOTE.get();
    if (note == null) {
      return null;
    }
    NOTE.set(null);
    return note.headers == headers ? note : null;
  }

  /**
   * The bytes of the record's key, for our key wrapper. If the interceptor has had it serialize
   * them already, the wrapped serializer is not called twice.
   */
  @SuppressWarnings("ReferenceEquality")
  public static byte @Nullable [] key(
      EarlyKeys wrapper, String topic, Headers headers, @Nullable Object key) {
    SendNote note = NOTE.get();
    if (note != null && note.headers == headers) {
      SerializedKey early = note.key;
      if (early != null && early.by() == wrapper) {
        RuntimeException failure = early.failure();
        if (failure != null) {
          throw failure;
        }
        return early.bytes();
      }
      note.picker.keys.meet(wrapper);
    }
    return wrapper.serialize(topic, headers, key);
  }

  /** The ordered session for this record, whose partition must be certain. */
  public RollingSession session(Sealer sealer, String topic) {
    return picker.sessions.of(sealer).take(topic, partition);
  }

  /** Why a serializer with these settings must not write for this producer, or null if it may. */
  public @Nullable String conflictWith(Settings inUse) {
    return picker.asked.conflictWith(inUse);
  }

  public StreamGuard guard() {
    return picker.guard;
  }

  /** Tells the sticky choice how much of its batch the record takes. */
  public void serialized(int valueBytes) {
    if (sticky != null) {
      sticky.add(size(valueBytes));
    }
  }

  /** About how many bytes the record takes in a batch. */
  long size(int valueBytes) {
    long size = (long) FRAMING_BYTES + keyBytes + valueBytes;
    for (Header header : headers.toArray()) {
      byte[] value = header.value();
      size += 3L + header.key().length() + (value == null ? 0 : value.length);
    }
    return size;
  }
}
