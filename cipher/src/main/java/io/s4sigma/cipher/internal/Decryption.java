package io.s4sigma.cipher.internal;

import static io.s4sigma.cipher.format.Bytes.putWord;
import static io.s4sigma.cipher.format.Bytes.word;
import static io.s4sigma.cipher.internal.Field.high;
import static io.s4sigma.cipher.internal.Field.low;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;

/**
 * The receiver. Its states follow from the ciphertext alone, so both AES calls are in bulk, and
 * chunks can be taken in any order. Taking the last one first finds the value's length, so the
 * output is allocated once and exactly.
 */
final class Decryption {
  private Decryption() {}

  /** Decrypts an authentic record, whose window is in the engine unless it stands alone. */
  static byte[] decrypt(KeySchedule key, Engine engine, byte[] record, Header header) {
    int prefix = header.prefixBytes();
    int bodyAt = header.bodyAt();
    byte[] value = null;
    for (int to = header.bodyBytes(); to > 0; ) {
      int from = (to - 1) / Engine.CHUNK_BYTES * Engine.CHUNK_BYTES;
      int length = to - from;
      if (from > 0) {
        engine.state.synchronize(key, record, bodyAt + from - Layout.WINDOW_BYTES);
      } else if (header.has(Layout.ALONE)) {
        engine.state.startAlone(record, header.magicAt() + Layout.R_AT);
      } else {
        engine.state.synchronize(key, engine.window, 0);
      }
      decryptChunk(key, engine, record, bodyAt + from, length);
      if (value == null) {
        length = lastNonZero(engine.out, length);
        if (length >= 0) {
          if (engine.out[length] != (byte) 0x80) {
            break;
          }
          value = new byte[prefix + from + length];
          System.arraycopy(record, header.magicAt() - prefix, value, 0, prefix);
        }
      }
      if (value != null) {
        System.arraycopy(engine.out, 0, value, prefix + from, length);
      }
      to = from;
    }
    if (value == null) {
      throw new S4Exception(Outcome.MALFORMED, "The record is authentic, but its padding is bad.");
    }
    return value;
  }

  /** The time this takes tells only the value's length, as the returned array does. */
  private static int lastNonZero(byte[] bytes, int length) {
    for (int at = length - 8; at >= 0; at -= 8) {
      long word = word(bytes, at);
      if (word != 0) {
        return at + 7 - Long.numberOfLeadingZeros(word) / 8;
      }
    }
    return -1;
  }

  /** Decrypts {@code length} bytes of body from the engine's state, into the engine's output. */
  private static void decryptChunk(
      KeySchedule key, Engine engine, byte[] body, int at, int length) {
    byte[] states = engine.in;
    State state = engine.state;
    long previous = state.mode();
    state.copyTo(states, 0);
    for (int i = Layout.BLOCK_BYTES; i < length; i += Layout.BLOCK_BYTES) {
      state.advance(key, body, at + i - Layout.BLOCK_BYTES);
      state.copyTo(states, i);
    }
    engine.pi.apply(states, length, engine.out);
    for (int i = 0; i < length; i += Layout.BLOCK_BYTES) {
      step(key, State.mode(previous), states, engine.out, i, body, at + i);
      previous = body[at + i];
    }
    engine.piInverse.apply(states, length, engine.out);
    Encryption.mask(key, engine.out, length);
  }

  /** Replaces s, at {@code i} in {@code states}, by π(p). */
  private static void step(
      KeySchedule key, int j, byte[] states, byte[] permuted, int i, byte[] body, int at) {
    int a = key.a[j];
    int f = key.f[j];

    // z = L_j s + B_j π(s)
    long s1l = word(states, i + 16);
    long s1h = word(states, i + 24);
    long z0l = word(states, i) ^ low(s1l, s1h, a) ^ word(permuted, i);
    long z0h = word(states, i + 8) ^ high(s1l, s1h, a) ^ word(permuted, i + 8);
    long z1l = s1l ^ word(permuted, i + 16);
    long z1h = s1h ^ word(permuted, i + 24);

    // π(p) = F_j⁻¹ (c' − z)
    long p0l = word(body, at) ^ z0l;
    long p0h = word(body, at + 8) ^ z0h;
    putWord(states, i, p0l);
    putWord(states, i + 8, p0h);
    putWord(states, i + 16, word(body, at + 16) ^ z1l ^ low(p0l, p0h, f));
    putWord(states, i + 24, word(body, at + 24) ^ z1h ^ high(p0l, p0h, f));
  }
}
