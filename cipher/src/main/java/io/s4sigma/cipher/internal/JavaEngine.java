package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.primitives.Aes;
import io.s4sigma.cipher.internal.primitives.InverseAes;
import io.s4sigma.cipher.internal.primitives.Tag;

/** The engine that needs only the JDK. It holds the permutation π, the tag, and scratch space. */
final class JavaEngine implements Engine {
  /** Values pass through in chunks that stay in the first-level cache. */
  static final int CHUNK_BYTES = 2048;

  final byte[] in = new byte[CHUNK_BYTES];
  final byte[] out = new byte[CHUNK_BYTES];
  final byte[] stateIn = new byte[Layout.BLOCK_BYTES];
  final byte[] stateOut = new byte[Layout.BLOCK_BYTES];

  /** For a reader: a window, and then a chunk of the body. */
  final byte[] ciphertext = new byte[Layout.WINDOW_BYTES + CHUNK_BYTES];

  final Aes pi;
  final InverseAes piInverse;
  final Tag tag;

  private final byte[] window = new byte[Layout.WINDOW_BYTES];
  private final KeySchedule key;

  JavaEngine(KeySchedule key, byte[] aesKey, byte[] macKey) {
    this.key = key;
    pi = new Aes(aesKey);
    piInverse = new InverseAes(aesKey);
    tag = Tag.of(key.format(), macKey);
  }

  @Override
  public void seal(
      State state,
      byte[] value,
      byte[] record,
      int magicAt,
      int bodyAt,
      boolean warmsUp,
      byte[] items) {
    int tagAt = record.length - Layout.TAG_BYTES;
    if (warmsUp) {
      Encryption.warmUp(key, this, state, record, magicAt);
    }
    Encryption.encrypt(key, this, state, value, magicAt, record, bodyAt, tagAt - bodyAt);
    tag.write(record, magicAt, tagAt, magicAt > 0, items);
  }

  @Override
  public boolean verify(byte[] record, Header header, byte[] items) {
    return tag.matches(record, header.magicAt(), header.tagAt(), header.prefixed(), items);
  }

  @Override
  public byte[] window() {
    return window;
  }

  @Override
  public byte[] decrypt(byte[] record, Header header) {
    return Decryption.decrypt(key, this, record, header);
  }
}
