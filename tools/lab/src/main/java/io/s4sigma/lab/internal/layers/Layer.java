package io.s4sigma.lab.internal.layers;

import io.s4sigma.lab.internal.records.Head;

/** An attacker's way through one layer: with its key, with a guess at that, or with none. */
interface Layer {
  /** What the layer holds, if this way is right. No tag is checked. */
  byte[] peel(Head head, byte[] wrapped);

  /**
   * The layer around other content, under another head. What cannot be made anew is copied from the
   * {@code original}.
   */
  byte[] rebuild(Head head, byte[] content, byte[] original);
}
