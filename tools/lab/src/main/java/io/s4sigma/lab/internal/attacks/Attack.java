package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Model;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.systems.Description;
import java.util.List;
import java.util.function.Function;

/** Every attack that the lab plays. The first six are the paper's, and the others are ours. */
public enum Attack {
  BLOCKWISE("blockwise"),
  DCBC_COLLISION("DCBC collision"),
  REPEATED_IV("repeated IV"),
  CROSS_ORACLE("cross-oracle"),
  MDCBC_LEMMA("MDCBC lemma"),
  MCFB_LEMMA("MCFB lemma"),
  KNOWN_IV("known IV"),
  SYMBOL_COLLISION("symbol collision"),
  STATE_ECHO("state echo"),
  SWAPPED_START("swapped start");

  private final String label;

  Attack(String label) {
    this.label = label;
  }

  /**
   * The ways to mount this attack: one for each oracle of the model, even an oracle for which it
   * was not designed. There are none if it needs what the model or the system does not give.
   */
  public List<Adversary> adversaries(Model model, Description system) {
    boolean f = system.f().isPresent();
    boolean matrices = system.matrices().isPresent();
    return switch (this) {
      case BLOCKWISE -> onEachOracle(model, true, Blockwise::new);
      case DCBC_COLLISION -> onEachOracle(model, true, o -> new StateCollision(o, 1));
      case REPEATED_IV -> onEachOracle(model, model.chosenIv(), o -> new RepeatedIv(o, 0));
      case CROSS_ORACLE -> model.oracles().size() == 2 ? List.of(new CrossOracle()) : List.of();
      case MDCBC_LEMMA -> onEachOracle(model, f, o -> new StateCollision(o, system.ts() - 1));
      case MCFB_LEMMA ->
          onEachOracle(model, f && model.chosenIv(), o -> new RepeatedIv(o, system.ts() - 1));
      case KNOWN_IV -> onEachOracle(model, true, o -> new StateCollision(o, 0));
      case SYMBOL_COLLISION -> onEachOracle(model, matrices, SymbolCollision::new);
      case STATE_ECHO -> onEachOracle(model, matrices, StateEcho::new);
      case SWAPPED_START -> onEachOracle(model, system.publicStart(), SwappedStart::new);
    };
  }

  private static List<Adversary> onEachOracle(
      Model model, boolean applies, Function<Oracle, Adversary> adversary) {
    return applies ? model.oracles().stream().map(adversary).toList() : List.of();
  }

  @Override
  public String toString() {
    return label;
  }
}
