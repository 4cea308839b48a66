package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.result;

import io.s4sigma.demo.broker.EmbeddedKafka;
import io.s4sigma.it.support.Clients;
import io.s4sigma.kafka.internal.keys.Secret;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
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
  private int partitions = 3;

  Soak(EmbeddedKafka kafka, Clients clients, List<Traffic> both, long seed) {
    this.kafka = kafka;
    this.clients = clients;
    this.both = both;
    this.random = new Random(seed);
  }

  /** Returns once at least so many records are stored. */
  void run(int records) {
    List<Fault> faults = new ArrayList<>(List.of(Fault.values()));
    faults.addAll(List.of(Fault.values()));
    Collections.shuffle(faults, random);
    both.forEach(this::addProducer);
    both.forEach(Traffic::addMember);
    for (int n = 1; n <= faults.size(); n++) {
      inflict(faults.get(n - 1));
      both.forEach(Traffic::flow);
      long due = (long) records * n / faults.size();
      patiently().until(() -> both.stream().mapToLong(t -> t.ledger.stored()).sum() >= due);
    }
  }

  private void addProducer(Traffic traffic) {
    String compression = List.of("none", "lz4", "zstd").get(random.nextInt(3));
    traffic.addProducer(
        1 + random.nextInt(4), 1000, "compression.type", compression, "metadata.max.age.ms", 2000);
  }

  private void inflict(Fault fault) {
    switch (fault) {
      case RESTART_BROKER -> {
        kafka.restartNode(random.nextInt(3));
        awaitReplicas(kafka);
      }
      case ELECT_LEADERS ->
          result(kafka.admin().electLeaders(ElectionType.PREFERRED, null).partitions());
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
