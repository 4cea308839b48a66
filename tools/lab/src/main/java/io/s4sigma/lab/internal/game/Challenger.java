package io.s4sigma.lab.internal.game;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Channel;
import io.s4sigma.lab.internal.systems.Description;
import io.s4sigma.lab.internal.systems.Receiver;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;

/** The oracles of one run of a game. It keeps the bit b and enforces the rules. */
final class Challenger implements Oracles {
  /** Stands in for "polynomial time": the most sessions and queries, together, in one run. */
  static final int BUDGET = 1 << 16;

  private final Game game;
  private final int b;
  private final RandomGenerator random;
  private int requests;
  private boolean over;

  Challenger(Game game, int b, RandomGenerator random) {
    this.game = game;
    this.b = b;
    this.random = random;
  }

  void end() {
    over = true;
  }

  @Override
  public Model model() {
    return game.model();
  }

  @Override
  public Description description() {
    return game.system().description();
  }

  @Override
  public Session open(Oracle oracle) {
    return start(oracle, description().randomIv(random), game.release() == IvRelease.AT_OPENING);
  }

  @Override
  public Session open(Oracle oracle, Vector iv) {
    require(model().chosenIv(), "this model lets no adversary choose an IV");
    require(fits(iv, description().ivLength()), "the IV has the wrong length or field");
    return start(oracle, iv, true);
  }

  private Session start(Oracle oracle, Vector iv, boolean ivKnown) {
    require(model().oracles().contains(oracle), "this model has no oracle " + oracle);
    spend();
    if (oracle == Oracle.E) {
      Channel channel = new Channel(game.system(), iv, random);
      return new Guarded(
          iv, ivKnown, channel.state(), description().delayed(), channel::send, channel::stop);
    }
    Receiver receiver = game.system().receiver(iv, random);
    return new Guarded(
        iv, ivKnown, receiver.state(), false, p -> encryptAsReceiver(receiver, p), Optional::empty);
  }

  /** Enc' of Definition 2: c = ε(ŝ, p), and then ŝ' = β(ŝ, c). */
  private static Vector encryptAsReceiver(Receiver receiver, Vector p) {
    Vector c = receiver.ciphertextOf(p);
    receiver.decrypt(c);
    return c;
  }

  private boolean fits(Vector vector, int length) {
    return vector.length() == length && vector.field().equals(description().field());
  }

  private void spend() {
    require(!over, "the game is over");
    require(++requests <= BUDGET, "the adversary has used up its requests");
  }

  private static void require(boolean rule, String message) {
    if (!rule) {
      throw new RuleViolation(message);
    }
  }

  private final class Guarded implements Session {
    private final Vector iv;
    private final Vector start;
    private final boolean delayed;
    private final UnaryOperator<Vector> encrypt;
    private final Supplier<Optional<Vector>> flush;
    private boolean ivReleased;
    private boolean stopped;

    Guarded(
        Vector iv,
        boolean ivKnown,
        Vector start,
        boolean delayed,
        UnaryOperator<Vector> encrypt,
        Supplier<Optional<Vector>> flush) {
      this.iv = iv;
      this.start = start;
      this.ivReleased = ivKnown || !delayed;
      this.delayed = delayed;
      this.encrypt = encrypt;
      this.flush = flush;
    }

    @Override
    public Optional<Vector> iv() {
      return ivReleased ? Optional.of(iv) : Optional.empty();
    }

    @Override
    public Optional<Vector> start() {
      return description().publicStart() ? Optional.of(start) : Optional.empty();
    }

    @Override
    public boolean delayed() {
      return delayed;
    }

    @Override
    public Vector query(Vector p0, Vector p1) {
      // Both blocks are checked, or the refusal itself would give b away.
      int n = description().n();
      require(fits(p0, n) && fits(p1, n), "a query needs two whole blocks over the field");
      beforeAnswer();
      return encrypt.apply(b == 0 ? p0 : p1);
    }

    @Override
    public Optional<Vector> stop() {
      beforeAnswer();
      stopped = true;
      return flush.get();
    }

    private void beforeAnswer() {
      require(!stopped, "the session has been stopped");
      spend();
      ivReleased = true;
    }
  }
}
