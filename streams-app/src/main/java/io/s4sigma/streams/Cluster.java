package io.s4sigma.streams;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** What the application asks of the brokers. Thread-safe. */
final class Cluster implements AutoCloseable {
  private static final int TIMEOUT_MS = 30_000;
  private static final int RETRY_MS = 100;

  /**
   * A topic as it is now.
   *
   * @param config every setting, defaults included
   */
  record Topic(String name, int partitions, short replicas, Config config) {
    /** Empty if the broker has no such setting. */
    String setting(String setting) {
      ConfigEntry entry = config.get(setting);
      return entry == null || entry.value() == null ? "" : entry.value();
    }

    long number(String setting, long otherwise) {
      return setting(setting).isEmpty() ? otherwise : Long.parseLong(setting(setting));
    }

    boolean cleansUpBy(String policy) {
      return setting(TopicConfig.CLEANUP_POLICY_CONFIG).contains(policy);
    }
  }

  private final Admin admin;

  Cluster(Map<String, Object> settings) {
    admin = Admin.create(settings);
  }

  /** The names of the topics that a rule reads, in order. */
  List<String> inputs(TopicRule rule) {
    return get(admin.listTopics(new ListTopicsOptions().timeoutMs(TIMEOUT_MS)).names()).stream()
        .filter(rule::reads)
        .sorted()
        .toList();
  }

  @Nullable Topic describe(String name) {
    try {
      TopicDescription topic = descriptions(List.of(name)).iterator().next();
      ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, name);
      Config config =
          get(admin.describeConfigs(List.of(resource)).all()).values().iterator().next();
      short replicas = (short) topic.partitions().get(0).replicas().size();
      return new Topic(name, topic.partitions().size(), replicas, config);
    } catch (UnknownTopicOrPartitionException e) {
      return null;
    }
  }

  /** Creates a topic unless another instance just did, and waits until its leaders answer. */
  Topic create(NewTopic topic) {
    try {
      get(admin.createTopics(List.of(topic)).all());
    } catch (TopicExistsException e) {
      // It is checked like any other.
    }
    for (int waited = 0; waited < TIMEOUT_MS; waited += RETRY_MS) {
      Topic created = describe(topic.name());
      if (created != null && answers(topic.name())) {
        return created;
      }
      Utils.sleep(RETRY_MS);
    }
    throw new TimeoutException("The new topic " + topic.name() + " did not appear.");
  }

  private boolean answers(String topic) {
    try {
      return !offsets(List.of(topic), OffsetSpec.latest()).isEmpty();
    } catch (UnknownTopicOrPartitionException e) {
      return false;
    }
  }

  /** The first or the next offset of every partition of these topics. */
  Map<TopicPartition, Long> offsets(Collection<String> topics, OffsetSpec which) {
    Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
    for (TopicDescription topic : descriptions(topics)) {
      topic
          .partitions()
          .forEach(each -> wanted.put(new TopicPartition(topic.name(), each.partition()), which));
    }
    Map<TopicPartition, Long> offsets = new HashMap<>();
    get(admin.listOffsets(wanted).all())
        .forEach((partition, info) -> offsets.put(partition, info.offset()));
    return offsets;
  }

  Map<TopicPartition, Long> committed(String group) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    get(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
        .forEach(
            (partition, position) -> {
              if (position != null) {
                offsets.put(partition, position.offset());
              }
            });
    return offsets;
  }

  private Collection<TopicDescription> descriptions(Collection<String> topics) {
    return get(admin.describeTopics(topics).allTopicNames()).values();
  }

  private static <T> T get(KafkaFuture<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
