package io.s4sigma.streams.outputs;

import static java.util.stream.Collectors.toSet;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.compare.Content;
import io.s4sigma.streams.compare.RecordComparer;
import io.s4sigma.streams.compare.Side;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.placement.Digest;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.records.BadRecord;
import io.s4sigma.streams.records.InputRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds an output that has already deleted what its input keeps. A log is trimmed from its start,
 * so if it holds the oldest record that each input partition has for it, it has deleted no later
 * one.
 */
public record TrimCheck(AppSettings settings, Cluster cluster) {
  /** An input record that the output must still have. */
  private record Oldest(String place, Digest key, long timestamp, Content content) {
    /** It opens the copy only if it must, and passes a record whose key has been retired since. */
    boolean mayBe(ConsumerRecord<byte[], byte[]> copy, Digest copyKey, Side copies) {
      if (!key.equals(copyKey) || (timestamp >= 0 && timestamp != copy.timestamp())) {
        return false;
      }
      Content other = copies.content(copy, false);
      return content.fits(other) || isGone(content) || isGone(other);
    }

    private static boolean isGone(Content content) {
      BadRecord bad = content.unreadable();
      return bad != null
          && (bad.outcome().equals(Reason.UNKNOWN_KEY.toString())
              || bad.outcome().equals(Reason.NOT_SYNCHRONIZED.toString()));
    }
  }

  /** Reads nothing unless the output has been trimmed. */
  public void require(
      Retention topics, Placement placement, ToLongFunction<TopicPartition> copiedUpTo) {
    List<Bounds> trimmed =
        cluster.snapshot(topics.output().name()).bounds().stream()
            .filter(out -> out.first() > 0)
            .toList();
    if (trimmed.isEmpty()) {
      return;
    }
    Set<Integer> numbers = trimmed.stream().map(it -> it.partition().partition()).collect(toSet());
    Map<Integer, List<Oldest>> oldest = new HashMap<>();
    try (LogReader reader = new LogReader(settings.connection(), "check");
        RecordComparer comparer = new RecordComparer(settings.connection())) {
      for (Bounds in : cluster.snapshot(topics.input().name()).bounds()) {
        Set<Integer> wanted = new HashSet<>(numbers);
        wanted.removeIf(out -> !placement.moves() && out != in.partition().partition());
        reader.seek(in.partition(), in.first(), copiedUpTo.applyAsLong(in.partition()));
        collect(reader, wanted, topics, placement, comparer.inputs, oldest);
      }
      for (Bounds out : trimmed) {
        reader.seek(out.partition(), out.first(), out.end());
        List<Oldest> needed = oldest.getOrDefault(out.partition().partition(), List.of());
        requireAll(new ArrayList<>(needed), reader, out.partition(), comparer.copies);
      }
    }
  }

  /** Reads one input partition until it has had a record for each wanted output partition. */
  private static void collect(
      LogReader reader,
      Set<Integer> wanted,
      Retention topics,
      Placement placement,
      Side inputs,
      Map<Integer, List<Oldest>> oldest) {
    while (!wanted.isEmpty()) {
      var record = reader.find(each -> !topics.hasExpired(each.timestamp()));
      if (record == null) {
        return;
      }
      if (inputs.isErased(record)) {
        continue; // The copy may have left it out.
      }
      String place = InputRecord.of(record).toString();
      byte[] key;
      try {
        key = inputs.recordKeys().forOutput(record.topic(), topics.output().name(), record.key());
      } catch (BadRecord bad) {
        throw new Failure(
            Failure.FINDING,
            "cannot look for the copy of the record at " + place + ". " + bad.getMessage(),
            "keep the input");
      }
      int out = placement.partitionOf(key, record.partition());
      if (wanted.remove(out)) {
        Content content = inputs.content(record, false);
        oldest
            .computeIfAbsent(out, unused -> new ArrayList<>())
            .add(new Oldest(place, Digest.ofKey(key, out), record.timestamp(), content));
      }
    }
  }

  private void requireAll(List<Oldest> left, LogReader reader, TopicPartition out, Side copies) {
    while (!left.isEmpty()) {
      var copy = reader.next();
      if (copy == null) {
        throw new Failure(
            Failure.FINDING,
            "%s has deleted copied records that the input still holds, from the one at %s"
                .formatted(out, left.get(0).place()),
            "keep the input, suspend its retention and compaction, and " + settings.id().newCopy());
      }
      Digest key = Digest.ofKey(copy.key(), copy.partition());
      left.removeIf(each -> each.mayBe(copy, key, copies));
    }
  }
}
