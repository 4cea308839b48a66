package io.s4sigma.cli.records;

import io.s4sigma.cli.shell.Stdio;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Where {@code consume} stands in each partition. It sets every position itself, since Kafka moves
 * one that is out of range without a word.
 */
final class ConsumePositions implements ConsumerRebalanceListener {
  private final ConsumeRange range;
  private final Consumer<?, ?> consumer;
  private final TopicWatch topic;
  private final Commits commits;
  private final Stdio stdio;
  private final Map<TopicPartition, Long> starts;
  private final Map<TopicPartition, OffsetAndMetadata> next = new HashMap<>();
  private boolean joined;
  private boolean cut;

  ConsumePositions(
      ConsumeRange range, Consumer<?, ?> consumer, TopicWatch topic, Commits commits, Stdio stdio) {
    this.range = range;
    this.consumer = consumer;
    this.topic = topic;
    this.commits = commits;
    this.stdio = stdio;
    this.starts = ConsumeStart.offsets(range, consumer, topic, stdio);
  }

  /** Joins the group, or takes every partition. Call it before each poll, as a topic can grow. */
  void claim() {
    if (range.group != null) {
      if (consumer.subscription().isEmpty()) {
        consumer.subscribe(List.of(range.topic), this);
      }
    } else if (next.size() < range.partitions(topic).size()) {
      List<TopicPartition> all = range.partitions(topic);
      consumer.assign(all);
      onPartitionsAssigned(all.stream().filter(partition -> !next.containsKey(partition)).toList());
    }
  }

  /** A start is committed like any position, or the group's next run would choose a later one. */
  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    joined = true;
    Map<TopicPartition, OffsetAndMetadata> committed =
        range.group == null ? Map.of() : consumer.committed(Set.copyOf(partitions));
    Map<TopicPartition, Long> oldest = consumer.beginningOffsets(partitions);
    Map<TopicPartition, Long> ends = topic.ends(partitions);
    for (TopicPartition partition : partitions) {
      OffsetAndMetadata wanted = furthest(partition, committed.get(partition));
      long first = oldest.getOrDefault(partition, 0L);
      if (wanted.offset() < first || wanted.offset() > ends.getOrDefault(partition, 0L)) {
        resume(partition, wanted.offset(), first);
      } else {
        seek(partition, wanted);
      }
    }
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    commits.send();
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {}

  /** A partition that was added during the run is read from its first offset. */
  private OffsetAndMetadata furthest(
      TopicPartition partition, @Nullable OffsetAndMetadata committed) {
    OffsetAndMetadata own = next.get(partition);
    if (own != null && (committed == null || own.offset() > committed.offset())) {
      return own;
    }
    return committed != null
        ? committed
        : new OffsetAndMetadata(starts.getOrDefault(partition, 0L));
  }

  /** Call it only for what has left this process, as it may be committed at any time. */
  void printed(TopicPartition partition, OffsetAndMetadata position) {
    next.put(partition, position);
    if (range.group != null) {
      commits.notePrinted(partition, position);
    }
  }

  void seek(TopicPartition partition, OffsetAndMetadata position) {
    consumer.seek(partition, position);
    next.put(partition, position);
    if (range.group != null) {
      commits.note(partition, position);
    }
  }

  /** Leaves a group at this offset, however far this run reads on. */
  void hold(TopicPartition partition, long offset) {
    if (range.group != null && commits.hold(partition, offset)) {
      stdio.say(
          "group %s stays at offset %s of partition %s, so its next run repeats what follows"
              .formatted(range.group, offset, partition.partition()));
    }
  }

  /** Reports a log that was cut at either end, and goes on with what may be unread. */
  void recover(OffsetOutOfRangeException e) {
    topic.check();
    Map<TopicPartition, Long> unread = new HashMap<>(consumer.beginningOffsets(e.partitions()));
    if (e instanceof LogTruncationException truncation) {
      truncation
          .divergentOffsets()
          .forEach((partition, fork) -> unread.merge(partition, fork.offset(), Math::max));
    }
    e.offsetOutOfRangePartitions()
        .forEach((partition, at) -> resume(partition, at, unread.getOrDefault(partition, 0L)));
  }

  private void resume(TopicPartition partition, long wanted, long from) {
    cut = true;
    stdio.say(
        (from > wanted
                ? "partition %s: offsets from %s were deleted before they were read; going on at %s"
                : "partition %s: the log was cut back to before offset %s; reading again from %s")
            .formatted(partition.partition(), wanted, from));
    seek(partition, new OffsetAndMetadata(from));
  }

  /** Whether a log was cut where it had yet to be read, or had been read already. */
  boolean cut() {
    return cut;
  }

  /**
   * How far this process or the rest of its group has read each partition. One is left out while it
   * may still be given to this member to check, or to commit a start for.
   */
  Map<TopicPartition, Long> reached(Set<TopicPartition> partitions) {
    Map<TopicPartition, Long> reached = new HashMap<>();
    if (joined) {
      Map<TopicPartition, OffsetAndMetadata> committed =
          range.group == null || consumer.assignment().containsAll(partitions)
              ? Map.of()
              : topic.committedBy(range.group);
      for (TopicPartition partition : partitions) {
        if (!next.isEmpty() || committed.get(partition) != null) {
          OffsetAndMetadata theirs =
              consumer.assignment().contains(partition) ? null : committed.get(partition);
          reached.put(partition, furthest(partition, theirs).offset());
        }
      }
    }
    return reached;
  }
}
