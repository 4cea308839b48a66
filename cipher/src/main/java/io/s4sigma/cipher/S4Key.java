package io.s4sigma.cipher;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.internal.KeySchedule;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A secret key. It cannot be printed or read back, and any number of threads may share it. */
public final class S4Key {
  final KeySchedule schedule;

  private S4Key(Format format, byte[] bytes, Dictionary dictionary) {
    schedule = new KeySchedule(format, bytes, dictionary);
  }

  /**
   * Makes a key for record format 1, from 32 bytes that came from a secure random source. The array
   * is not kept.
   *
   * @throws IllegalArgumentException if there are not 32
   */
  public static S4Key of(byte[] bytes) {
    return new S4Key(Format.V1, bytes, Dictionary.NONE);
  }

  /**
   * Makes a key for record format 2, which is faster, can be compressed, and has short records for
   * fields. The same bytes give an unrelated key in each format.
   *
   * @throws IllegalArgumentException if there are not 32 bytes
   */
  public static S4Key format2(byte[] bytes) {
    return new S4Key(Format.V2, bytes, Dictionary.NONE);
  }

  /**
   * Makes a format-2 key that compresses with a dictionary. The dictionary is part of the key:
   * without it, no record of the key can be opened.
   *
   * @throws IllegalArgumentException if there are not 32 bytes
   */
  public static S4Key format2(byte[] bytes, S4Dictionary dictionary) {
    return new S4Key(Format.V2, bytes, dictionary.content);
  }

  /**
   * Makes a key for record format 3, which is format 2 with AES-GCM inside it: a value stays secret
   * and authentic if either cipher holds. Use this one unless you want S4σ alone.
   *
   * @throws IllegalArgumentException if there are not 32 bytes
   */
  public static S4Key format3(byte[] bytes) {
    return new S4Key(Format.V3, bytes, Dictionary.NONE);
  }

  /**
   * Makes a format-3 key that compresses with a dictionary, which is part of the key.
   *
   * @throws IllegalArgumentException if there are not 32 bytes
   */
  public static S4Key format3(byte[] bytes, S4Dictionary dictionary) {
    return new S4Key(Format.V3, bytes, dictionary.content);
  }

  /**
   * Not an API: for keyrings, which hold keys of any format.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public static S4Key inFormat(Format format, byte[] bytes, @Nullable S4Dictionary dictionary) {
    return new S4Key(format, bytes, dictionary == null ? Dictionary.NONE : dictionary.content);
  }

  /** Returns the key id, which is public and stands in every record that this key seals. */
  public long id() {
    return schedule.id();
  }

  /** Returns the key id as 16 hexadecimal digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(id());
  }
}
