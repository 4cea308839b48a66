package io.s4sigma.local.broker;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/** Makes topics on any cluster, and waits until they can be used. */
public final class Topics {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private Topics() {}

  /** Creates a topic, and returns once the leader of each partition answers for it. */
  public static void create(
      Admin admin, String name, int partitions, Map<String, String> settings) {
    NewTopic topic = new NewTopic(name, Optional.of(partitions), Optional.empty());
    Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
    for (int partition = 0; partition < partitions; partition++) {
      ends.put(new TopicPartition(name, partition), OffsetSpec.latest());
    }
    await(
        "create topic " + name,
        () -> {
          admin.createTopics(List.of(topic.configs(settings))).all().get();
          return true;
        });
    await(
        "find the leaders of " + name,
        () -> admin.listOffsets(ends).all().get().size() == partitions);
  }

  /** Asks until the answer is yes, through the errors that Kafka marks as passing. */
  static void await(String what, Callable<Boolean> done) {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    try {
      while (!attempt(done)) {
        if (System.nanoTime() - deadline > 0) {
          throw new BrokerException("could not " + what + " in " + PATIENCE.toSeconds() + " s");
        }
        Thread.sleep(50);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new BrokerException("could not " + what, e);
    } catch (BrokerException e) {
      throw e;
    } catch (Exception e) {
      throw new BrokerException("could not " + what, e);
    }
  }

  private static boolean attempt(Callable<Boolean> done) throws Exception {
    try {
      return done.call();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RetriableException) {
        return false;
      }
      throw e;
    }
  }
}
