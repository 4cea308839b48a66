package io.s4sigma.cli.train;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The samples to learn from, and those to measure on. The last fifth is held out, not every fifth
 * sample: neighbours are alike, and a dictionary has to serve the records that come after it.
 */
record SampleSplit(List<Sample> learned, List<Sample> heldOut) {
  private static final int PARTS = 5;

  /** Takes runs of samples, each from old to new, such as those of each partition. */
  static SampleSplit of(List<List<Sample>> runs) {
    List<Sample> learned = new ArrayList<>();
    List<Sample> heldOut = new ArrayList<>();
    for (List<Sample> run : runs) {
      // From the running total, so that short runs give their share too.
      int due = (learned.size() + heldOut.size() + run.size()) / PARTS - heldOut.size();
      learned.addAll(run.subList(0, run.size() - due));
      heldOut.addAll(run.subList(run.size() - due, run.size()));
    }
    return new SampleSplit(learned, heldOut);
  }

  static SampleSplit ofValues(List<byte[]> values) {
    return of(List.of(values.stream().map(value -> Sample.plain(null, value, false)).toList()));
  }

  List<Sample> all() {
    return Stream.concat(learned.stream(), heldOut.stream()).toList();
  }

  int size() {
    return learned.size() + heldOut.size();
  }
}
