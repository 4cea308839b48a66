package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.game.Session;
import io.s4sigma.lab.internal.systems.Description;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An adversary's notes on one session, which line the answers up with the queries they carry. */
final class Transcript {
  private final Session session;
  private final Description system;
  private final List<Vector> ciphertexts = new ArrayList<>();
  private boolean nextAnswerIsIv;

  Transcript(Oracles oracles, Session session) {
    this.session = session;
    system = oracles.description();
    nextAnswerIsIv = session.delayed();
  }

  static Transcript open(Oracles oracles, Oracle oracle) {
    return new Transcript(oracles, oracles.open(oracle));
  }

  /** Returns the ciphertext block that came out, unless it only repeats the IV. */
  Optional<Vector> query(Vector p0, Vector p1) {
    Vector answer = session.query(p0, p1);
    if (nextAnswerIsIv) {
      nextAnswerIsIv = false;
      return Optional.empty();
    }
    ciphertexts.add(answer);
    return Optional.of(answer);
  }

  /** Makes a last query, stops, and returns the ciphertext block that carries it. */
  Vector finish(Vector p0, Vector p1) {
    query(p0, p1);
    session.stop().ifPresent(ciphertexts::add);
    return ciphertexts.get(ciphertexts.size() - 1);
  }

  Vector iv() {
    return session.iv().orElseThrow();
  }

  Optional<Vector> start() {
    return session.start();
  }

  /** The blocks seen so far. The i-th carries the i-th query; a delay keeps back the latest. */
  List<Vector> ciphertexts() {
    return List.copyOf(ciphertexts);
  }

  /**
   * The state, if the system chains as CBC does: the last block seen, or s = c ⊕ f(s) over all of
   * them if it has an f. Behind a delay this is a block out of date, which is the delay's purpose.
   */
  Vector chainingValue() {
    Vector s = session.iv().map(system::firstCiphertext).orElse(system.zeroBlock());
    for (Vector c : ciphertexts) {
      s = system.f().isPresent() ? c.plus(system.f().get().apply(s)) : c;
    }
    return s;
  }
}
