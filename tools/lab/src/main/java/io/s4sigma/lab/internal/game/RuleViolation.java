package io.s4sigma.lab.internal.game;

/** An adversary asked for something that its model forbids. */
public final class RuleViolation extends RuntimeException {
  private static final long serialVersionUID = 1;

  RuleViolation(String message) {
    super(message);
  }
}
