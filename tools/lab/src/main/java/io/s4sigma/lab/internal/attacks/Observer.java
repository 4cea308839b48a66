package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.selfsync.History;
import io.s4sigma.lab.internal.systems.Description;
import io.s4sigma.lab.internal.systems.Mode;

/**
 * Follows the state of an S4σ session from its ciphertext, with the matrices but without π. The
 * update reduces to s' = W m + Q_j s + R_j c', in which π has cancelled.
 */
final class Observer {
  private History history;
  private Vector s;

  private Observer(Description system, Vector iv, Vector start) {
    history = History.start(system.matrices().orElseThrow(), iv);
    s = start;
  }

  /**
   * Queries (0, 0) until the observed state is right: at once if the first state is public, and
   * else when t_s blocks have come out.
   */
  static Observer synchronize(Description system, Transcript session) {
    while (session.start().isEmpty() && session.ciphertexts().size() < system.ts()) {
      session.query(system.zeroBlock(), system.zeroBlock());
    }
    Observer observer =
        new Observer(system, session.iv(), session.start().orElse(system.zeroBlock()));
    session.ciphertexts().forEach(observer::see);
    return observer;
  }

  /** The state that makes the next block to come out. */
  Vector state() {
    return s;
  }

  /** The mode of that block. */
  int j() {
    return history.j();
  }

  /** Takes in that block, and returns c' − L_j s, which is B_j ℘(s) + F_j ℘(p). */
  Vector see(Vector c) {
    Mode j = history.mode();
    Vector nonlinear = c.minus(j.L().times(s));
    s = history.Wm().plus(j.Q().times(s)).plus(j.R().times(c));
    history = history.after(c);
    return nonlinear;
  }
}
