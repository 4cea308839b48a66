package io.s4sigma.cipher.internal;

import static io.s4sigma.cipher.format.Bytes.putWord;
import static io.s4sigma.cipher.format.Bytes.word;
import static io.s4sigma.cipher.internal.Field.high;
import static io.s4sigma.cipher.internal.Field.low;
import static io.s4sigma.cipher.internal.Field.lowOfSum;

/**
 * The state s, the memory m and the previous ciphertext block c, with the writer's update. Each is
 * two symbols, 0 and 1, and each symbol is a low and a high long.
 */
final class State {
  long s0l;
  long s0h;
  long s1l;
  long s1h;
  private long m0l;
  private long m0h;
  private long m1l;
  private long m1h;
  private long c0l;
  private long c0h;
  private long c1l;
  private long c1h;

  /** A writer's start: the given s, and the zero IV. */
  static State starting(byte[] s) {
    State state = new State();
    state.s0l = word(s, 0);
    state.s0h = word(s, 8);
    state.s1l = word(s, 16);
    state.s1h = word(s, 24);
    return state;
  }

  /** The start of a record that stands alone: s = (r, r + 1), and the zero IV. */
  static State alone(byte[] r, int at) {
    State state = new State();
    state.s0l = word(r, at);
    state.s0h = word(r, at + 8);
    state.s1l = state.s0l ^ 1;
    state.s1h = state.s0h;
    return state;
  }

  /** j = σ(c). */
  int mode() {
    return mode(c0l);
  }

  static int mode(long startOfPreviousBlock) {
    return (int) startOfPreviousBlock & 15;
  }

  void copyTo(byte[] bytes, int at) {
    putWord(bytes, at, s0l);
    putWord(bytes, at + 8, s0h);
    putWord(bytes, at + 16, s1l);
    putWord(bytes, at + 24, s1h);
  }

  /** One step, given the new ciphertext block c' as n. */
  void advance(KeySchedule key, long n0l, long n0h, long n1l, long n1h) {
    int j = mode();
    int f = key.f[j];

    // s' = W m + Q_j s + E_j F_j⁻¹ c'
    s0l = m0l ^ lowOfSum(m1l, m1h, key.w, s1l, s1h, j + 1) ^ n0l;
    s0h = m0h ^ high(m1l, m1h, key.w) ^ high(s1l, s1h, j + 1) ^ n0h;
    s1l = m1l ^ n1l ^ low(n0l, n0h, f);
    s1h = m1h ^ n1h ^ high(n0l, n0h, f);

    // m' = M m + c
    m0l = m1l ^ c0l;
    m0h = m1h ^ c0h;
    m1l = c1l;
    m1h = c1h;

    c0l = n0l;
    c0h = n0h;
    c1l = n1l;
    c1h = n1h;
  }
}
