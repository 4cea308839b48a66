package io.s4sigma.core.headers;

import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Stands in a record for a header that was opened, and keeps that for a dead letter. Its value is
 * null if its person was erased.
 */
final class OpenedHeader implements Header {
  final Header stored;
  private final byte @Nullable [] value;

  OpenedHeader(Header stored, byte @Nullable [] value) {
    this.stored = stored;
    this.value = value;
  }

  @Override
  public String key() {
    return stored.key();
  }

  @Override
  public byte @Nullable [] value() {
    return value;
  }

  @Override
  public String toString() {
    return "OpenedHeader(key = " + key() + ")";
  }
}
