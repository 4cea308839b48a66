package io.s4sigma.cipher.internal.inner;

import io.s4sigma.cipher.format.InnerLayout;
import io.s4sigma.cipher.internal.primitives.Randomness;

/**
 * Salts from the operating system. One call to it costs more than encrypting a short value, so each
 * brings several. They last only until the clock shows the next millisecond, which leaves a cloned
 * process next to none to repeat. Not thread-safe.
 */
final class Salts {
  private static final int BATCH_BYTES = 32 * InnerLayout.SALT_BYTES;

  private byte[] batch = {};
  private int next;
  private long drawnAt;

  void write(byte[] to, int at) {
    long now = System.currentTimeMillis();
    if (next == batch.length || now != drawnAt) {
      batch = Randomness.fresh(BATCH_BYTES);
      next = 0;
      drawnAt = now;
    }
    System.arraycopy(batch, next, to, at, InnerLayout.SALT_BYTES);
    next += InnerLayout.SALT_BYTES;
  }
}
