package io.s4sigma.lab.internal.records;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Byte arrays as values. */
public final class ByteStrings {
  private ByteStrings() {}

  public static byte[] random(int length, RandomGenerator random) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  public static byte[] concat(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      all.writeBytes(part);
    }
    return all.toByteArray();
  }

  /** The sum of two strings of one length. */
  public static byte[] xor(byte[] left, byte[] right) {
    byte[] sum = new byte[left.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = (byte) (left[i] ^ right[i]);
    }
    return sum;
  }

  public static byte[] last(int length, byte[] bytes) {
    return Arrays.copyOfRange(bytes, bytes.length - length, bytes.length);
  }

  static byte[] reversed(byte[] bytes) {
    byte[] reversed = new byte[bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      reversed[i] = bytes[bytes.length - 1 - i];
    }
    return reversed;
  }

  static byte[] bigEndian(int number) {
    return ByteBuffer.allocate(4).putInt(number).array();
  }

  /** The bytes, one 80, and zeros up to this length. */
  static byte[] padded(byte[] bytes, int length) {
    return Arrays.copyOf(concat(bytes, new byte[] {(byte) 0x80}), length);
  }
}
