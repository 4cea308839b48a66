package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.reversed;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Aes;
import java.math.BigInteger;

/** AES as PMAC and CMAC see it: 16 bytes are a big-endian element, unlike the cipher's symbols. */
final class BigEndianAes {
  private final Aes aes;

  BigEndianAes(byte[] key) {
    aes = new Aes(key);
  }

  /** {@link Aes} reads and writes little-endian symbols, so the bytes are turned round. */
  BigInteger encrypt(BigInteger element) {
    return new BigInteger(1, Aes.toBytes(aes.apply(Aes.toVector(toBytes(element)))));
  }

  static byte[] toBytes(BigInteger element) {
    return reversed(Aes.toBytes(Vector.generate(Aes.FIELD, 1, i -> element)));
  }
}
