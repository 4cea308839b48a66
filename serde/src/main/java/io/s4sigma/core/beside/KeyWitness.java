package io.s4sigma.core.beside;

import io.s4sigma.cipher.support.Lru;
import io.s4sigma.core.keyring.RecordKeySecret;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Tells a value's serde that our key wrapper, with keys, has just had the record's key on this
 * thread. A client's note counts once, and for one record. Streams calls a store's serdes in no
 * fixed pattern, so there the topic's name is enough.
 */
final class KeyWitness {
  private static final int MAX_TOPICS = 4096;
  private static final ThreadLocal<KeyWitness> OF_THREAD = ThreadLocal.withInitial(KeyWitness::new);

  @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
  private record Written(String topic, @Nullable Headers headers, byte @Nullable [] stored) {}

  private record Read(String topic, @Nullable Headers headers, Set<String> opens) {}

  private @Nullable Written written;
  private @Nullable Read read;

  /** The last key that was written, until a value is written or read. */
  private @Nullable Written withoutValue;

  /** The topics that S4KeySerde has met, and whether it wrote to them. */
  private final Map<String, Boolean> inStreams = new Lru<>(MAX_TOPICS);

  private KeyWitness() {}

  static KeyWitness ofThread() {
    return OF_THREAD.get();
  }

  void wrote(String topic, @Nullable Headers headers, byte @Nullable [] stored) {
    written = new Written(topic, headers, stored);
    withoutValue = written;
  }

  /** Whether this key comes right after another, as the two ends of a range do. */
  boolean followsAnotherKey(String topic, byte @Nullable [] stored) {
    Written last = withoutValue;
    return last != null && last.topic.equals(topic) && !Arrays.equals(last.stored, stored);
  }

  /** {@code opens} are the names of the headers that the key's deserializer opens. */
  void read(String topic, @Nullable Headers headers, Set<String> opens) {
    read = new Read(topic, headers, opens);
  }

  void metInStreams(String topic, boolean writing) {
    inStreams.merge(topic, writing, Boolean::logicalOr);
  }

  /** Whether this record's key is null, or was hidden under this secret. */
  @SuppressWarnings("ReferenceEquality") // Equal headers may belong to another record.
  boolean takeHidden(String topic, @Nullable Headers headers, RecordKeySecret secret) {
    Written note = written;
    written = null;
    withoutValue = null;
    // A serializer around ours may have dropped the headers.
    if (note == null || !note.topic.equals(topic) || (headers != null && note.headers != headers)) {
      return false;
    }
    byte[] stored = note.stored;
    return stored == null || secret.isNamedIn(stored);
  }

  /** Whether this record's key was read by a wrapper that opens these headers. */
  @SuppressWarnings("ReferenceEquality")
  boolean takeRead(String topic, @Nullable Headers headers, Set<String> opens) {
    Read note = read;
    read = null;
    withoutValue = null;
    return note != null
        && note.topic.equals(topic)
        && (headers == null || note.headers == null || note.headers == headers)
        && note.opens.containsAll(opens);
  }

  boolean hasWrittenInStreams(String topic) {
    return inStreams.getOrDefault(topic, false);
  }

  boolean hasMetInStreams(String topic) {
    return inStreams.containsKey(topic);
  }
}
