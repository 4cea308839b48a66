package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.primitives.Aes;
import io.s4sigma.cipher.internal.primitives.InverseAes;
import io.s4sigma.cipher.internal.primitives.Tag;

/** One thread's share of a key: the permutation π, the tag, and scratch space. */
final class Engine {
  /** Values pass through in chunks that stay in the first-level cache. */
  static final int CHUNK_BYTES = 2048;

  final byte[] in = new byte[CHUNK_BYTES];
  final byte[] out = new byte[CHUNK_BYTES];
  final byte[] stateIn = new byte[Layout.BLOCK_BYTES];
  final byte[] stateOut = new byte[Layout.BLOCK_BYTES];

  /** For a reader: a window, and then a chunk of the body. */
  final byte[] ciphertext = new byte[Layout.WINDOW_BYTES + CHUNK_BYTES];

  final byte[] window = new byte[Layout.WINDOW_BYTES];
  final Aes pi;
  final InverseAes piInverse;
  final Tag tag;

  Engine(int version, byte[] aesKey, byte[] macKey) {
    pi = new Aes(aesKey);
    piInverse = new InverseAes(aesKey);
    tag = Tag.of(version, macKey);
  }
}
