package io.s4sigma.connect.internal.people;

import io.s4sigma.cipher.people.PersonalKey;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Stands for a header's value between S4Encrypt, which sees whose record it is, and
 * S4HeaderConverter, which sees one header and nothing else. As it travels in the record, no header
 * can get the person of another.
 *
 * @param person null if the header is meant to be under the topic's key
 */
public record OwnedHeader(
    @Nullable Schema schema, @Nullable Object value, @Nullable PersonalKey person) {
  /**
   * What a header converter was given, or null if nobody has said whose it is. A null is nobody's.
   */
  public static @Nullable OwnedHeader of(@Nullable Schema schema, @Nullable Object value) {
    if (value == null) {
      return new OwnedHeader(schema, null, null);
    }
    return value instanceof OwnedHeader owned ? owned : null;
  }

  /** A header's value as its source gave it. */
  static @Nullable Object valueOf(Header header) {
    return header.value() instanceof OwnedHeader owned ? owned.value : header.value();
  }

  /** A worker may log a record. */
  @Override
  public String toString() {
    return "(to be sealed)";
  }
}
