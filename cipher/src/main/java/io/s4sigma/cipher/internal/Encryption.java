package io.s4sigma.cipher.internal;

import static io.s4sigma.cipher.format.Bytes.putWord;
import static io.s4sigma.cipher.format.Bytes.word;
import static io.s4sigma.cipher.internal.Field.high;
import static io.s4sigma.cipher.internal.Field.low;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Layout;
import java.util.Arrays;

/**
 * The transmitter. π(p) is one bulk call a chunk. π(s) must wait for the block before it, so the
 * record is hashed between the steps, where the processor can overlap the two.
 */
final class Encryption {
  private Encryption() {}

  /** A record of the right size, filled in as far as the key id. */
  static byte[] newRecord(KeySchedule key, byte[] value, int magicAt, int flags, int tagAt) {
    byte[] record = new byte[tagAt + Layout.TAG_BYTES];
    System.arraycopy(value, 0, record, 0, magicAt);
    Bytes.putInt(record, magicAt, Layout.MAGIC | key.version());
    record[magicAt + Layout.FLAGS_AT] = (byte) flags;
    Bytes.putLong(record, magicAt + Layout.KEY_ID_AT, key.id());
    return record;
  }

  /**
   * Pads a value to {@code length} bytes and encrypts it. The record must be complete up to {@code
   * bodyAt}, and its tag must be written next.
   *
   * @param magicAt where the record's magic is, and so how much of the value stays in the clear
   */
  static void encrypt(
      KeySchedule key,
      Engine engine,
      State state,
      byte[] value,
      int magicAt,
      byte[] record,
      int bodyAt,
      int length) {
    for (int done = 0; done < length; done += Engine.CHUNK_BYTES) {
      int chunk = Math.min(Engine.CHUNK_BYTES, length - done);
      pad(value, magicAt + done, engine.in, chunk);
      encryptChunk(key, engine, state, chunk, record, magicAt, bodyAt + done);
    }
  }

  /** Encrypts the t_s = 2 blocks of zeros that open a session. */
  static void warmUp(KeySchedule key, Engine engine, State state, byte[] record, int magicAt) {
    Arrays.fill(engine.in, 0, Layout.WARM_UP_BYTES, (byte) 0);
    encryptChunk(
        key, engine, state, Layout.WARM_UP_BYTES, record, magicAt, magicAt + Layout.LEAD_AT);
  }

  private static void encryptChunk(
      KeySchedule key, Engine engine, State state, int length, byte[] record, int magicAt, int at) {
    state.copyTo(engine.stateIn, 0);
    mask(key, engine.in, length);
    engine.pi.apply(engine.in, length, engine.out);
    for (int i = 0; i < length; i += Layout.BLOCK_BYTES) {
      step(key, engine, state, i, record, at + i);
      engine.tag.catchUp(record, magicAt, at + i);
    }
  }

  /** Copies a chunk of the padded value: its bytes, one 80, then zeros. */
  private static void pad(byte[] value, int from, byte[] chunk, int length) {
    int left = value.length - from;
    if (left > 0) {
      System.arraycopy(value, from, chunk, 0, Math.min(left, length));
    }
    if (left < length) {
      Arrays.fill(chunk, Math.max(left, 0), length, (byte) 0);
      if (left >= 0) {
        chunk[left] = (byte) 0x80;
      }
    }
  }

  /** XORs the mask into each symbol, which also takes it out again. */
  static void mask(KeySchedule key, byte[] symbols, int length) {
    long low = key.maskLow;
    long high = key.maskHigh;
    for (int i = 0; i < length; i += 16) {
      putWord(symbols, i, word(symbols, i) ^ low);
      putWord(symbols, i + 8, word(symbols, i + 8) ^ high);
    }
  }

  /**
   * Encrypts the block whose π(p) is at {@code i} in the engine's output. The engine holds a copy
   * of s, which is stored a step ahead: stored after the hashing, it would have to wait for it.
   */
  private static void step(KeySchedule key, Engine engine, State s, int i, byte[] body, int at) {
    int j = s.mode();
    int a = key.a[j];
    int f = key.f[j];

    // z = L_j s + B_j π(s)
    byte[] permuted = engine.stateOut;
    engine.pi.apply(engine.stateIn, Layout.BLOCK_BYTES, permuted);
    long z0l = s.s0l ^ low(s.s1l, s.s1h, a) ^ word(permuted, 0);
    long z0h = s.s0h ^ high(s.s1l, s.s1h, a) ^ word(permuted, 8);
    long z1l = s.s1l ^ word(permuted, 16);
    long z1h = s.s1h ^ word(permuted, 24);

    // c' = z + F_j π(p)
    long p0l = word(engine.out, i);
    long p0h = word(engine.out, i + 8);
    long c0l = z0l ^ p0l;
    long c0h = z0h ^ p0h;
    long c1l = z1l ^ (low(p0l, p0h, f) ^ word(engine.out, i + 16));
    long c1h = z1h ^ (high(p0l, p0h, f) ^ word(engine.out, i + 24));

    putWord(body, at, c0l);
    putWord(body, at + 8, c0h);
    putWord(body, at + 16, c1l);
    putWord(body, at + 24, c1h);

    s.advance(key, c0l, c0h, c1l, c1h);
    s.copyTo(engine.stateIn, 0);
  }
}
