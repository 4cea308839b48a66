package io.s4sigma.lab.internal.selfsync;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The 121 bytes that a key expands to in docs/reference/format.md, and the format that it belongs
 * to.
 */
public final class DerivedKey {
  private static final int BYTES = 121;

  private final int format;
  private final byte[] derived;

  private DerivedKey(int format, byte[] derived) {
    this.format = format;
    this.derived = derived;
  }

  /** HKDF-SHA256 (RFC 5869) with no salt. The info names the format and any dictionary. */
  public static DerivedKey of(int format, byte[] key, byte @Nullable [] dictionary) {
    byte[] name = ("s4sigma/" + format).getBytes(US_ASCII);
    byte[] digest = dictionary == null ? new byte[0] : Sha256.hash(dictionary);
    byte[] extracted = Sha256.hmac(new byte[32], key);
    ByteArrayOutputStream derived = new ByteArrayOutputStream();
    byte[] block = {};
    for (byte counter = 1; derived.size() < BYTES; counter++) {
      block = Sha256.hmac(extracted, block, name, digest, new byte[] {counter});
      derived.writeBytes(block);
    }
    return new DerivedKey(format, derived.toByteArray());
  }

  public int format() {
    return format;
  }

  public byte[] id() {
    return Arrays.copyOfRange(derived, 0, 8);
  }

  byte[] aesKey() {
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
