package io.s4sigma.it.connect;

import static io.s4sigma.it.connect.Rig.CARD;
import static io.s4sigma.it.connect.Rig.cards;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import io.s4sigma.local.connect.WorkerException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class DistributedIT {
  private static final int BATCH = 50;

  @AutoClose private final Rig rig = new Rig();
  private final String group = TestKafka.uniqueName("connect-cluster");
  private int fed = BATCH;

  private Worker join(String discovery) {
    Map<String, String> settings = new HashMap<>();
    settings.put("group.id", group);
    settings.put("plugin.discovery", discovery);
    for (String store : List.of("config", "offset", "status")) {
      settings.put(store + ".storage.topic", group + "-" + store);
      settings.put(store + ".storage.replication.factor", "1");
    }
    settings.put("offset.storage.partitions", "1");
    settings.put("status.storage.partitions", "1");
    settings.put("offset.flush.interval.ms", "500");
    settings.put("scheduled.rebalance.max.delay.ms", "0");
    for (String client : List.of("", "consumer.")) {
      settings.put(client + "session.timeout.ms", "6000");
      settings.put(client + "heartbeat.interval.ms", "500");
    }
    return rig.start(settings, Rig.INLINE_SECRETS);
  }

  @Test
  void nothingIsLostWhenOneOfTwoWorkersIsKilledMidStream() throws IOException {
    Worker first = join("service_load");
    Worker second = join("only_scan");
    first.ready();
    second.ready();
    Pipeline pipeline = rig.withConfigProvider(rig.pipeline(BATCH));
    first.await("the cluster to take both connectors", () -> starts(pipeline, first));
    feedUntil(first, pipeline, () -> Rig.written(pipeline).size() >= 5 * BATCH);

    boolean onFirst =
        first.task(pipeline.sourceName()).path("worker_id").asText().equals(first.id());
    Worker survivor = onFirst ? second : first;
    (onFirst ? first : second).close();
    feed(pipeline);
    String afterTheKill = cards(fed - 1, fed).get(0);
    feedUntil(survivor, pipeline, () -> Rig.written(pipeline).contains(afterTheKill));
    String last = cards(fed - 1, fed).get(0);
    survivor.await("the last line", () -> Rig.written(pipeline).contains(last));

    // Connect delivers at least once, so lines since the last commit may come twice.
    assertThat(Rig.written(pipeline).stream().distinct().toList()).isEqualTo(cards(0, fed));
    assertThat(survivor.task(pipeline.sourceName()).path("worker_id").asText())
        .isEqualTo(survivor.id());
    assertThat(TestKafka.diskContains(pipeline.topic(), CARD)).isFalse();
    assertThat(TestKafka.diskContains(group + "-config", "${dir:")).isTrue();
    assertThat(TestKafka.diskContains(group + "-config", rig.key.reveal())).isFalse();
  }

  /** A cluster refuses changes while it rebalances. */
  private static boolean starts(Pipeline pipeline, Worker worker) {
    try {
      pipeline.start(worker);
      return true;
    } catch (WorkerException e) {
      if (e.getMessage().contains("\"error_code\":400")) {
        throw e;
      }
      return false;
    }
  }

  private void feedUntil(Worker worker, Pipeline pipeline, BooleanSupplier done) {
    worker.await(
        "the sink to go on",
        () -> {
          feed(pipeline);
          return done.getAsBoolean();
        },
        pipeline.sourceName(),
        pipeline.sinkName());
  }

  private void feed(Pipeline pipeline) {
    try {
      Files.write(pipeline.input(), cards(fed, fed + BATCH), APPEND);
      fed += BATCH;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
