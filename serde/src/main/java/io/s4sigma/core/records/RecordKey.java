package io.s4sigma.core.records;

import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a record's key, where they are known. A key's serde leaves them for the value's.
 * Either may be skipped for a null, so the note names its record by the identity of its headers.
 */
public final class RecordKey {
  /** The key of a record that has none. */
  public static final RecordKey NULL = new RecordKey(null, null, null);

  private static final ThreadLocal<@Nullable RecordKey> NOTE = new ThreadLocal<>();

  final byte @Nullable [] bytes;
  private final @Nullable Headers headers;

  final @Nullable Object given;
  private boolean hidden;

  private RecordKey(byte @Nullable [] bytes, @Nullable Headers headers, @Nullable Object given) {
    this.given = given;
    this.bytes = bytes;
    this.headers = headers;
  }

  public static RecordKey of(byte @Nullable [] bytes) {
    return new RecordKey(bytes, null, null);
  }

  /** For a writer without a serde, to which the bytes are the key as the application gave it. */
  public static RecordKey unserialized(byte @Nullable [] bytes) {
    return new RecordKey(bytes, null, bytes);
  }

  /** {@code given} is what a producer serialized, and null in a consumer. */
  public static void leave(
      @Nullable Headers headers, byte @Nullable [] bytes, @Nullable Object given) {
    NOTE.set(headers == null ? null : new RecordKey(bytes, headers, given));
  }

  /** This key, known to be stored as ciphertext. */
  public RecordKey hidden() {
    RecordKey key = new RecordKey(bytes, null, given);
    key.hidden = true;
    return key;
  }

  public boolean isHidden() {
    return hidden;
  }

  /** Whether the record has no key. */
  public boolean isNull() {
    return bytes == null;
  }

  /** The object that a producer serialized, and its bytes. Either may be null. */
  public List<@Nullable Object> forms() {
    return Arrays.<@Nullable Object>asList(given, bytes);
  }

  /**
   * The key of a consumed record, if known. Kafka does not call the key deserializer for a null
   * key, so if that is known to be ours, no note means no key.
   */
  public static @Nullable RecordKey take(@Nullable Headers headers, boolean seesKeys) {
    RecordKey key = take(headers);
    return key == null && headers != null && seesKeys ? NULL : key;
  }

  /** The key that was left for this record, if any. */
  @SuppressWarnings("ReferenceEquality") // Equal headers may belong to another record.
  public static @Nullable RecordKey take(@Nullable Headers headers) {
    RecordKey note = NOTE.get();
    if (note == null) {
      return null;
    }
    NOTE.set(null);
    return note.headers == headers ? note : null;
  }
}
