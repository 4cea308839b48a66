package io.s4sigma.lab.internal.selfsync;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The bytes that a key expands to in docs/reference/format.md, and the format that it belongs to.
 */
public final class DerivedKey {
  private static final int OUTER_BYTES = 121;
  private static final int ALL_BYTES = 185;

  private final int format;
  private final byte[] derived;

  private DerivedKey(int format, byte[] derived) {
    this.format = format;
    this.derived = derived;
  }

  /** HKDF's info names the format and any dictionary. */
  public static DerivedKey of(int format, byte[] key, byte @Nullable [] dictionary) {
    byte[] digest = dictionary == null ? new byte[0] : Sha256.hash(dictionary);
    int length = format < 3 ? OUTER_BYTES : ALL_BYTES;
    return new DerivedKey(format, Sha256.hkdf(key, length, "s4sigma/" + format, digest));
  }

  /** An outer layer with these 32 bytes as its AES key and its MAC key, and zeros elsewhere. */
  public static DerivedKey guessed(int format, byte[] key) {
    byte[] derived = new byte[OUTER_BYTES];
    System.arraycopy(key, 0, derived, 8, 32);
    System.arraycopy(key, 0, derived, 40, 32);
    return new DerivedKey(format, derived);
  }

  /** All but {@link #G} and {@link #S}. */
  public DerivedKey outerOnly() {
    return new DerivedKey(format, Arrays.copyOf(derived, OUTER_BYTES));
  }

  public int format() {
    return format;
  }

  public boolean hasInnerLayer() {
    return derived.length > OUTER_BYTES;
  }

  /** The inner key of records that are nobody's. */
  public byte[] G() {
    return inner(121);
  }

  /** What turns a personal key into an inner key. */
  public byte[] S() {
    return inner(153);
  }

  private byte[] inner(int from) {
    if (!hasInnerLayer()) {
      throw new IllegalStateException("this key has no inner layer");
    }
    return Arrays.copyOfRange(derived, from, from + 32);
  }

  public byte[] id() {
    return Arrays.copyOfRange(derived, 0, 8);
  }

  public byte[] aesKey() {
    return Arrays.copyOfRange(derived, 8, 40);
  }

  public byte[] macKey() {
    return Arrays.copyOfRange(derived, 40, 72);
  }

  byte[] mask() {
    return Arrays.copyOfRange(derived, 72, 88);
  }

  int a(int j) {
    return exponent(88 + j);
  }

  int f(int j) {
    return exponent(104 + j);
  }

  int w() {
    return exponent(120);
  }

  private int exponent(int at) {
    return 1 + Byte.toUnsignedInt(derived[at]) % 32;
  }
}
