package io.s4sigma.lab.internal.game;

import java.util.SplittableRandom;

/**
 * A measured advantage, |Pr(b' = 1 given b = 1) − Pr(b' = 1 given b = 0)|.
 *
 * @param trials the games played with each value of b
 * @param onesOnLeft how often the guess was 1 when b was 0
 * @param onesOnRight how often the guess was 1 when b was 1
 */
public record Advantage(int trials, int onesOnLeft, int onesOnRight) {
  /** With fewer trials, even an adversary that always wins is not significant. */
  public static final int MIN_TRIALS = 5;

  /** The normal quantile for 99.9%. The level is high since a cell shows the best of many. */
  private static final double Z = 3.2905;

  /** One trial: a game with b = 0 and another with b = 1. */
  public static Advantage ofTrial(Game game, Adversary adversary, SplittableRandom random) {
    return new Advantage(1, game.play(adversary, 0, random), game.play(adversary, 1, random));
  }

  public Advantage plus(Advantage other) {
    return new Advantage(
        trials + other.trials, onesOnLeft + other.onesOnLeft, onesOnRight + other.onesOnRight);
  }

  public double value() {
    return Math.abs(onesOnRight - onesOnLeft) / (double) trials;
  }

  /** The lower end of the 99.9% interval, by Newcombe's method for a difference of two rates. */
  public double low() {
    return Math.max(0, value() - Math.hypot(margin(larger(), -1), margin(smaller(), 1)));
  }

  /** The upper end of that interval. */
  public double high() {
    return Math.min(1, value() + Math.hypot(margin(larger(), 1), margin(smaller(), -1)));
  }

  /** Whether the interval leaves out zero. */
  public boolean significant() {
    return low() > 0;
  }

  private double larger() {
    return Math.max(onesOnLeft, onesOnRight) / (double) trials;
  }

  private double smaller() {
    return Math.min(onesOnLeft, onesOnRight) / (double) trials;
  }

  /** The distance from a rate to the upper (1) or lower (−1) end of its Wilson interval. */
  private double margin(double rate, int side) {
    double c = Z * Z / trials;
    double end = (rate + c / 2 + side * Math.sqrt(c * rate * (1 - rate) + c * c / 4)) / (1 + c);
    return Math.abs(end - rate);
  }
}
