package io.s4sigma.lab.internal.layers;

/** What an attacker has stolen. The last two are the controls, in which every attack must win. */
public enum Theft {
  OUTER("outer keys", 3, true, false),
  INNER("G", 3, false, true),
  BOTH("control: both", 3, true, true),
  FORMAT_2("control: format 2", 2, true, false);

  private final String label;
  final int format;
  final boolean outer;
  final boolean inner;

  Theft(String label, int format, boolean outer, boolean inner) {
    this.label = label;
    this.format = format;
    this.outer = outer;
    this.inner = inner;
  }

  /** How far each attempt must get. A forgery that falls short of that has tested nothing. */
  public Reach expected(LayerAttack attack) {
    return switch (this) {
      case OUTER -> attack.forges() ? Reach.PAST_OUTER_TAG : Reach.NOWHERE;
      case INNER -> Reach.NOWHERE;
      case BOTH, FORMAT_2 -> Reach.WON;
    };
  }

  @Override
  public String toString() {
    return label;
  }
}
