package io.s4sigma.lab.internal.modes;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Shift;
import java.util.Optional;

/** CBC and its two relatives: c = E(s ⊕ p), and the next state is c. */
public final class Cbc extends BlockMode {
  private final Aes aes;

  private Cbc(Aes aes, boolean delayed, Optional<Shift> f) {
    super(delayed, f);
    this.aes = aes;
  }

  /** CBC (Example 1). */
  public static Cryptosystem plain(Aes aes) {
    return new Cbc(aes, false, Optional.empty());
  }

  /** DCBC (Example 2): each block is held back until the next plaintext has been given. */
  public static Cryptosystem delayed(Aes aes) {
    return new Cbc(aes, true, Optional.empty());
  }

  /** MDCBC (section 2.2.1): DCBC from a random s(0), with the next state c ⊕ f(s). */
  public static Cryptosystem modified(Aes aes, Shift f) {
    return new Cbc(aes, true, Optional.of(f));
  }

  @Override
  Vector epsilon(Vector s, Vector p) {
    return aes.apply(s.plus(p));
  }

  @Override
  Vector delta(Vector s, Vector c) {
    return aes.invert(c).minus(s);
  }

  @Override
  Vector feedback(Vector c) {
    return c;
  }
}
