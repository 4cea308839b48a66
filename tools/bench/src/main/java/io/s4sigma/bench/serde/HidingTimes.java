package io.s4sigma.bench.serde;

import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Sample;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.serde.HidingTrial.Result;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * What a hidden record key and a sealed header add to a record's time and size. The cases take
 * turns in this JVM.
 */
public final class HidingTimes implements Experiment {
  private static final int RECORDS = 5000;
  private static final int WARM_UPS = 15;

  private final Effort effort;

  public HidingTimes(Effort effort) {
    this.effort = effort;
  }

  @Override
  public int steps() {
    return 1;
  }

  @Override
  public Section run(Progress progress) {
    progress.begin("record keys and headers");
    measure(effort.records(WARM_UPS));
    Map<HidingTrial, List<Result>> results = measure(3 * effort.rounds());
    List<Result> alone = results.getOrDefault(HidingTrial.VALUE, List.of());
    Table table =
        Table.of(
            "ns per record, 100 B",
            List.of("seal", "added", "open", "added", "record key, B", "header, B"));
    results.forEach(
        (trial, rounds) -> {
          List<String> cells = new ArrayList<>();
          for (ToDoubleFunction<Result> time :
              List.<ToDoubleFunction<Result>>of(Result::seal, Result::open)) {
            Sample nanos = sample(rounds, time);
            cells.add(nanos.format("%,.0f"));
            cells.add(
                trial == HidingTrial.VALUE ? "" : nanos.minus(sample(alone, time)).format("%,.0f"));
          }
          table.add(
              trial.label, cells, "" + rounds.get(0).keyBytes(), "" + rounds.get(0).headerBytes());
        });
    return new Section("Record keys and headers", table.toString(), "", Map.of());
  }

  private Map<HidingTrial, List<Result>> measure(int rounds) {
    Map<HidingTrial, List<Result>> results = new EnumMap<>(HidingTrial.class);
    List<HidingTrial> turns = new ArrayList<>(List.of(HidingTrial.values()));
    for (int round = 0; round < rounds; round++) {
      for (HidingTrial trial : turns) {
        Result result = trial.run(effort.records(RECORDS));
        results.computeIfAbsent(trial, unused -> new ArrayList<>()).add(result);
      }
      Collections.rotate(turns, 1);
    }
    return results;
  }

  private static Sample sample(List<Result> rounds, ToDoubleFunction<Result> figure) {
    Sample sample = new Sample();
    rounds.stream().mapToDouble(figure).forEach(sample::add);
    return sample;
  }
}
