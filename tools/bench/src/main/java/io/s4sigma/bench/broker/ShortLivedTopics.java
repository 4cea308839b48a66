package io.s4sigma.bench.broker;

import io.s4sigma.local.broker.EmbeddedKafka;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Topics that are deleted after their trial, which keeps the disk from filling. */
public final class ShortLivedTopics implements AutoCloseable {
  private static final AtomicInteger made = new AtomicInteger();

  private final EmbeddedKafka kafka;
  private final List<String> names = new ArrayList<>();

  public ShortLivedTopics(EmbeddedKafka kafka) {
    this.kafka = kafka;
  }

  /** Starts a broker that frees a deleted topic's space at once. */
  public static EmbeddedKafka broker() {
    return EmbeddedKafka.builder()
        .setting("log.segment.delete.delay.ms", "0")
        .setting("log.initial.task.delay.ms", "0")
        .start();
  }

  /** Returns the name of a new topic. */
  public String create(int partitions) {
    String name = "speed-" + made.incrementAndGet();
    kafka.createTopic(name, partitions);
    names.add(name);
    return name;
  }

  /** Deletes those made so far. */
  public void delete() {
    kafka.admin().deleteTopics(names).all().toCompletionStage().toCompletableFuture().join();
    names.clear();
  }

  @Override
  public void close() {
    delete();
  }
}
