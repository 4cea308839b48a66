package io.s4sigma.bench.broker;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.report.Comparison;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import io.s4sigma.bench.workload.Values;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Records a second through a real broker, with lz4 and otherwise the clients' defaults. */
public final class Throughput implements Experiment {
  private static final int FEW_PARTITIONS = 4;

  /** Enough that no batch holds a value twice. */
  private static final int DISTINCT_VALUES = 2003;

  private record Case(int bytes, int partitions, int records, int rounds) {
    boolean main() {
      return partitions == FEW_PARTITIONS;
    }

    String name() {
      return Values.size(bytes) + (main() ? "" : ", " + partitions + " partitions");
    }
  }

  private static final class Row {
    final Comparison thousands = new Comparison();
    final Comparison cpu = new Comparison();

    void add(Contender contender, ThroughputTrial.Speed speed) {
      thousands.of(contender).add(speed.thousands());
      cpu.of(contender).add(speed.cpuMicros());
    }
  }

  private final List<Case> cases = new ArrayList<>();
  private final Table table =
      new Table(
          List.of(
              "thousand records/s", "plain", "Tink", "S4", "S4 / Tink", "CPU us/record of each"));
  private final Map<String, Comparison> bars = new LinkedHashMap<>();
  private final int warmUps;

  public Throughput(Effort effort) {
    warmUps = effort.allCases() ? 2 : 1;
    cases.add(new Case(100, FEW_PARTITIONS, effort.records(600_000), effort.rounds()));
    cases.add(new Case(1024, FEW_PARTITIONS, effort.records(200_000), effort.rounds()));
    if (effort.allCases()) {
      cases.add(new Case(100, 1000, effort.records(100_000), effort.sideRounds()));
    }
  }

  @Override
  public int steps() {
    return cases.stream().mapToInt(next -> warmUps + next.rounds).sum();
  }

  @Override
  public Section run(Progress progress) {
    try (EmbeddedKafka kafka = ShortLivedTopics.broker();
        ShortLivedTopics topics = new ShortLivedTopics(kafka)) {
      cases.forEach(next -> measure(kafka, topics, next, progress));
    }
    return new Section(
        "Broker", table.toString(), "thousands of records a second (higher is better)", bars);
  }

  private void measure(EmbeddedKafka kafka, ShortLivedTopics topics, Case next, Progress progress) {
    List<byte[]> values = Values.json(next.bytes, DISTINCT_VALUES);
    Row produced = new Row();
    Row consumed = new Row();
    String topic = "";
    for (int round = -warmUps; round < next.rounds; round++) {
      progress.begin("broker: " + next.name() + (round < 0 ? ", warming up" : ""));
      for (Contender contender : Contender.inTurn(Contender.MAIN, round)) {
        // A new topic keeps the disk from filling, but one with many partitions is slow to make.
        if (topic.isEmpty() || next.main()) {
          topics.delete();
          topic = topics.create(next.partitions);
        }
        ThroughputTrial.Result result =
            new ThroughputTrial(contender, kafka.clientSettings(), values, next.records)
                .run(topic, next.partitions);
        if (round >= 0) {
          produced.add(contender, result.produced());
          consumed.add(contender, result.consumed());
        }
      }
    }
    report("produce", next, produced);
    report("consume", next, consumed);
  }

  private void report(String verb, Case done, Row row) {
    String name = verb + " " + done.name();
    table.add(name, row.thousands.cells("%,.0f"), row.cpu.medians("%.1f"));
    if (done.main()) {
      bars.put(name, row.thousands);
    }
  }
}
