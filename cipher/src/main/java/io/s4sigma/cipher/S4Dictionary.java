package io.s4sigma.cipher;

import io.s4sigma.cipher.internal.zstd.Dictionary;

/**
 * A Zstandard dictionary, to be part of one or more format-2 keys. It holds pieces of the records
 * that it was trained on, so it cannot be printed or read back. Any number of threads may share it.
 */
public final class S4Dictionary {
  final Dictionary content;

  private S4Dictionary(Dictionary content) {
    this.content = content;
  }

  /**
   * Takes a dictionary as {@code s4 keys train} or {@code zstd --train} writes it. The array is not
   * kept.
   *
   * @throws IllegalArgumentException if it lacks zstd's magic, has the id zero, or is over 128 KiB
   */
  public static S4Dictionary of(byte[] bytes) {
    return new S4Dictionary(Dictionary.of(bytes));
  }
}
