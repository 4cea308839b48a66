package io.s4sigma.streams.verify;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Printable;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.compare.Reading;
import io.s4sigma.streams.job.Connection;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownMemberIdException;
import org.jspecify.annotations.Nullable;

/** Gives a stopped group, in each copy, the position that it has in the input. */
public final class GroupMove {
  /** One partition's move. */
  private static final class Step {
    final TopicPartition copy;

    /** Null where the input has no record, so that the group has had no reason to commit. */
    final @Nullable OffsetAndMetadata from;

    /** The offset of the copy of the first record that the group has not read, or else the end. */
    long to;

    Step(Bounds copy, @Nullable OffsetAndMetadata from) {
      this.copy = copy.partition();
      this.from = from;
      this.to = copy.end();
    }
  }

  private final String group;
  private final Cluster cluster;
  private final List<TopicPartition> partitions = new ArrayList<>();
  private final Map<TopicPartition, OffsetAndMetadata> positions;
  private final Map<TopicPartition, Step> steps = new LinkedHashMap<>();
  private final List<String> unreadTopics = new ArrayList<>();

  /** Refuses at once what would be refused after the comparison, which may take long. */
  public static List<GroupMove> all(
      List<String> groups, List<TopicPair> pairs, Connection connection, Cluster cluster) {
    for (TopicPair pair : pairs) {
      if (!groups.isEmpty() && pair.placement().moves()) {
        throw Failure.usage(
            "no group can be moved to %s: its record keys are stored differently, so each of its partitions mixes records that a group has read with others"
                .formatted(pair.copy().topic()),
            ("stop the producers, let the group read %s to its end, and verify without --move-group. Then run"
                    + " 'kafka-consumer-groups.sh --bootstrap-server HOST:PORT --group %s --topic %s --reset-offsets"
                    + " --execute --to-latest', before any producer writes there. With --to-earliest it reads all again")
                .formatted(pair.input().topic(), groups.get(0), pair.copy().topic()));
      }
    }
    try (LogReader reader = new LogReader(connection, "input")) {
      return groups.stream()
          .distinct()
          .map(group -> new GroupMove(group, pairs, cluster, reader))
          .toList();
    }
  }

  private GroupMove(String group, List<TopicPair> pairs, Cluster cluster, LogReader reader) {
    if (group.isBlank()) {
      throw Failure.usage("--move-group is empty", "name a consumer group");
    }
    this.group = group;
    this.cluster = cluster;
    for (TopicPair pair : pairs) {
      pair.input().bounds().forEach(each -> partitions.add(each.partition()));
      pair.copy().bounds().forEach(each -> partitions.add(each.partition()));
    }
    positions = positionsWhileStopped();
    if (pairs.stream().noneMatch(pair -> reads(pair.input()))) {
      throw Failure.usage(
          "the group " + group + " has no position in the input",
          "check its name. Kafka forgets a stopped group after offsets.retention.minutes");
    }
    for (TopicPair pair : pairs) {
      if (reads(pair.input()) || reads(pair.copy())) {
        plan(pair, reader);
      } else {
        unreadTopics.add(pair.input().topic());
      }
    }
  }

  private boolean reads(TopicSnapshot topic) {
    return topic.bounds().stream().anyMatch(each -> positions.containsKey(each.partition()));
  }

  private Map<TopicPartition, OffsetAndMetadata> positionsWhileStopped() {
    if (!cluster.members(group).isEmpty()) {
      throw hasMembers();
    }
    return cluster.settled(group, partitions);
  }

  /**
   * Each partition gets a position, or a stale one or auto.offset.reset would decide in the copy.
   * Where the group has none among records, nothing tells whether it is yet to read them or has
   * passed them by: one guess would lose records, and the other repeat them.
   */
  private void plan(TopicPair pair, LogReader reader) {
    List<String> undecided = new ArrayList<>();
    for (Bounds in : pair.input().bounds()) {
      OffsetAndMetadata position = positions.get(in.partition());
      if (position == null) {
        if (reader.seek(in.partition(), in.first(), in.end()).next() != null) {
          undecided.add(Integer.toString(in.partition().partition()));
        }
      } else if (position.offset() < in.first() || position.offset() > in.end()) {
        throw refused(
            "is at offset %d of %s, which has been deleted: the log now has %d to %d"
                .formatted(position.offset(), in.partition(), in.first(), in.end()),
            "it may have missed records. Decide where it should go on, and set that in the input");
      }
      steps.put(in.partition(), new Step(pair.copy().of(in.partition().partition()), position));
    }
    if (!undecided.isEmpty()) {
      String topic = pair.input().topic();
      String numbers = String.join(",", undecided);
      throw refused(
          "has no position in partition %s of %s, so it is not known whether it has read the records there"
              .formatted(numbers, topic),
          ("run 'kafka-consumer-groups.sh --bootstrap-server HOST:PORT --group %s --topic %s:%s"
                  + " --reset-offsets --execute --to-earliest' to have it read them, or the same"
                  + " with --to-latest to skip them. Then verify again")
              .formatted(group, topic, numbers));
    }
  }

  /** Call it for each record of an input, with its copy. */
  void see(Reading in, Reading copy) {
    Step step = steps.get(new TopicPartition(in.topic(), in.partition()));
    if (step != null && step.from != null && in.offset() >= step.from.offset()) {
      step.to = Math.min(step.to, copy.offset());
    }
  }

  public void recheck() {
    if (!positionsWhileStopped().equals(positions)) {
      throw refused("has moved during the comparison", "stop its consumers, and verify again");
    }
    for (Step step : steps.values()) {
      OffsetAndMetadata present = positions.get(step.copy);
      if (present != null && present.offset() > step.to) {
        throw refused(
            "has already read further in " + step.copy + " than in the input",
            ("if it has been moved before, leave it out of --move-group, as moving it again would"
                    + " repeat records. If not, it would skip records: run 'kafka-consumer-groups.sh"
                    + " --bootstrap-server HOST:PORT --group %s --topic %s --delete-offsets', and"
                    + " verify again")
                .formatted(group, step.copy.topic()));
      }
    }
  }

  public void apply(PrintWriter out) {
    Map<TopicPartition, OffsetAndMetadata> moved = new HashMap<>();
    steps
        .values()
        .forEach(
            step ->
                moved.put(
                    step.copy,
                    new OffsetAndMetadata(step.to, step.from == null ? "" : step.from.metadata())));
    try {
      cluster.commit(group, moved);
    } catch (UnknownMemberIdException e) {
      throw hasMembers();
    }
    steps.forEach(
        (input, step) ->
            out.println(
                Printable.of(
                    "moved %s: %s %s -> %s offset %d"
                        .formatted(
                            group,
                            input,
                            step.from == null ? "(empty)" : "offset " + step.from.offset(),
                            step.copy,
                            step.to))));
    unreadTopics.forEach(
        topic ->
            out.println(Printable.of("not moved: %s does not read %s".formatted(group, topic))));
  }

  private Failure hasMembers() {
    return refused("has members", "stop its consumers, and wait until they have left the group");
  }

  private Failure refused(String why, String hint) {
    return new Failure(Failure.FINDING, "the group " + group + " is not moved: it " + why, hint);
  }
}
