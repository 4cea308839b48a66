package io.s4sigma.cipher.internal.primitives;

import io.s4sigma.cipher.support.Hmac;

/** Format 1's MAC: HMAC-SHA256. */
final class HmacTag extends Tag {
  private final Hmac mac;

  HmacTag(byte[] key) {
    mac = new Hmac(key);
  }

  @Override
  public void catchUp(byte[] record, int magicAt, int writtenTo) {
    int from = magicAt + taken;
    if (writtenTo - from >= Hmac.BLOCK_BYTES) {
      mac.update(record, from, Hmac.BLOCK_BYTES);
      taken += Hmac.BLOCK_BYTES;
    }
  }

  @Override
  void update(byte[] bytes, int at, int length) {
    mac.update(bytes, at, length);
  }

  @Override
  byte[] finish() {
    return mac.finish();
  }
}
