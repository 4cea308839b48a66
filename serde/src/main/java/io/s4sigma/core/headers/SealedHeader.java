package io.s4sigma.core.headers;

import io.s4sigma.core.records.People;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/**
 * Stands in a record for a header that was sealed. It keeps the user's header, so that the record
 * or its headers can be sent again.
 */
final class SealedHeader implements Header, People.Replaced {
  final Header plain;

  /** The headers that it was made for. A copy of those holds this same instance. */
  final Headers owner;

  /** It is sealed anew for each send, since Kafka lets nobody replace a header after the first. */
  volatile byte[] stored;

  SealedHeader(Header plain, Headers owner, byte[] stored) {
    this.plain = plain;
    this.owner = owner;
    this.stored = stored;
  }

  @Override
  public Header given() {
    return plain;
  }

  @Override
  public String key() {
    return plain.key();
  }

  @Override
  public byte[] value() {
    return stored;
  }

  @Override
  public String toString() {
    return "SealedHeader(key = " + key() + ")";
  }
}
