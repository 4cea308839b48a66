package io.s4sigma.bench.timing;

import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;

/**
 * Tests whether format 3's time depends on a key, a plaintext or the place where a tag is wrong.
 * The method is that of Reparaz, Balasch and Verbauwhede, "Dude, is my code constant time?" (2017).
 */
public final class TimingLeaks implements Experiment {
  /** A batch lasts about a millisecond, in which the machine's speed hardly drifts. */
  private static final int BATCH_CALLS = 32;

  private static final int BATCHES_PER_ROUND = 1000;
  private static final int WARM_UP_BATCHES = 100;

  /** For a noisy machine. Only the control decides on them, so they favour no other verdict. */
  private static final int EXTRA_ROUNDS = 3;

  private final Effort effort;
  private final SplittableRandom random = new SplittableRandom();

  /** Takes the calls' results, so that the compiler cannot drop the work. */
  @SuppressWarnings("UnusedVariable")
  private int sink;

  public TimingLeaks(Effort effort) {
    this.effort = effort;
  }

  static List<Probe> probes() {
    List<Probe> probes = new ArrayList<>();
    for (Operation operation : Operation.values()) {
      List<Contrast> contrasts =
          switch (operation) {
            case SEAL, OPEN -> List.of(Contrast.KEY, Contrast.PLAINTEXT);
            case REFUSE -> List.of(Contrast.values());
            case CONTROL -> List.of(Contrast.TAG_BYTE);
          };
      for (Contrast contrast : contrasts) {
        probes.add(new Probe(operation, contrast, /* alone= */ false));
        probes.add(new Probe(operation, contrast, /* alone= */ true));
      }
    }
    return probes;
  }

  @Override
  public int steps() {
    return 1 + effort.rounds();
  }

  /** Throws a {@code Failure} if it finds a leak, or misses the control's. */
  @Override
  public Section run(Progress progress) {
    progress.begin("timing leaks: warming up");
    measure(WARM_UP_BATCHES, fresh());

    Map<Probe, Timings> timings = fresh();
    int batches = effort.records(BATCHES_PER_ROUND);
    for (int round = 1; round <= effort.rounds(); round++) {
      progress.begin("timing leaks: round " + round);
      measure(batches, timings);
    }

    LeakReport report = report(timings, effort.rounds() * batches);
    for (int extra = 1; extra <= EXTRA_ROUNDS && !report.caughtControl(); extra++) {
      measure(batches, timings);
      report = report(timings, (effort.rounds() + extra) * batches);
    }
    report.requirePassed();
    return new Section("Timing leaks", report.text(), "", Map.of());
  }

  private static LeakReport report(Map<Probe, Timings> timings, int batches) {
    Map<Probe, Timings.Result> results = new LinkedHashMap<>();
    timings.forEach((probe, times) -> results.put(probe, times.test()));
    return new LeakReport(results, batches * BATCH_CALLS);
  }

  private static Map<Probe, Timings> fresh() {
    Map<Probe, Timings> timings = new LinkedHashMap<>();
    probes().forEach(probe -> timings.put(probe, new Timings()));
    return timings;
  }

  /** The probes take turns, so that the control meets the same noise as the others. */
  private void measure(int batches, Map<Probe, Timings> timings) {
    for (int batch = 0; batch < batches; batch++) {
      timings.forEach(this::measureBatch);
    }
  }

  /** Each call is timed as soon as it is ready. Cache misses would drown a small difference. */
  private void measureBatch(Probe probe, Timings timings) {
    int[] classes = random.ints(BATCH_CALLS, 0, 2).toArray();
    double[] nanos = new double[BATCH_CALLS];
    Arrays.setAll(nanos, i -> time(probe.prepare(classes[i], random)));
    timings.add(classes, nanos);
  }

  private double time(IntSupplier call) {
    long start = System.nanoTime();
    sink += call.getAsInt();
    return (double) (System.nanoTime() - start);
  }
}
