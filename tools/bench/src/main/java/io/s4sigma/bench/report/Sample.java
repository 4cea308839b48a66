package io.s4sigma.bench.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleBinaryOperator;

/** One figure from each round. */
public final class Sample {
  private final List<Double> rounds = new ArrayList<>();

  public void add(double figure) {
    rounds.add(figure);
  }

  public double median() {
    List<Double> sorted = rounds.stream().sorted().toList();
    return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
  }

  /** The ratio in each round, so that a machine whose speed drifts affects both sides alike. */
  public Sample over(Sample other) {
    return with(other, (one, two) -> one / two);
  }

  /** The difference in each round. */
  public Sample minus(Sample other) {
    return with(other, (one, two) -> one - two);
  }

  private Sample with(Sample other, DoubleBinaryOperator operator) {
    Sample results = new Sample();
    for (int round = 0; round < rounds.size(); round++) {
      results.add(operator.applyAsDouble(rounds.get(round), other.rounds.get(round)));
    }
    return results;
  }

  /** The median, and the lowest and highest round if there are several. */
  public String format(String pattern) {
    String form = rounds.size() == 1 ? pattern : pattern + " (" + pattern + "-" + pattern + ")";
    return String.format(
        Locale.ROOT, form, median(), Collections.min(rounds), Collections.max(rounds));
  }
}
