package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.result;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.common.ElectionType;

/** Keeps traffic flowing through every kind of fault twice, in an order that a seed picks. */
final class Soak {
  private enum Fault {
    RESTART_BROKER,
    KILL_BROKER,
    ELECT_LEADERS,
    REPLACE_PRODUCER,
    REPLACE_MEMBER,
    ADD_PARTITION,
    ROTATE_KEY
  }

  private final EmbeddedKafka kafka;
  private final Clients clients;
  private final List<Traffic> both;
  private final Random random;
  private final Path folder;
  private final long seed;
  private final Map<Fault, Integer> inflicted = new EnumMap<>(Fault.class);
  private int partitions = 3;

  Soak(EmbeddedKafka kafka, Clients clients, List<Traffic> both, Path folder, long seed) {
    this.kafka = kafka;
    this.clients = clients;
    this.both = both;
    this.folder = folder;
    this.seed = seed;
    this.random = new Random(seed);
  }

  /**
   * Stores at least so many records, checks them all, prints a summary and returns their number.
   */
  long run(long records) throws IOException {
    long start = System.nanoTime();
    List<Fault> faults = new ArrayList<>(List.of(Fault.values()));
    faults.addAll(List.of(Fault.values()));
    Collections.shuffle(faults, random);
    both.forEach(this::addProducer);
    both.forEach(Traffic::addMember);
    for (int n = 1; n <= faults.size(); n++) {
      inflict(faults.get(n - 1));
      both.forEach(Traffic::flow);
      Traffic.awaitCount(
          () -> both.stream().mapToLong(t -> t.ledger.stored()).sum(), records * n / faults.size());
    }
    long checked = both.stream().mapToLong(Traffic::finishCounting).sum();
    System.out.printf(
        "Soak with seed %d: %d records, faults %s, %d s%n",
        seed, checked, inflicted, Duration.ofNanos(System.nanoTime() - start).toSeconds());
    return checked;
  }

  private void addProducer(Traffic traffic) {
    String compression = List.of("none", "lz4", "zstd").get(random.nextInt(3));
    traffic.addProducer(
        1 + random.nextInt(4), 1000, "compression.type", compression, "metadata.max.age.ms", 2000);
  }

  private void inflict(Fault fault) throws IOException {
    inflicted.merge(fault, 1, Integer::sum);
    switch (fault) {
      case RESTART_BROKER -> {
        kafka.restartNode(random.nextInt(3));
        awaitReplicas(kafka);
      }
      case KILL_BROKER -> kill(random.nextInt(3));
      case ELECT_LEADERS -> electLeaders();
      case REPLACE_PRODUCER -> {
        both.forEach(this::addProducer);
        both.forEach(traffic -> traffic.loads.remove().close());
      }
      case REPLACE_MEMBER -> {
        both.forEach(Traffic::addMember);
        both.forEach(traffic -> traffic.members.remove().close());
      }
      case ADD_PARTITION -> {
        NewPartitions more = NewPartitions.increaseTo(++partitions);
        both.forEach(t -> result(kafka.admin().createPartitions(Map.of(t.topic, more)).all()));
      }
      case ROTATE_KEY -> {
        Secret next = Secret.random();
        clients.keyring.add(next);
        clients.keyring.activate(next);
      }
    }
  }

  private void electLeaders() {
    result(kafka.admin().electLeaders(ElectionType.PREFERRED, null).partitions());
  }

  /**
   * Moves a node into a process, kills that while it leads, and starts the node on what is left.
   */
  private void kill(int node) throws IOException {
    kafka.stopNode(node);
    try (BrokerProcess broker = new BrokerProcess(kafka, node, folder)) {
      broker.awaitStart();
      awaitReplicas(kafka);
      patiently()
          .pollInterval(Duration.ofMillis(200))
          .until(
              () -> {
                electLeaders();
                return both.stream().allMatch(traffic -> leads(node, traffic));
              });
      both.forEach(Traffic::flow);
      assertThat(both).as("topics where node %d leads", node).allMatch(t -> leads(node, t));
      broker.kill();
    }
    // Until its session has timed out, the controller keeps the node as leader and refuses a new
    // one.
    patiently()
        .pollInterval(Duration.ofMillis(200))
        .ignoreExceptions()
        .until(() -> both.stream().noneMatch(traffic -> leads(node, traffic)));
    both.forEach(Traffic::flow);
    kafka.startNode(node);
    awaitReplicas(kafka);
  }

  private boolean leads(int node, Traffic traffic) {
    return result(kafka.admin().describeTopics(List.of(traffic.topic)).allTopicNames())
        .get(traffic.topic)
        .partitions()
        .stream()
        .anyMatch(partition -> partition.leader() != null && partition.leader().id() == node);
  }

  /** Waits until every replica has caught up, so that another node may stop. */
  static void awaitReplicas(EmbeddedKafka kafka) {
    Admin admin = kafka.admin();
    patiently()
        .pollInterval(Duration.ofMillis(200))
        .ignoreExceptions()
        .until(
            () ->
                result(admin.describeTopics(result(admin.listTopics().names())).allTopicNames())
                    .values()
                    .stream()
                    .flatMap(topic -> topic.partitions().stream())
                    .allMatch(p -> p.leader() != null && p.isr().size() == p.replicas().size()));
  }
}
