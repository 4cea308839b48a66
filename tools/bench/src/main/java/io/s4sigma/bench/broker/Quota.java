package io.s4sigma.bench.broker;

import static io.s4sigma.bench.contenders.Contender.PLAIN;
import static io.s4sigma.bench.contenders.Contender.S4_DICTIONARY;
import static io.s4sigma.bench.contenders.Contender.TINK;
import static io.s4sigma.bench.contenders.Contender.TINK_DICTIONARY;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.report.Comparison;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Sample;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Dataset;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import io.s4sigma.bench.workload.Values;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;

/** Records a second when the broker limits each producer's bytes, as shared clusters do. */
public final class Quota implements Experiment {
  private static final int BYTES_PER_SECOND = 512 << 10;
  private static final int FULL_MILLIS = 8000;
  private static final List<Contender> CONTENDERS =
      List.of(PLAIN, TINK, TINK_DICTIONARY, S4_DICTIONARY);

  private final List<Dataset> samples;
  private final Duration length;
  private final Table table =
      Table.of(
          "records/s",
          CONTENDERS.stream().map(one -> one.label).toList(),
          "S4 / Tink",
          "S4 / Tink, both with",
          "% of quota used");
  private final Map<String, Comparison> bars = new LinkedHashMap<>();

  public Quota(Effort effort, List<Dataset> samples) {
    this.samples = samples;
    length = Duration.ofMillis(Math.max(1000, (long) (FULL_MILLIS * effort.share())));
  }

  @Override
  public int steps() {
    return samples.size();
  }

  @Override
  public Section run(Progress progress) {
    // With the default of 11 windows, a client's first burst is 10 s of bytes, and it recurs.
    try (EmbeddedKafka kafka = EmbeddedKafka.builder().setting("quota.window.num", "2").start()) {
      limitProducers(kafka);
      for (Dataset sample : samples) {
        progress.begin("quota: " + sample.name());
        measure(kafka, sample);
      }
    }
    return new Section(
        "Under a quota of " + Values.size(BYTES_PER_SECOND) + "/s",
        table.toString(),
        "records/s (higher is better)",
        bars);
  }

  private static void limitProducers(EmbeddedKafka kafka) {
    ClientQuotaEntity everyClient =
        new ClientQuotaEntity(Collections.singletonMap(ClientQuotaEntity.CLIENT_ID, null));
    var limit = new ClientQuotaAlteration.Op("producer_byte_rate", (double) BYTES_PER_SECOND);
    kafka
        .admin()
        .alterClientQuotas(List.of(new ClientQuotaAlteration(everyClient, List.of(limit))))
        .all()
        .toCompletionStage()
        .toCompletableFuture()
        .join();
  }

  /** The producers mostly wait, so they run side by side. The last column shows that they did. */
  private void measure(EmbeddedKafka kafka, Dataset sample) {
    Map<Contender, QuotaTrial> trials = new EnumMap<>(Contender.class);
    CONTENDERS.forEach(one -> trials.put(one, new QuotaTrial(kafka, one, sample, length)));
    CompletableFuture.allOf(
            trials.values().stream()
                .map(
                    trial ->
                        CompletableFuture.runAsync(
                            trial::produce, task -> new Thread(task, "quota-producer").start()))
                .toArray(CompletableFuture<?>[]::new))
        .join();
    Comparison rates = new Comparison();
    Sample used = new Sample();
    trials.forEach(
        (contender, trial) -> {
          QuotaTrial.Result result = trial.readBack();
          rates.of(contender).add(result.recordsPerSecond());
          used.add(100 * result.bytesPerSecond() / BYTES_PER_SECOND);
        });
    table.add(
        sample.name(),
        CONTENDERS.stream().map(one -> rates.of(one).format("%,.0f")).toList(),
        rates.ratio(S4_DICTIONARY, TINK),
        rates.ratio(S4_DICTIONARY, TINK_DICTIONARY),
        used.format("%.0f"));
    bars.put(sample.name(), rates);
  }
}
