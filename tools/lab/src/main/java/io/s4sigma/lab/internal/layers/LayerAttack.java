package io.s4sigma.lab.internal.layers;

/** What an attacker tries on a record. */
public enum LayerAttack {
  DECRYPT("read: decrypt"),
  /** Wins if two records have one pad, as they would with one nonce. */
  REUSE_PAD("read: reuse a known value's pad"),
  REPLACE("forge: another value"),
  FLIP("forge: flip a bit"),
  SHORTEN("forge: cut the end off"),
  /** To another sequence number, or with ALONE to another r. */
  OTHER_PLACE("forge: move to another place"),
  OTHER_TOPIC("forge: move to another topic"),
  AS_HEADER("forge: pass off as a header");

  private final String label;

  LayerAttack(String label) {
    this.label = label;
  }

  public boolean forges() {
    return this != DECRYPT && this != REUSE_PAD;
  }

  @Override
  public String toString() {
    return label;
  }
}
