package io.s4sigma.cipher.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * An attacker who has the matrices computes the state s from a window and has its bytes encrypted.
 * Unmasked, π(p) cancels π(s), and the first body symbol is s₀ + x^a·s₁.
 */
class MaskTest {
  private static final int TRIALS = 200;

  @Test
  void encryptingTheStateDoesNotCancelTheKeystream() {
    assertThat(successes(false)).isZero();
  }

  @Test
  void theSameAttackAlwaysSucceedsOnceTheMaskIsTakenOut() {
    assertThat(successes(true)).isEqualTo(TRIALS);
  }

  private static int successes(boolean cancelMask) {
    Random random = new Random(7);
    int successes = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      byte[] secret = new byte[32];
      random.nextBytes(secret);
      KeySchedule key = new KeySchedule(Format.V1, secret, Dictionary.NONE);
      random.nextBytes(secret);
      Session session = new Session(key, trial, secret);
      byte[] seen =
          session.seal(new Payload(new byte[200], false, new byte[0], null), Layout.WINDOW, 1);

      State s = new State();
      for (int at = Header.parse(seen).bodyAt(); at < seen.length - Layout.TAG_BYTES; at += 32) {
        advance(s, key, seen, at);
      }
      byte[] chosen = new byte[32];
      s.copyTo(chosen, 0);
      if (cancelMask) {
        Encryption.mask(key, chosen, chosen.length);
      }
      byte[] predicted = new byte[16];
      int a = key.a[State.mode(s.c0l)];
      Bytes.putWord(predicted, 0, s.s0l ^ Field.low(s.s1l, s.s1h, a));
      Bytes.putWord(predicted, 8, s.s0h ^ Field.high(s.s1l, s.s1h, a));

      byte[] answer = session.seal(new Payload(chosen, false, new byte[0], null), Layout.WINDOW, 1);
      int bodyAt = Header.parse(answer).bodyAt();
      if (Arrays.equals(answer, bodyAt, bodyAt + 16, predicted, 0, 16)) {
        successes++;
      }
    }
    return successes;
  }

  /** The state's update, which needs only the matrices and the next block of ciphertext. */
  private static void advance(State s, KeySchedule key, byte[] seen, int at) {
    int j = State.mode(s.c0l);
    long n0l = Bytes.word(seen, at);
    long n0h = Bytes.word(seen, at + 8);
    long n1l = Bytes.word(seen, at + 16);
    long n1h = Bytes.word(seen, at + 24);
    s.s0l = s.m0l ^ Field.lowOfSum(s.m1l, s.m1h, key.w, s.s1l, s.s1h, j + 1) ^ n0l;
    s.s0h = s.m0h ^ Field.high(s.m1l, s.m1h, key.w) ^ Field.high(s.s1l, s.s1h, j + 1) ^ n0h;
    s.s1l = s.m1l ^ n1l ^ Field.low(n0l, n0h, key.f[j]);
    s.s1h = s.m1h ^ n1h ^ Field.high(n0l, n0h, key.f[j]);
    s.m0l = s.m1l ^ s.c0l;
    s.m0h = s.m1h ^ s.c0h;
    s.m1l = s.c1l;
    s.m1h = s.c1h;
    s.c0l = n0l;
    s.c0h = n0h;
    s.c1l = n1l;
    s.c1h = n1h;
  }
}
