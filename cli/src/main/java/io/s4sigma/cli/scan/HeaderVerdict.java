package io.s4sigma.cli.scan;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.jspecify.annotations.Nullable;

/**
 * What the value of one of Kafka's headers is.
 *
 * @param refusal null if it is sealed as a header of its name
 * @param header set if it is one well-formed record, which may still be a copy of a value
 * @param opened set if its tags were checked
 */
public record HeaderVerdict(
    @Nullable Reason refusal, @Nullable Header header, TagVerifier.@Nullable Verdict opened) {

  /** Without a verifier, whatever has the shape of a sealed header passes. */
  public static HeaderVerdict of(
      String topic,
      String name,
      byte[] value,
      @Nullable RecordKey key,
      @Nullable TagVerifier verifier) {
    if (!Header.hasMagic(value, 0, value.length)) {
      return new HeaderVerdict(Reason.NOT_ENCRYPTED, null, null);
    }
    Header header;
    try {
      header = Header.parse(value);
    } catch (S4Exception e) {
      return new HeaderVerdict(Reason.valueOf(e.outcome().name()), null, null);
    }
    if (verifier != null) {
      TagVerifier.Verdict opened = verifier.checkHeader(topic, name, value, key);
      return new HeaderVerdict(opened.refusal(), header, opened);
    }
    boolean fits = header.format().sealsHeaders() && header.has(Layout.ALONE) && !header.prefixed();
    return new HeaderVerdict(fits ? null : Reason.NOT_AUTHENTIC, header, null);
  }
}
