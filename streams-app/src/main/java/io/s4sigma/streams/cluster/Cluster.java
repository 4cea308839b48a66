package io.s4sigma.streams.cluster;

import static io.s4sigma.cli.client.ClientFactory.await;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.TopicRule;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TopicListing;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.ClusterAuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.LeaderNotAvailableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** What the application asks of the brokers. Thread-safe. */
public final class Cluster implements AutoCloseable {
  private static final int NEW_TOPIC_MS = 30_000;
  private static final int RETRY_MS = 100;

  /**
   * A topic as it is now.
   *
   * @param config every setting, defaults included
   */
  public record Topic(String name, String id, int partitions, short replicas, Config config) {
    /** Empty if the broker has no such setting. */
    public String setting(String setting) {
      ConfigEntry entry = config.get(setting);
      return entry == null || entry.value() == null ? "" : entry.value();
    }

    public long number(String setting, long otherwise) {
      return setting(setting).isEmpty() ? otherwise : Long.parseLong(setting(setting));
    }

    public boolean cleansUpBy(String policy) {
      return setting(TopicConfig.CLEANUP_POLICY_CONFIG).contains(policy);
    }
  }

  private final Connection connection;
  private final Admin admin;

  public Cluster(Connection connection) {
    this.connection = connection;
    admin = Admin.create(connection.admin());
  }

  /** The names of the topics that a rule reads, in order. */
  public List<String> inputs(TopicRule rule) {
    return await(admin.listTopics().names()).stream().filter(rule::reads).sorted().toList();
  }

  /** The id of each topic, by its name. */
  public Map<String, String> topicIds() {
    return await(admin.listTopics().listings()).stream()
        .collect(toMap(TopicListing::name, topic -> topic.topicId().toString()));
  }

