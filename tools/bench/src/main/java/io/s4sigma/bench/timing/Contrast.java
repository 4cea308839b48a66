package io.s4sigma.bench.timing;

import io.s4sigma.cipher.format.Layout;
import java.util.random.RandomGenerator;

/**
 * What the two classes of a test differ in. The fixed class is 0 and the other 1.
 *
 * <p>Nothing here branches on the class, and both classes touch the same memory. Otherwise making
 * an input would leave a trace in the processor, which the timed call could pick up.
 */
enum Contrast {
  KEY("fixed or random key"),
  PLAINTEXT("fixed or random plaintext"),
  TAG_BYTE("first or last byte wrong");

  static final int VALUE_BYTES = 100;

  private final String label;

  Contrast(String label) {
    this.label = label;
  }

  byte[] key(int inputClass, RandomGenerator random) {
    return zeroOrRandom(32, this == KEY ? inputClass : 0, random);
  }

  byte[] value(int inputClass, RandomGenerator random) {
    return zeroOrRandom(VALUE_BYTES, this == PLAINTEXT ? inputClass : 0, random);
  }

  /** A copy of the record, with one bit of its tag flipped. */
  byte[] withWrongTag(int inputClass, byte[] record) {
    int last = this == TAG_BYTE ? inputClass : 0;
    byte[] wrong = record.clone();
    wrong[wrong.length - Layout.TAG_BYTES] ^= (byte) (1 - last);
    wrong[wrong.length - 1] ^= (byte) last;
    return wrong;
  }

  private static byte[] zeroOrRandom(int length, int bit, RandomGenerator random) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    for (int i = 0; i < length; i++) {
      bytes[i] &= (byte) -bit;
    }
    return bytes;
  }

  @Override
  public String toString() {
    return label;
  }
}
