package io.s4sigma.lab.internal.experiments;

import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.Matrix;
import io.s4sigma.lab.internal.algebra.PrimeField;
import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.selfsync.History;
import io.s4sigma.lab.internal.selfsync.S4Sigma;
import io.s4sigma.lab.internal.systems.Matrices;
import io.s4sigma.lab.internal.systems.Mode;
import io.s4sigma.lab.internal.systems.Permutation;
import io.s4sigma.lab.internal.systems.Receiver;
import io.s4sigma.lab.internal.systems.Switching;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Example 3 of the paper: GF(7), n = 3, and two modes in turn. */
public final class PaperExample {
  public static final Field GF7 = PrimeField.of(7);

  private static final Mode MODE_1 =
      Mode.of(
          /* Q= */ Matrix.of(GF7, 6, 1, 0, 6, 1, 0, 0, 0, 0),
          /* E= */ Matrix.of(GF7, 0, 6, 0, 0, 0, 2, 5, 1, 0),
          /* L= */ Matrix.of(GF7, 1, 1, 5, 0, 3, 1, 0, 1, 0),
          /* B= */ Matrix.of(GF7, 0, 5, 2, 3, 0, 1, 0, 6, 0),
          /* F= */ Matrix.of(GF7, 0, 1, 0, 0, 2, 1, 3, 0, 4));
  private static final Mode MODE_2 =
      Mode.of(
          /* Q= */ Matrix.of(GF7, 2, 5, 0, 2, 5, 0, 0, 0, 0),
          /* E= */ Matrix.of(GF7, 3, 1, 0, 1, 0, 1, 0, 1, 2),
          /* L= */ Matrix.of(GF7, 1, 6, 1, 0, 0, 1, 0, 1, 0),
          /* B= */ Matrix.of(GF7, 1, 2, 0, 0, 3, 1, 6, 1, 0),
          /* F= */ Matrix.of(GF7, 0, 3, 0, 5, 0, 2, 1, 0, 0));
  private static final Matrix W = Matrix.of(GF7, 0, 1, 0, 0, 2, 1, 3, 0, 4);
  private static final Matrix M = Matrix.of(GF7, 0, 1, 0, 0, 0, 1, 0, 0, 0);
  private static final Matrix PRINTED_D1 = Matrix.of(GF7, 6, 0, 2, 6, 3, 3, 0, 3, 2);

  static final Vector IV = Vector.of(GF7, 0, 0, 0).concat(Vector.of(GF7, 1, 4, 4));
  static final Vector TRANSMITTER_START = Vector.of(GF7, 2, 4, 1);
  public static final Vector RECEIVER_START = Vector.of(GF7, 0, 2, 4);

  // The paper gives no permutation and no plaintext, so these two are ours.
  private static final List<BigInteger> PI =
      IntStream.of(3, 6, 0, 5, 1, 4, 2).mapToObj(BigInteger::valueOf).toList();
  private static final Vector PLAINTEXT =
      Vector.of(
          GF7, 2, 1, 3, 5, 0, 0, 6, 4, 0, 2, 4, 0, 4, 1, 0, 0, 3, 3, 0, 1, 0, 4, 3, 0, 6, 4, 0, 1,
          5, 5);

  /** One step. Its c is the paper's c(t + 1). */
  public record Step(int t, int j, Vector s, Vector sHat, Vector p, Vector c, Vector pHat) {
    public int stateErrors() {
      return sHat.minus(s).weight();
    }

    public int plaintextErrors() {
      return pHat.minus(p).weight();
    }
  }

  private final Matrices matrices;
  private final S4Sigma system;

  private PaperExample(Mode first) {
    matrices = new Matrices(List.of(first, MODE_2), W, M, Switching.byClock(2));
    Permutation pi =
        new Permutation() {
          @Override
          public BigInteger apply(BigInteger symbol) {
            return PI.get(symbol.intValue());
          }

          @Override
          public BigInteger invert(BigInteger symbol) {
            return BigInteger.valueOf(PI.indexOf(symbol));
          }
        };
    system = new S4Sigma(matrices, pi, true);
  }

  public static PaperExample withDerivedD1() {
    return new PaperExample(MODE_1);
  }

  public static PaperExample withPrintedD1() {
    return new PaperExample(MODE_1.withD(PRINTED_D1));
  }

  public Matrices matrices() {
    return matrices;
  }

  /** All 7³ states. */
  public static List<Vector> startStates() {
    return IntStream.range(0, 343).mapToObj(i -> Vector.of(GF7, i / 49, i / 7 % 7, i % 7)).toList();
  }

  /** Sends the plaintext to a receiver that starts in this state. */
  public List<Step> run(Vector receiverStart) {
    Transmitter transmitter = system.transmitterAt(IV, TRANSMITTER_START);
    Receiver receiver = system.receiverAt(IV, receiverStart);
    History history = History.start(matrices, IV);
    List<Step> steps = new ArrayList<>();
    for (int t = 1; 3 * t <= PLAINTEXT.length(); t++) {
      Vector s = transmitter.state();
      Vector sHat = receiver.state();
      Vector p = PLAINTEXT.slice(3 * t - 3, 3 * t);
      Vector c = transmitter.encrypt(p);
      steps.add(new Step(t, history.j() + 1, s, sHat, p, c, receiver.decrypt(c)));
      history = history.after(c);
    }
    return steps;
  }

  /**
   * The steps that this start state needs, or empty if it never synchronizes. Ten steps decide
   * that: each pair of steps multiplies the error by one 3 × 3 matrix, and what three such products
   * do not send to zero, none will.
   */
  public OptionalInt stepsToSynchronize(Vector receiverStart) {
    return run(receiverStart).stream()
        .filter(step -> step.stateErrors() == 0)
        .mapToInt(step -> step.t() - 1)
        .findFirst();
  }

  /** The first of the start states that take longest. */
  Vector slowestStart() {
    return Collections.max(
        startStates(),
        Comparator.comparingInt(start -> stepsToSynchronize(start).orElse(Integer.MAX_VALUE)));
  }
}