  public @Nullable Topic describe(String name) {
    try {
      TopicDescription topic = descriptions(List.of(name)).iterator().next();
      ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, name);
      Config config =
          await(admin.describeConfigs(List.of(resource)).all()).values().iterator().next();
      short replicas = (short) topic.partitions().get(0).replicas().size();
      return new Topic(
          name, topic.topicId().toString(), topic.partitions().size(), replicas, config);
    } catch (UnknownTopicOrPartitionException e) {
      return null;
    }
  }

  /** Creates a topic unless another instance just did, and waits until its leaders answer. */
  public Topic create(NewTopic topic) {
    try {
      await(admin.createTopics(List.of(topic)).all());
    } catch (TopicExistsException e) {
      // It is checked like any other.
    }
    for (int waited = 0; waited < NEW_TOPIC_MS; waited += RETRY_MS) {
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

  /** It needs no right but to describe the topic. */
  public TopicSnapshot snapshot(String name) {
    Collection<TopicDescription> topic;
    try {
      topic = descriptions(List.of(name));
    } catch (UnknownTopicOrPartitionException e) {
      return TopicSnapshot.absent(name);
    }
    // In this order, since each only grows.
    var firsts = offsets(topic, OffsetSpec.earliest(), IsolationLevel.READ_UNCOMMITTED);
    var stables = offsets(topic, OffsetSpec.latest(), IsolationLevel.READ_COMMITTED);
    var ends = offsets(topic, OffsetSpec.latest(), IsolationLevel.READ_UNCOMMITTED);
    List<TopicSnapshot.Bounds> bounds =
        ends.keySet().stream()
            .sorted(Comparator.comparingInt(TopicPartition::partition))
            .map(it -> new TopicSnapshot.Bounds(it, at(firsts, it), at(stables, it), at(ends, it)))
            .toList();
    return new TopicSnapshot(name, topic.iterator().next().topicId().toString(), bounds);
  }

  private static long at(Map<TopicPartition, Long> offsets, TopicPartition partition) {
    long offset = offsets.getOrDefault(partition, -1L);
    if (offset < 0) {
      throw new KafkaException("The broker does not know the offsets of " + partition + ".");
    }
    return offset;
  }

  /** The first or the next offset of every partition of these topics. */
  public Map<TopicPartition, Long> offsets(Collection<String> topics, OffsetSpec which) {
    return offsets(descriptions(topics), which, IsolationLevel.READ_UNCOMMITTED);
  }

  private Map<TopicPartition, Long> offsets(
      Collection<TopicDescription> topics, OffsetSpec which, IsolationLevel level) {
    Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
    for (TopicDescription topic : topics) {
      topic
          .partitions()
          .forEach(each -> wanted.put(new TopicPartition(topic.name(), each.partition()), which));
    }
    Map<TopicPartition, Long> offsets = new HashMap<>();
    await(admin.listOffsets(wanted, new ListOffsetsOptions(level)).all())
        .forEach((partition, info) -> offsets.put(partition, info.offset()));
    return offsets;
  }

  /** The bytes of a topic's largest partition, unless a leader does not tell this user. */
  public OptionalLong largestPartition(String topic) {
    List<TopicPartitionInfo> partitions =
        descriptions(List.of(topic)).iterator().next().partitions();
    if (partitions.stream().anyMatch(each -> each.leader() == null)) {
      throw new LeaderNotAvailableException("A partition of " + topic + " has no leader.");
    }
    Set<Integer> leaders = partitions.stream().map(each -> each.leader().id()).collect(toSet());
    Map<Integer, Long> sizes = new HashMap<>();
    try {
      await(admin.describeLogDirs(leaders).allDescriptions()).values().stream()
          .flatMap(folders -> folders.values().stream())
          .flatMap(folder -> folder.replicaInfos().entrySet().stream())
          .filter(replica -> replica.getKey().topic().equals(topic))
          .forEach(it -> sizes.merge(it.getKey().partition(), it.getValue().size(), Math::max));
    } catch (ClusterAuthorizationException e) {
      return OptionalLong.empty();
    }
    return sizes.size() < partitions.size()
        ? OptionalLong.empty()
        : sizes.values().stream().mapToLong(Long::longValue).max();
  }

  /** All of a group's positions, without any that a transaction has yet to decide. */
  public Map<TopicPartition, OffsetAndMetadata> committed(String group) {
    return present(await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()));
  }

  /** Positions once every transaction on them has ended. Only a consumer waits for that. */
  public Map<TopicPartition, OffsetAndMetadata> settled(
      String group, List<TopicPartition> partitions) {
    Map<String, String> inGroup = Map.of("group.id", group, "enable.auto.commit", "false");
    try (Consumer<byte[], byte[]> consumer = connection.reader("positions", inGroup)) {
      return present(consumer.committed(Set.copyOf(partitions)));
    }
  }

  private static Map<TopicPartition, OffsetAndMetadata> present(
      Map<TopicPartition, OffsetAndMetadata> positions) {
    Map<TopicPartition, OffsetAndMetadata> present = new HashMap<>(positions);
    present.values().removeIf(Objects::isNull);
    return present;
  }

  /** The broker refuses this if the group has members. */
  public void commit(String group, Map<TopicPartition, OffsetAndMetadata> positions) {
    await(admin.alterConsumerGroupOffsets(group, positions).all());
  }

  /** The client ids of a consumer group's members. */
  public List<String> members(String group) {
    return group(group).stream()
        .flatMap(description -> description.members().stream())
        .map(MemberDescription::clientId)
        .toList();
  }

  /** A group that its first member is only about to join is still a simple one. */
  public boolean wasLeftByItsMembers(String group) {
    return group(group).stream()
        .anyMatch(it -> it.groupState() == GroupState.EMPTY && !it.isSimpleConsumerGroup());
  }

  private Optional<ConsumerGroupDescription> group(String name) {
    try {
      return await(admin.describeConsumerGroups(List.of(name)).all()).values().stream().findAny();
    } catch (GroupIdNotFoundException e) {
      return Optional.empty();
    }
  }

  private Collection<TopicDescription> descriptions(Collection<String> topics) {
    return await(admin.describeTopics(topics).allTopicNames()).values();
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
