package io.s4sigma.bench.timing;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.inference.TestUtils;
import org.apache.commons.math3.util.ResizableDoubleArray;

/** The times of two classes of calls, and Welch's t-test of whether they differ. */
final class Timings {
  /** The usual limit on |t| in leakage tests. Chance passes it once in about 150,000 tests. */
  static final double THRESHOLD = 4.5;

  /** Interruptions only ever add time, so the test is repeated without the slowest calls. */
  private static final List<Integer> PERCENTILES = List.of(50, 75, 90, 95, 99, 100);

  /** The crop at which the difference is given in nanoseconds. */
  static final int SHOWN_PERCENTILE = 95;

  private final List<ResizableDoubleArray> classes =
      List.of(new ResizableDoubleArray(), new ResizableDoubleArray());

  /**
   * What the test found.
   *
   * @param t the largest |t| of all crops
   * @param difference the mean time of class 1 less that of class 0
   * @param margin {@link #THRESHOLD} standard errors of that difference
   */
  record Result(double t, double difference, double margin) {
    boolean leaks() {
      return t > THRESHOLD;
    }
  }

  /**
   * Adds calls that were made in a row. Their median is taken off, which removes the drift of the
   * machine's speed. It is blind to the classes, and so cannot make them differ.
   */
  void add(int[] inputClasses, double[] nanos) {
    double median = StatUtils.percentile(nanos, 50);
    for (int i = 0; i < nanos.length; i++) {
      classes.get(inputClasses[i]).addElement(nanos[i] - median);
    }
  }

  Result test() {
    double[] all = classes.stream().flatMapToDouble(c -> Arrays.stream(c.getElements())).toArray();
    double largest = 0;
    for (int percentile : PERCENTILES) {
      largest = Math.max(largest, crop(all, percentile).t());
    }
    Result shown = crop(all, SHOWN_PERCENTILE);
    return new Result(largest, shown.difference(), shown.margin());
  }

  /** The test on the calls up to a percentile of both classes together. */
  private Result crop(double[] all, int percentile) {
    double limit = StatUtils.percentile(all, percentile);
    SummaryStatistics fixed = upTo(limit, classes.get(0));
    SummaryStatistics other = upTo(limit, classes.get(1));
    double difference = other.getMean() - fixed.getMean();
    double error = Math.sqrt(squaredError(fixed) + squaredError(other));
    // A crop can leave too little of one class, or a coarse clock no spread. Others then decide.
    boolean testable = Math.min(fixed.getN(), other.getN()) > 1 && (error > 0 || difference != 0);
    double t = testable ? Math.abs(TestUtils.t(fixed, other)) : 0;
    return new Result(t, difference, THRESHOLD * error);
  }

  private static SummaryStatistics upTo(double limit, ResizableDoubleArray times) {
    SummaryStatistics kept = new SummaryStatistics();
    Arrays.stream(times.getElements()).filter(time -> time <= limit).forEach(kept::addValue);
    return kept;
  }

  private static double squaredError(SummaryStatistics times) {
    return times.getVariance() / times.getN();
  }
}
