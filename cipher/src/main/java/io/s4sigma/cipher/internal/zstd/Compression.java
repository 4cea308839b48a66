package io.s4sigma.cipher.internal.zstd;

import io.s4sigma.cipher.support.ZstdUnusableException;
import java.util.Arrays;

/**
 * Turns a value into a frame, and back. The first {@code clear} bytes are a schema prefix, and stay
 * in front as they are. Thread-safe.
 */
public final class Compression {
  private static final byte[] MAGIC = {0x28, (byte) 0xB5, 0x2F, (byte) 0xFD};

  private Compression() {}

  public static byte[] compress(Dictionary dictionary, byte[] value, int clear) {
    // No less than zstd's own bound, so that a refusal is never for want of room.
    byte[] buffer = new byte[value.length + value.length / 256 + 64];
    int length;
    try {
      length = ZstdJni.compress(dictionary, value, clear, buffer);
    } catch (LinkageError e) {
      throw unusable(e);
    }
    byte[] packed = Arrays.copyOf(value, clear + length - MAGIC.length);
    System.arraycopy(buffer, MAGIC.length, packed, clear, packed.length - clear);
    return packed;
  }

  /** Call it only for a record whose tag is verified. */
  public static byte[] decompress(Dictionary dictionary, byte[] packed, int clear) {
    int size = Frame.contentSize(packed, clear);
    byte[] frame = Arrays.copyOf(MAGIC, MAGIC.length + packed.length - clear);
    System.arraycopy(packed, clear, frame, MAGIC.length, packed.length - clear);
    byte[] value = new byte[clear + size];
    System.arraycopy(packed, 0, value, 0, clear);
    try {
      if (ZstdJni.decompress(dictionary, frame, value, clear) != size) {
        throw Frame.malformed("does not decode to the size that it gives");
      }
    } catch (LinkageError e) {
      throw unusable(e);
    }
    return value;
  }

  private static ZstdUnusableException unusable(LinkageError cause) {
    return new ZstdUnusableException(
        "Compressed records need zstd-jni, which is missing or did not load. Put"
            + " com.github.luben:zstd-jni, which comes with kafka-clients, on the class path. If it"
            + " is there, point java.io.tmpdir at a folder that allows programs to run.",
        cause);
  }
}
