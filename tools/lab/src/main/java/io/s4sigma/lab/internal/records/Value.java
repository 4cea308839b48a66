package io.s4sigma.lab.internal.records;

import java.util.Arrays;

/**
 * What is to be sealed.
 *
 * @param prefixed whether the first five bytes are a schema prefix, which stays in the clear
 */
@SuppressWarnings("ArrayRecordComponent") // Values are never compared or changed.
public record Value(byte[] bytes, boolean prefixed, Binding binding) {
  public static final int PREFIX_BYTES = 5;

  byte[] prefix() {
    return Arrays.copyOf(bytes, prefixed ? PREFIX_BYTES : 0);
  }

  /** What follows the prefix, padded to whole blocks, and to at least this many. */
  byte[] padded(int minBlocks) {
    byte[] secret = Arrays.copyOfRange(bytes, prefix().length, bytes.length);
    int blocks = Math.max(minBlocks, secret.length / RecordMaker.BLOCK + 1);
    return ByteStrings.padded(secret, blocks * RecordMaker.BLOCK);
  }
}
