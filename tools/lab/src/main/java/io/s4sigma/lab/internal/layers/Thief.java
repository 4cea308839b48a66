package io.s4sigma.lab.internal.layers;

import io.s4sigma.lab.internal.records.Head;
import io.s4sigma.lab.internal.records.InnerLayer;
import io.s4sigma.lab.internal.records.OuterLayer;
import io.s4sigma.lab.internal.selfsync.DerivedKey;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One way through both layers of a record. */
record Thief(Layer outside, Layer inside) {
  private static final byte[] ZEROS = new byte[32];

  /**
   * Every way that these stolen keys give. A layer whose key is missing is passed as it is, and is
   * also tried with zeros and with the other layer's keys, in case those were used twice.
   */
  static List<Thief> with(@Nullable DerivedKey outer, byte @Nullable [] G, int valueLength) {
    List<Thief> thieves = new ArrayList<>();
    for (Layer outside : outsides(outer, G)) {
      for (Layer inside : insides(outer, G, valueLength)) {
        thieves.add(new Thief(outside, inside));
      }
    }
    return thieves;
  }

  private static List<Layer> outsides(@Nullable DerivedKey outer, byte @Nullable [] G) {
    if (outer != null) {
      return List.of(new Outside(new OuterLayer(outer)));
    }
    List<Layer> ways = new ArrayList<>(List.of(new Outside(null)));
    for (byte[] guess : G == null ? List.of(ZEROS) : List.of(ZEROS, G)) {
      ways.add(new Outside(new OuterLayer(DerivedKey.guessed(3, guess))));
    }
    return ways;
  }

  private static List<Layer> insides(@Nullable DerivedKey outer, byte @Nullable [] G, int length) {
    if (G != null) {
      return List.of(new Inside(InnerLayer.common(G), length));
    }
    List<Layer> ways = new ArrayList<>(List.of(new Inside(null, length)));
    for (byte[] guess :
        outer == null ? List.of(ZEROS) : List.of(ZEROS, outer.aesKey(), outer.macKey())) {
      ways.add(new Inside(InnerLayer.common(guess), length));
    }
    return ways;
  }

  /** The value, if this way is right. */
  byte[] read(Head head, byte[] record) {
    return inside.peel(head, outside.peel(head, record));
  }

  /** Peels the record, edits what it finds, and rebuilds it under the head {@code forged}. */
  byte[] forge(Head head, byte[] record, Head forged, UnaryOperator<byte[]> edit) {
    byte[] inner = outside.peel(head, record);
    byte[] content = edit.apply(inside.peel(head, inner));
    return outside.rebuild(forged, inside.rebuild(forged, content, inner), record);
  }
}
