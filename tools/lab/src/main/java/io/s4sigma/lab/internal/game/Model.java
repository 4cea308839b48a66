package io.s4sigma.lab.internal.game;

import java.util.List;

/** The six LORBACPA models (Definition 3), in the order of Table 1. The last is LORBACPA⁺. */
public enum Model {
  RANDOM_IV_E("$IV/E"),
  CHOSEN_IV_E("IV/E"),
  RANDOM_IV_SE("$IV/SE"),
  CHOSEN_IV_SE("IV/SE"),
  RANDOM_IV_BOTH("$IV/E&SE"),
  CHOSEN_IV_BOTH("IV/E&SE");

  private final String label;

  Model(String label) {
    this.label = label;
  }

  /** Whether the adversary may choose IVs. */
  public boolean chosenIv() {
    return this == CHOSEN_IV_E || this == CHOSEN_IV_SE || this == CHOSEN_IV_BOTH;
  }

  public List<Oracle> oracles() {
    return switch (this) {
      case RANDOM_IV_E, CHOSEN_IV_E -> List.of(Oracle.E);
      case RANDOM_IV_SE, CHOSEN_IV_SE -> List.of(Oracle.SE);
      case RANDOM_IV_BOTH, CHOSEN_IV_BOTH -> List.of(Oracle.E, Oracle.SE);
    };
  }

  /** Whether this model allows all that the other does. An attack there then works here. */
  public boolean includes(Model other) {
    return (chosenIv() || !other.chosenIv()) && oracles().containsAll(other.oracles());
  }

  @Override
  public String toString() {
    return label;
  }
}
