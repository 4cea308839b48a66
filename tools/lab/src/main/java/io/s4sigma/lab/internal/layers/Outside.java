package io.s4sigma.lab.internal.layers;

import static io.s4sigma.lab.internal.records.ByteStrings.concat;
import static io.s4sigma.lab.internal.records.ByteStrings.last;
import static io.s4sigma.lab.internal.records.OuterLayer.TAG_BYTES;

import io.s4sigma.lab.internal.records.Head;
import io.s4sigma.lab.internal.records.OuterLayer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A way through S4σ and its tag. It peels a whole record, and leaves the padding on.
 *
 * @param keyed null to take the body as if it were not encrypted, and to keep the old tag
 */
record Outside(@Nullable OuterLayer keyed) implements Layer {
  @Override
  public byte[] peel(Head head, byte[] record) {
    byte[] body = Arrays.copyOfRange(record, head.bytes().length, record.length - TAG_BYTES);
    return keyed == null ? body : keyed.decrypt(head, body);
  }

  @Override
  public byte[] rebuild(Head head, byte[] content, byte[] original) {
    byte[] padded = OuterLayer.padded(content, 1);
    return keyed == null
        ? concat(head.bytes(), padded, last(TAG_BYTES, original))
        : keyed.tagged(head, keyed.encrypt(head, padded));
  }
}
