package io.s4sigma.lab.internal.game;

import io.s4sigma.lab.internal.systems.Cryptosystem;
import java.util.SplittableRandom;

/** The experiment eval(A) of Definition 3, for one key and one model. */
public record Game(Cryptosystem system, Model model, IvRelease release) {
  public Game(Cryptosystem system, Model model) {
    this(system, model, IvRelease.WITH_FIRST_ANSWER);
  }

  /** Plays once with the secret bit b, and returns the adversary's guess. */
  public int play(Adversary adversary, int b, SplittableRandom random) {
    Challenger challenger = new Challenger(this, b, random.split());
    try {
      int guess = adversary.guess(challenger, random.split());
      if (guess != 0 && guess != 1) {
        throw new RuleViolation("a guess must be 0 or 1");
      }
      return guess;
    } finally {
      challenger.end();
    }
  }
}
