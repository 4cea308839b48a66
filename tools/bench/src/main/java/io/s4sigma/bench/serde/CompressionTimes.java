package io.s4sigma.bench.serde;

import static io.s4sigma.bench.contenders.Contender.S4;
import static io.s4sigma.bench.contenders.Contender.S4_DICTIONARY;
import static io.s4sigma.bench.contenders.Contender.S4_ZSTD;
import static io.s4sigma.bench.contenders.Contender.TINK;
import static io.s4sigma.bench.contenders.Contender.TINK_DICTIONARY;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.report.Comparison;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Dataset;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What compression adds to the time to seal or open a sample's record. A JVM for each case, as in
 * JMH, would take minutes for each sample. So the contenders take turns in this one.
 */
public final class CompressionTimes implements Experiment {
  private static final List<Contender> CONTENDERS =
      List.of(TINK, TINK_DICTIONARY, S4, S4_ZSTD, S4_DICTIONARY);

  private static final int RECORDS = 4000;
  private static final int WARM_UPS = 10;

  private final Effort effort;
  private final List<Dataset> samples;

  public CompressionTimes(Effort effort, List<Dataset> samples) {
    this.effort = effort;
    this.samples = samples;
  }

  @Override
  public int steps() {
    return 1 + samples.size();
  }

  @Override
  public Section run(Progress progress) {
    progress.begin("compression: warming up");
    for (int round = 0; round < WARM_UPS; round++) {
      Dataset sample = samples.get(round % samples.size());
      for (Contender contender : CONTENDERS) {
        CompressionTrial.run(contender, sample, effort.records(RECORDS));
      }
    }
    Table table =
        Table.of(
            "ns per record",
            CONTENDERS.stream().map(one -> one.label).toList(),
            "S4 with / without dictionary",
            "S4 / Tink, both with");
    for (Dataset sample : samples) {
      progress.begin("compression: " + sample.name());
      Comparison sealed = new Comparison();
      Comparison opened = new Comparison();
      for (int round = 0; round < 3 * effort.rounds(); round++) {
        for (Contender contender : Contender.inTurn(CONTENDERS, round)) {
          CompressionTrial.Nanos nanos =
              CompressionTrial.run(contender, sample, effort.records(RECORDS));
          sealed.of(contender).add(nanos.seal());
          opened.of(contender).add(nanos.open());
        }
      }
      add(table, "seal " + sample.name(), sealed);
      add(table, "open " + sample.name(), opened);
    }
    return new Section("What compression costs", table.toString(), "", Map.of());
  }

  private static void add(Table table, String name, Comparison nanos) {
    table.add(
        name,
        CONTENDERS.stream()
            .map(one -> String.format(Locale.ROOT, "%,.0f", nanos.of(one).median()))
            .toList(),
        nanos.ratio(S4_DICTIONARY, S4),
        nanos.ratio(S4_DICTIONARY, TINK_DICTIONARY));
  }
}
