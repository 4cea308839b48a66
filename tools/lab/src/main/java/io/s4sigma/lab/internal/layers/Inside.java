package io.s4sigma.lab.internal.layers;

import static io.s4sigma.lab.internal.records.ByteStrings.concat;
import static io.s4sigma.lab.internal.records.ByteStrings.xor;

import io.s4sigma.lab.internal.records.Head;
import io.s4sigma.lab.internal.records.InnerLayer;
import io.s4sigma.lab.internal.records.Xaes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A way through the inner record, which format 2 does not have.
 *
 * @param keyed null to take the ciphertext as if it were the value, and to keep GCM's old tag
 * @param length the value's, which every attacker is told
 */
record Inside(@Nullable InnerLayer keyed, int length) implements Layer {
  @Override
  public byte[] peel(Head head, byte[] inner) {
    if (head.format() < 3) {
      return Arrays.copyOf(inner, length);
    }
    byte[] ciphertext = Arrays.copyOfRange(inner, start(head), start(head) + length);
    return keyed == null ? ciphertext : xor(ciphertext, keyed.pad(head, salt(head, inner), length));
  }

  @Override
  public byte[] rebuild(Head head, byte[] content, byte[] original) {
    if (head.format() < 3) {
      return content;
    }
    if (keyed != null) {
      return keyed.seal(head, salt(head, original), content);
    }
    int end = start(head) + length;
    byte[] tag = Arrays.copyOfRange(original, end, end + Xaes.TAG_BYTES);
    return concat(Arrays.copyOf(original, start(head)), content, tag);
  }

  /** Where the ciphertext starts, after the label 00 and any salt. */
  private static int start(Head head) {
    return head.alone() ? 1 : 1 + InnerLayer.SALT_BYTES;
  }

  private static byte[] salt(Head head, byte[] inner) {
    return Arrays.copyOfRange(inner, 1, start(head));
  }
}
