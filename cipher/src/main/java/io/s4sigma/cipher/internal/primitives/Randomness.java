package io.s4sigma.cipher.internal.primitives;

import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.function.IntFunction;

/**
 * Random bytes that the operating system gives at the moment when they are needed. The JDK's
 * default generator reads up to 64 KiB ahead, and a cloned process would repeat all that was
 * waiting.
 */
public final class Randomness {
  private static final IntFunction<byte[]> SOURCE = source();

  private Randomness() {}

  public static byte[] fresh(int length) {
    return SOURCE.apply(length);
  }

  private static IntFunction<byte[]> source() {
    try {
      // Each seed is one read of /dev/urandom.
      return SecureRandom.getInstance("NativePRNGNonBlocking")::generateSeed;
    } catch (NoSuchAlgorithmException notUnix) {
      SecureRandom random = new SecureRandom();
      return length -> {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
      };
    }
  }
}
