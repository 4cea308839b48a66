package io.s4sigma.bench.broker;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.report.Comparison;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Sample;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.Relay;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Whether an application waits longer in {@code send} than with plain Kafka, far from a broker. */
public final class Stalls implements Experiment {
  private static final Duration ROUND_TRIP = Duration.ofMillis(30);
  private static final int FULL_MILLIS = 4000;

  private final int rounds;
  private final Duration length;

  public Stalls(Effort effort) {
    rounds = effort.sideRounds();
    length = Duration.ofMillis((long) (FULL_MILLIS * effort.share()));
  }

  @Override
  public int steps() {
    return rounds * StallTrial.Trouble.values().length;
  }

  @Override
  public Section run(Progress progress) {
    Table table = new Table(List.of("sends/s", "plain", "S4", "S4 / plain", "% ordered"));
    try (Relay relay = new Relay();
        EmbeddedKafka kafka =
            EmbeddedKafka.builder()
                .behind(relay)
                .setting("auto.create.topics.enable", "false")
                .start()) {
      StallTrial.TOPICS.forEach(topic -> kafka.createTopic(topic, 3));
      for (StallTrial.Trouble trouble : StallTrial.Trouble.values()) {
        Comparison rates = new Comparison();
        Sample ordered = new Sample();
        for (int round = 0; round < rounds; round++) {
          progress.begin("stalls: " + trouble.label);
          for (Contender one : Contender.inTurn(List.of(Contender.PLAIN, Contender.S4), round)) {
            StallTrial.Result result = new StallTrial(one, relay, ROUND_TRIP).run(trouble, length);
            rates.of(one).add(result.perSecond());
            if (one == Contender.S4) {
              ordered.add(100 * result.orderedShare());
            }
          }
        }
        Sample plain = rates.of(Contender.PLAIN);
        Sample ours = rates.of(Contender.S4);
        table.add(
            trouble.label,
            List.of(plain.format("%,.0f"), ours.format("%,.0f"), ours.over(plain).format("%.2f")),
            ordered.format("%.1f"));
      }
    }
    return new Section("A broker 30 ms away", table.toString(), "", Map.of());
  }
}
