package io.s4sigma.lab.internal.modes;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Shift;
import java.util.Optional;

/** CFB and its relative: c = s ⊕ p, and the next state is E(c). */
public final class Cfb extends BlockMode {
  private final Aes aes;

  private Cfb(Aes aes, Optional<Shift> f) {
    super(false, f);
    this.aes = aes;
  }

  /** CFB (Example 1). */
  public static Cryptosystem plain(Aes aes) {
    return new Cfb(aes, Optional.empty());
  }

  /** MCFB (section 2.2.2): CFB from a random s(0), with the next state E(c) ⊕ f(s). */
  public static Cryptosystem modified(Aes aes, Shift f) {
    return new Cfb(aes, Optional.of(f));
  }

  @Override
  Vector epsilon(Vector s, Vector p) {
    return s.plus(p);
  }

  @Override
  Vector delta(Vector s, Vector c) {
    return c.minus(s);
  }

  @Override
  Vector feedback(Vector c) {
    return aes.apply(c);
  }
}
