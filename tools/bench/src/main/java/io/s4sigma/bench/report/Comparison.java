package io.s4sigma.bench.report;

import io.s4sigma.bench.contenders.Contender;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One measure of one case, for each contender that ran it. */
public final class Comparison {
  private final Map<Contender, Sample> samples = new EnumMap<>(Contender.class);

  public Sample of(Contender contender) {
    return samples.computeIfAbsent(contender, unused -> new Sample());
  }

  /** Those that ran it. */
  public List<Contender> contenders() {
    return List.copyOf(samples.keySet());
  }

  /** One's figure over another's, round by round, or nothing if the first did not run. */
  public String ratio(Contender one, Contender other) {
    return samples.containsKey(one) ? of(one).over(of(other)).format("%.2f") : "";
  }

  /** Its median and spread, or nothing if it did not run. */
  public String cell(Contender contender, String pattern) {
    return samples.containsKey(contender) ? of(contender).format(pattern) : "";
  }

  /** What the inner layer adds, over the peer's figure, or nothing if format 2 did not run. */
  public String innerLayerOverPeer() {
    return samples.containsKey(Contender.S4_FORMAT_2)
        ? of(Contender.S4).minus(of(Contender.S4_FORMAT_2)).over(of(Contender.TINK)).format("%.2f")
        : "";
  }

  /** Each main contender's median and spread, and then ours over the peer's. */
  public List<String> cells(String pattern) {
    List<String> cells = new ArrayList<>();
    for (Contender contender : Contender.MAIN) {
      cells.add(cell(contender, pattern));
    }
    cells.add(ratio(Contender.S4, Contender.TINK));
    return cells;
  }

  /** Their medians alone, in one cell. */
  public String medians(String pattern) {
    return String.join(
        " / ",
        Contender.MAIN.stream()
            .filter(samples::containsKey)
            .map(one -> String.format(Locale.ROOT, pattern, of(one).median()))
            .toList());
  }
}
