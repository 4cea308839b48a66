package io.s4sigma.cipher.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.internal.inner.InnerLayer;
import io.s4sigma.cipher.internal.primitives.Pool;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import io.s4sigma.cipher.support.Hkdf;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** All that a key expands to, and the engines that are set up with it. Thread-safe. */
public final class KeySchedule {
  public static final int KEY_BYTES = 32;

  private static final int MODES = 16;

  private final Format format;
  private final Dictionary dictionary;
  private final long id;
  private final byte[] aesKey;
  private final byte[] macKey;
  final long maskLow;
  final long maskHigh;

  /** The exponents of L_j and F_j. The index j comes from ciphertext, so it is public. */
  final int[] a = new int[MODES];

  final int[] f = new int[MODES];

  /** The exponent of W. */
  final int w;

  /** Null before format 3. */
  final @Nullable InnerLayer inner;

  private final Pool<Engine> engines = new Pool<>();

  public KeySchedule(Format format, byte[] key, Dictionary dictionary) {
    if (key.length != KEY_BYTES) {
      throw new IllegalArgumentException(
          "A key is 32 random bytes, but this one has " + key.length + ".");
    }
    this.format = format;
    this.dictionary = dictionary;
    byte[] derived = derive(format, key, dictionary);
    id = Bytes.getLong(derived, 0);
    aesKey = Arrays.copyOfRange(derived, 8, 40);
    macKey = Arrays.copyOfRange(derived, 40, 72);
    maskLow = Bytes.word(derived, 72);
    maskHigh = Bytes.word(derived, 80);
    for (int j = 0; j < MODES; j++) {
      a[j] = exponent(derived[88 + j]);
      f[j] = exponent(derived[104 + j]);
    }
    w = exponent(derived[120]);
    inner =
        format.hasInnerLayer()
            ? new InnerLayer(
                Arrays.copyOfRange(derived, 121, 153), Arrays.copyOfRange(derived, 153, 185))
            : null;
    Arrays.fill(derived, (byte) 0);
  }

  /** The bytes that a key expands to. */
  public static byte[] derive(Format format, byte[] key, Dictionary dictionary) {
    ByteArrayOutputStream info = new ByteArrayOutputStream();
    info.writeBytes(("s4sigma/" + format.version()).getBytes(US_ASCII));
    info.writeBytes(dictionary.digest());
    return Hkdf.derive(key, info.toByteArray(), format.hasInnerLayer() ? 185 : 121);
  }

  private static int exponent(byte b) {
    return 1 + (b & 31);
  }

  public long id() {
    return id;
  }

  /** The one record format that this key seals and opens. */
  public Format format() {
    return format;
  }

  public Dictionary dictionary() {
    return dictionary;
  }

  /** Takes an engine for this thread's sole use. One that failed is not given back. */
  Engine borrow() {
    Engine engine = engines.take();
    return engine != null ? engine : new JavaEngine(this, aesKey, macKey);
  }

  void giveBack(Engine engine) {
    engines.put(engine);
  }
}
