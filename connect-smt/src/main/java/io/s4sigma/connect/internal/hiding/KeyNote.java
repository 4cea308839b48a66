package io.s4sigma.connect.internal.hiding;

import io.s4sigma.core.keyring.RecordKeySecret;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * What the key converter did with a record's key. A worker calls it just before the value
 * converter, also for nulls, on the same thread and with the same headers.
 */
final class KeyNote {
  private static final ThreadLocal<KeyNote> LAST = new ThreadLocal<>();

  private final @Nullable Headers headers;
  private final @Nullable RecordKeySecret secret;
  final boolean keyIsNull;

  private KeyNote(@Nullable Headers headers, @Nullable RecordKeySecret secret, boolean keyIsNull) {
    this.headers = headers;
    this.secret = secret;
    this.keyIsNull = keyIsNull;
  }

  static void leave(@Nullable Headers headers, @Nullable RecordKeySecret secret, boolean isNull) {
    LAST.set(new KeyNote(headers, secret, isNull));
  }

  /** The note for the record with these headers, or null. It stays for another attempt. */
  @SuppressWarnings("ReferenceEquality") // Equal headers may belong to another record.
  static @Nullable KeyNote of(@Nullable Headers headers) {
    KeyNote note = LAST.get();
    return note != null && headers == note.headers ? note : null;
  }

  boolean used(RecordKeySecret expected) {
    return secret != null && secret.id() == expected.id();
  }
}
