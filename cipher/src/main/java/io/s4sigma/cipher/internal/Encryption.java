package io.s4sigma.cipher.internal;

import static io.s4sigma.cipher.format.Bytes.putWord;
import static io.s4sigma.cipher.format.Bytes.word;
import static io.s4sigma.cipher.internal.Field.high;
import static io.s4sigma.cipher.internal.Field.low;
import static io.s4sigma.cipher.internal.Field.lowOfSum;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.primitives.Aes;
import io.s4sigma.cipher.internal.primitives.Tag;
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
    Bytes.putInt(record, magicAt, Layout.MAGIC | key.format().version());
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
      JavaEngine engine,
      State state,
      byte[] value,
      int magicAt,
      byte[] record,
      int bodyAt,
      int length) {
    for (int done = 0; done < length; done += JavaEngine.CHUNK_BYTES) {
      int chunk = Math.min(JavaEngine.CHUNK_BYTES, length - done);
      pad(value, magicAt + done, engine.in, chunk);
      encryptChunk(key, engine, state, chunk, record, magicAt, bodyAt + done);
    }
  }

  /** Encrypts the t_s = 2 blocks of zeros that open a session. */
  static void warmUp(KeySchedule key, JavaEngine engine, State state, byte[] record, int magicAt) {
    Arrays.fill(engine.in, 0, Layout.WARM_UP_BYTES, (byte) 0);
    encryptChunk(
        key, engine, state, Layout.WARM_UP_BYTES, record, magicAt, magicAt + Layout.LEAD_AT);
  }

  /**
   * Encrypts the engine's input into the record. The state is in local variables meanwhile, as
   * reading and writing its fields for each block takes a tenth longer.
   */
  private static void encryptChunk(
      KeySchedule key,
      JavaEngine engine,
      State state,
      int length,
      byte[] record,
      int magicAt,
      int at) {
    byte[] s = engine.stateIn;
    byte[] permuted = engine.stateOut;
    byte[] p = engine.out;
    int[] as = key.a;
    int[] fs = key.f;
    int w = key.w;
    Aes pi = engine.pi;
    Tag tag = engine.tag;

    state.copyTo(s, 0);
    mask(key, engine.in, length);
    pi.apply(engine.in, length, p);

    long s0l = state.s0l;
    long s0h = state.s0h;
    long s1l = state.s1l;
    long s1h = state.s1h;
    long m0l = state.m0l;
    long m0h = state.m0h;
    long m1l = state.m1l;
    long m1h = state.m1h;
    long c0l = state.c0l;
    long c0h = state.c0h;
    long c1l = state.c1l;
    long c1h = state.c1h;
    for (int i = 0; i < length; i += Layout.BLOCK_BYTES) {
      pi.apply(s, Layout.BLOCK_BYTES, permuted);
      int j = State.mode(c0l);
      int a = as[j];
      int f = fs[j];

      // n = c' = L_j s + F_j π(p) + B_j π(s). π(s) is added last, as it is ready last.
      long p0l = word(p, i);
      long p0h = word(p, i + 8);
      long n0l = s0l ^ low(s1l, s1h, a) ^ p0l ^ word(permuted, 0);
      long n0h = s0h ^ high(s1l, s1h, a) ^ p0h ^ word(permuted, 8);
      long n1l = s1l ^ low(p0l, p0h, f) ^ word(p, i + 16) ^ word(permuted, 16);
      long n1h = s1h ^ high(p0l, p0h, f) ^ word(p, i + 24) ^ word(permuted, 24);

      // s' = W m + Q_j s + E_j F_j⁻¹ c', stored at once so that it does not wait for the hashing.
      s0l = m0l ^ lowOfSum(m1l, m1h, w, s1l, s1h, j + 1) ^ n0l;
      s0h = m0h ^ high(m1l, m1h, w) ^ high(s1l, s1h, j + 1) ^ n0h;
      s1l = m1l ^ n1l ^ low(n0l, n0h, f);
      s1h = m1h ^ n1h ^ high(n0l, n0h, f);
      putWord(s, 0, s0l);
      putWord(s, 8, s0h);
      putWord(s, 16, s1l);
      putWord(s, 24, s1h);

      putWord(record, at + i, n0l);
      putWord(record, at + i + 8, n0h);
      putWord(record, at + i + 16, n1l);
      putWord(record, at + i + 24, n1h);

      // m' = M m + c
      m0l = m1l ^ c0l;
      m0h = m1h ^ c0h;
      m1l = c1l;
      m1h = c1h;
      c0l = n0l;
      c0h = n0h;
      c1l = n1l;
      c1h = n1h;

      tag.catchUp(record, magicAt, at + i);
    }
    state.s0l = s0l;
    state.s0h = s0h;
    state.s1l = s1l;
    state.s1h = s1h;
    state.m0l = m0l;
    state.m0h = m0h;
    state.m1l = m1l;
    state.m1h = m1h;
    state.c0l = c0l;
    state.c0h = c0h;
    state.c1l = c1l;
    state.c1h = c1h;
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
}
