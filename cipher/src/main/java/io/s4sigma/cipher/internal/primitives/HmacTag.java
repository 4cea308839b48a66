package io.s4sigma.cipher.internal.primitives;

import io.s4sigma.cipher.support.Platform;
import java.nio.ByteBuffer;
import javax.crypto.Mac;

/** Format 1's MAC: HMAC-SHA256. */
final class HmacTag extends Tag {
  /** SHA-256 does its work each time it has been given this much. */
  private static final int HASH_BLOCK_BYTES = 64;

  private final Mac mac;
  private final ByteBuffer nothing = ByteBuffer.allocate(0);

  HmacTag(byte[] key) {
    mac = Platform.hmac(key);
  }

  @Override
  public void catchUp(byte[] record, int magicAt, int writtenTo) {
    int from = magicAt + taken;
    if (writtenTo - from >= HASH_BLOCK_BYTES) {
      mac.update(record, from, HASH_BLOCK_BYTES);
      taken += HASH_BLOCK_BYTES;
    }
  }

  @Override
  void update(byte[] bytes, int at, int length) {
    mac.update(bytes, at, length);
  }

  @Override
  byte[] finish() {
    byte[] tag = mac.doFinal();
    // This has the next tag's padded key hashed now, while the processor has other work to overlap.
    mac.update(nothing);
    return tag;
  }
}
