package io.s4sigma.streams.copy;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.outputs.Destinations;
import io.s4sigma.streams.outputs.OutdatedValues;
import io.s4sigma.streams.outputs.Retention;
import io.s4sigma.streams.outputs.TrimCheck;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.placement.SpreadKeys;
import io.s4sigma.streams.position.Admission;
import io.s4sigma.streams.position.GroupCheck;
import io.s4sigma.streams.position.Positions;
import io.s4sigma.streams.records.KeyGuard;
import io.s4sigma.streams.records.RecordKeyChange;
import io.s4sigma.streams.records.Transcoder;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;

/** Says what is checked when, so that exit code 0 is proved. Thread-safe. */
final class Checks implements Admission {
  private final Job job;
  private final AppSettings settings;
  private final Cluster cluster;
  private final Destinations destinations;
  private final GroupCheck group;
  private final KeyGuard keys;
  private final RecordKeyChange recordKeys;
  private final Progress progress;
  private final Set<String> admitted = ConcurrentHashMap.newKeySet();

  /** The inputs in which no record key lay in two partitions, as they were then. */
  private final Map<String, TopicSnapshot> searched = new ConcurrentHashMap<>();

  Checks(
      Job job,
      AppSettings settings,
      Cluster cluster,
      Destinations destinations,
      GroupCheck group,
      Transcoder transcoder,
      Progress progress) {
    this.job = job;
    this.settings = settings;
    this.cluster = cluster;
    this.destinations = destinations;
    this.group = group;
    keys = transcoder.guard();
    recordKeys = transcoder.recordKeys();
    this.progress = progress;
  }

  /** Returns the inputs. Nothing has been created yet. */
  List<String> atTheStart() {
    List<String> inputs = destinations.check();
    Positions positions = group.beforeCopying(inputs);
    inputs.forEach(input -> checkRetention(input, positions));
    if (job.operation() == Operation.REKEY) {
      // A topic that is younger than its key is in order among others that have an older one.
      inputs.stream()
          .collect(groupingBy(input -> keys.writingKey(input).key().id()))
          .values()
          .forEach(sharing -> checkKeyChange(sharing, positions));
    }
    inputs.forEach(input -> searchBeforeCopying(input, positions));
    admitted.addAll(inputs);
    return inputs;
  }

  /** A topic may have appeared since the start, or have lost its position by being made anew. */
  @Override
  public void admit(Set<TopicPartition> assigned, Set<TopicPartition> withoutPosition) {
    Set<String> inputs =
        assigned.stream()
            .filter(each -> withoutPosition.contains(each) || !admitted.contains(each.topic()))
            .map(TopicPartition::topic)
            .collect(toSet());
    if (!inputs.isEmpty()) {
      destinations.requireSameTopics();
      Positions positions = group.beforeTakingUp(inputs);
      inputs.forEach(input -> checkRetention(input, positions));
      inputs.forEach(input -> searchBeforeCopying(input, positions));
      admitted.addAll(inputs);
    }
  }

  @Override
  public boolean mayBegin(Set<TopicPartition> assigned) {
    return group.mayBegin(assigned.stream().map(TopicPartition::topic).collect(toSet()));
  }

  void whileRunning() {
    destinations.requireSameTopics();
    destinations.requireSamePartitions();
  }

  void atTheEnd(List<String> inputs) {
    recordKeys.reload();
    Positions positions = group.afterCopying(inputs);
    for (String input : inputs) {
      Retention retention = Retention.of(input, job.output(input), cluster);
      retention.requireNoShorter(Failure.FINDING);
      // In this order, or the output could be trimmed to its size between the two.
      retention.requireRoom(cluster);
      Placement placement = destinations.placement(input, retention.output().partitions());
      new TrimCheck(settings, cluster).require(retention, placement, positions::copiedUpTo);
      if (placement.moves()) {
        searchAfterCopying(input, positions);
      }
      if (group.leftOutErased(input)) {
        new OutdatedValues(settings.connection(), cluster).refuse(retention, placement);
      }
    }
    destinations.requireSameTopics();
  }

  private void searchBeforeCopying(String input, Positions positions) {
    if (!admitted.contains(input) && !positions.hasCopied(input) && destinations.moves(input)) {
      TopicSnapshot snapshot = cluster.snapshot(input);
      search(snapshot, Bounds::stable, Failure.USAGE);
      searched.put(input, snapshot);
    }
  }

  private void searchAfterCopying(String input, Positions positions) {
    ToLongFunction<Bounds> copied = in -> positions.copiedUpTo(in.partition());
    TopicSnapshot before = searched.get(input);
    if (before == null
        || before.bounds().stream().anyMatch(in -> copied.applyAsLong(in) > in.stable())) {
      search(cluster.snapshot(input), copied, Failure.FINDING);
    }
  }

  private void search(TopicSnapshot input, ToLongFunction<Bounds> upTo, int exitCode) {
    if (input.bounds().size() > 1) {
      progress.say("checking that each record key of " + input.topic() + " lies in one partition");
      SpreadKeys.refuse(input, upTo, settings.connection(), exitCode);
    }
  }

  /**
   * A copy that follows its input never exits with 0, and its output may be a feed that is meant to
   * keep less. So that one's retention may be shortened once it has begun.
   */
  private void checkRetention(String name, Positions positions) {
    if (job.stopsAtEnd() || !positions.hasBegun(name)) {
      Cluster.Topic input = cluster.describe(name);
      Cluster.Topic output = cluster.describe(job.output(name));
      if (input != null && output != null) {
        new Retention(input, output).requireNoShorter(Failure.USAGE);
      }
    }
  }

  private void checkKeyChange(List<String> inputs, Positions positions) {
    KeyChange change = new KeyChange(job, settings.connection(), cluster, keys);
    boolean copied = inputs.stream().anyMatch(positions::hasCopied);
    if (!copied) {
      inputs.forEach(change::requireActivated);
    }
    if (inputs.stream().anyMatch(destinations::moves)) {
      return; // A new record-key secret is reason enough for a copy.
    }
    // What an earlier run has re-keyed may have left the input since.
    if (!copied || (job.stopsAtEnd() && inputs.stream().allMatch(this::hasLostNothing))) {
      change.requireAnotherKey(inputs);
    }
  }

  private boolean hasLostNothing(String input) {
    Cluster.Topic topic = cluster.describe(input);
    return topic != null
        && !topic.cleansUpBy(TopicConfig.CLEANUP_POLICY_COMPACT)
        && cluster.snapshot(input).bounds().stream().allMatch(each -> each.first() == 0);
  }
}
