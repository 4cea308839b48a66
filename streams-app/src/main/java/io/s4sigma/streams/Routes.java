package io.s4sigma.streams;

import io.s4sigma.cli.internal.Failure;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/**
 * Checks, and if asked creates, the output of each input topic: at the start, and again for a topic
 * or a partition that appears later. Thread-safe.
 */
final class Routes {
  private final Job job;
  private final AppSettings settings;
  private final Cluster cluster;
  private final Transcoder transcoder;
  private final Progress progress;
  private final Map<String, Route> known = new ConcurrentHashMap<>();
  private final Map<String, String> inputsByOutput = new HashMap<>();

  Routes(Job job, AppSettings settings, Cluster cluster, Transcoder transcoder, Progress progress) {
    this.job = job;
    this.settings = settings;
    this.cluster = cluster;
    this.transcoder = transcoder;
    this.progress = progress;
  }

  /** Prepares the topics that there are now. It creates none unless all of them are in order. */
  synchronized List<Route> prepare() {
    List<String> inputs = cluster.inputs(job.rule());
    if (inputs.isEmpty()) {
      throw Failure.usage(
          (job.rule().isPattern() ? "no topic matches " : "there is no topic ") + job.rule().from(),
          "check --from, and that the user may describe the topic");
    }
    Set<String> begun = new HashSet<>();
    cluster.committed(settings.applicationId()).keySet().forEach(each -> begun.add(each.topic()));
    for (String input : inputs) {
      checkPosition(input, check(input(input)), begun.contains(input));
    }
    String deadLetters = job.deadLetterTopic();
    if (deadLetters != null && existing(deadLetters) == null) {
      create(NewTopics.deadLetters(deadLetters));
    }
    return inputs.stream().map(this::open).toList();
  }

  Route of(TopicPartition input) {
    Route route = known.get(input.topic());
    return route != null && input.partition() < route.partitions() ? route : open(input.topic());
  }

  private synchronized Route open(String name) {
    Cluster.Topic input = input(name);
    Cluster.Topic output = check(input);
    if (output == null) {
      output = create(NewTopics.output(job.output(name), input));
      checkFit(input, output);
    }
    OutputWarnings.of(job.operation(), input, output).forEach(progress::warn);
    long limit = output.number(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.MAX_VALUE);
    Route route =
        new Route(
            output.name(),
            output.partitions(),
            output.cleansUpBy(TopicConfig.CLEANUP_POLICY_COMPACT),
            (int) Math.min(limit, settings.producerLimit()));
    known.put(name, route);
    progress.say("%s: %s -> %s".formatted(job.operation(), name, output.name()));
    return route;
  }

  private Cluster.Topic input(String name) {
    Cluster.Topic input = cluster.describe(name);
    if (input == null) {
      throw deleted(name);
    }
    return input;
  }

  static Failure deleted(String input) {
    return Failure.unable(
        "the input " + input + " has been deleted", "check what its output holds");
  }

  /** Returns the output topic, or null if it is yet to be created. */
  private Cluster.@Nullable Topic check(Cluster.Topic input) {
    String name = job.output(input.name());
    String first = inputsByOutput.computeIfAbsent(name, unused -> input.name());
    if (!first.equals(input.name())) {
      throw Failure.usage(
          first + " and " + input.name() + " would both be written to " + name, "change --to");
    }
    transcoder.checkWritingKey(name);
    Cluster.Topic output = existing(name);
    if (output != null) {
      checkFit(input, output);
    }
    boolean streamMode = job.operation().seals() && settings.s4().syncInterval() != 1;
    if (streamMode
        && (output == null ? input : output).cleansUpBy(TopicConfig.CLEANUP_POLICY_COMPACT)) {
      throw Failure.usage(
          "compaction of " + name + " would make records in stream mode unreadable",
          "remove s4.sync.interval");
    }
    return output;
  }

  private static void checkFit(Cluster.Topic input, Cluster.Topic output) {
    if (output.partitions() != input.partitions()) {
      throw Failure.usage(
          "%s has %d partitions, but %s has %d"
              .formatted(input.name(), input.partitions(), output.name(), output.partitions()),
          "each record keeps its partition, so use an output topic with " + input.partitions());
    }
    if (output.setting(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG).equals("LogAppendTime")) {
      throw Failure.usage(
          output.name() + " would replace each record's timestamp",
          "set its message.timestamp.type to CreateTime");
    }
  }

  /** The group's position and the output belong together, but either can be lost alone. */
  private void checkPosition(String input, Cluster.@Nullable Topic output, boolean begun) {
    boolean written = output != null && wasWritten(output.name());
    if (begun && !written && output != null && hasDeadLetters()) {
      progress.warn(
          "%s is empty, though the group %s has read from %s: unless all that it read became dead letters, records are missing"
              .formatted(output.name(), settings.applicationId(), input));
    } else if (begun && !written) {
      throw Failure.usage(
          "the group %s has already read from %s, but %s is new: it would lack those records"
              .formatted(settings.applicationId(), input, job.output(input)),
          "to start from the beginning, delete that group or pass a new --application-id");
    }
    if (written && !begun) {
      progress.warn(
          "%s is not empty, and the group %s has no position: all of %s will be added to it"
              .formatted(job.output(input), settings.applicationId(), input));
    }
  }

  /** Whether any run or instance has written to the dead-letter topic. */
  boolean hasDeadLetters() {
    String topic = job.deadLetterTopic();
    return topic != null && cluster.describe(topic) != null && wasWritten(topic);
  }

  private boolean wasWritten(String topic) {
    return cluster.offsets(List.of(topic), OffsetSpec.latest()).values().stream()
        .anyMatch(end -> end > 0);
  }

  private Cluster.@Nullable Topic existing(String name) {
    Cluster.Topic topic = cluster.describe(name);
    if (topic == null && !job.createsTopics()) {
      throw Failure.usage("there is no topic " + name, "create it, or pass --create-topics");
    }
    return topic;
  }

  private Cluster.Topic create(NewTopic topic) {
    Cluster.Topic created = cluster.create(topic);
    progress.say("created " + topic.name());
    return created;
  }
}
