package io.s4sigma.cipher.internal;

import static io.s4sigma.cipher.format.Bytes.putWord;
import static io.s4sigma.cipher.format.Bytes.word;

/**
 * The state s, the memory m and the previous ciphertext block c. Each is two symbols, 0 and 1, and
 * each symbol is a low and a high long.
 */
final class State {
  long s0l;
  long s0h;
  long s1l;
  long s1h;
  long m0l;
  long m0h;
  long m1l;
  long m1h;
  long c0l;
  long c0h;
  long c1l;
  long c1h;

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
  static int mode(long startOfPreviousBlock) {
    return (int) startOfPreviousBlock & 15;
  }

  void copyTo(byte[] bytes, int at) {
    putWord(bytes, at, s0l);
    putWord(bytes, at + 8, s0h);
    putWord(bytes, at + 16, s1l);
    putWord(bytes, at + 24, s1h);
  }
}
