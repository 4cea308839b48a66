package io.s4sigma.core.headers;

import org.apache.kafka.common.header.Header;

/** Stands in a record for a header that was opened, and keeps that for a dead letter. */
final class OpenedHeader implements Header {
  final Header stored;
  private final byte[] value;

  OpenedHeader(Header stored, byte[] value) {
    this.stored = stored;
    this.value = value;
  }

  @Override
  public String key() {
    return stored.key();
  }

  @Override
  public byte[] value() {
    return value;
  }

  @Override
  public String toString() {
    return "OpenedHeader(key = " + key() + ")";
  }
}
