package io.s4sigma.lab.internal.game;

import java.util.random.RandomGenerator;

/** A player of the game. */
@FunctionalInterface
public interface Adversary {
  /** Queries the oracles and returns b', its guess of their bit: 0 for left, 1 for right. */
  int guess(Oracles oracles, RandomGenerator coins);
}
