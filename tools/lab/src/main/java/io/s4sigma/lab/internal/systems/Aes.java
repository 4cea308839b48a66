package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.BinaryField;
import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.Vector;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.random.RandomGenerator;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's AES as a permutation of GF(2¹²⁸). A symbol is 16 bytes, read little-endian. */
public final class Aes implements Permutation {
  /** GF(2¹²⁸) modulo x¹²⁸ + x⁷ + x² + x + 1. */
  public static final Field FIELD = new BinaryField(BigInteger.valueOf(0x87).setBit(128));

  private static final int SYMBOL_BYTES = 16;

  private final Cipher encryptor;
  private final Cipher decryptor;

  public Aes(byte[] key) {
    encryptor = cipher(Cipher.ENCRYPT_MODE, key);
    decryptor = cipher(Cipher.DECRYPT_MODE, key);
  }

  /** AES-256 under a fresh key. */
  public static Aes generate(RandomGenerator random) {
    byte[] key = new byte[32];
    random.nextBytes(key);
    return new Aes(key);
  }

  @Override
  public BigInteger apply(BigInteger symbol) {
    return toSymbol(encryptor.update(toBytes(symbol)), 0);
  }

  @Override
  public BigInteger invert(BigInteger symbol) {
    return toSymbol(decryptor.update(toBytes(symbol)), 0);
  }

  public static Vector toVector(byte[] bytes) {
    if (bytes.length % SYMBOL_BYTES != 0) {
      throw new IllegalArgumentException(bytes.length + " bytes are not whole symbols");
    }
    return Vector.generate(
        FIELD, bytes.length / SYMBOL_BYTES, i -> toSymbol(bytes, i * SYMBOL_BYTES));
  }

  public static byte[] toBytes(Vector vector) {
    ByteBuffer bytes = ByteBuffer.allocate(vector.length() * SYMBOL_BYTES);
    for (int i = 0; i < vector.length(); i++) {
      bytes.put(toBytes(vector.get(i)));
    }
    return bytes.array();
  }

  private static byte[] toBytes(BigInteger symbol) {
    byte[] bigEndian = symbol.toByteArray();
    byte[] bytes = new byte[SYMBOL_BYTES];
    for (int i = 0; i < Math.min(SYMBOL_BYTES, bigEndian.length); i++) {
      bytes[i] = bigEndian[bigEndian.length - 1 - i];
    }
    return bytes;
  }

  private static BigInteger toSymbol(byte[] bytes, int offset) {
    byte[] bigEndian = new byte[SYMBOL_BYTES];
    for (int i = 0; i < SYMBOL_BYTES; i++) {
      bigEndian[SYMBOL_BYTES - 1 - i] = bytes[offset + i];
    }
    return new BigInteger(1, bigEndian);
  }

  // ECB on one block is the bare block cipher, which is what the paper's modes are built from.
  @SuppressWarnings("InsecureCryptoUsage")
  private static Cipher cipher(int direction, byte[] key) {
    try {
      Cipher cipher = Cipher.getInstance("AES/ECB/NoPadding");
      cipher.init(direction, new SecretKeySpec(key, "AES"));
      return cipher;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot run AES with such a key", e);
    }
  }
}
