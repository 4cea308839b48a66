package io.s4sigma.lab.internal.game;

/** When a delayed oracle E tells the adversary a random IV. The paper says both. */
public enum IvRelease {
  /** With the first answer, as in Definition 3 and Example 2. Table 1 needs this reading. */
  WITH_FIRST_ANSWER,
  /** When the session opens, as in Definition 1. */
  AT_OPENING
}
