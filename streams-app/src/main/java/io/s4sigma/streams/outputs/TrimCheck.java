package io.s4sigma.streams.outputs;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.records.InputRecord;
import io.s4sigma.streams.records.RecordComparer;
import java.util.List;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds an output that has already deleted what its input keeps. A log is trimmed from its start,
 * so if it holds the copy of the input's oldest record, it has deleted no later one.
 */
public record TrimCheck(AppSettings settings, Cluster cluster) {
  /** Reads nothing unless the output has been trimmed. */
  public void require(Retention topics, ToLongFunction<TopicPartition> copiedUpTo) {
    List<Bounds> trimmed =
        cluster.snapshot(topics.output().name()).bounds().stream()
            .filter(out -> out.first() > 0)
            .toList();
    if (trimmed.isEmpty()) {
      return;
    }
    TopicSnapshot input = cluster.snapshot(topics.input().name());
    try (LogReader reader = new LogReader(settings.connection(), "check");
        RecordComparer comparer = new RecordComparer(settings.connection())) {
      for (Bounds out : trimmed) {
        Bounds in = input.of(out.partition().partition());
        reader.seek(in.partition(), in.first(), copiedUpTo.applyAsLong(in.partition()));
        var oldest = reader.find(record -> !topics.hasExpired(record.timestamp()));
        if (oldest == null) {
          continue;
        }
        reader.seek(out.partition(), out.first(), out.end());
        if (reader.find(copy -> comparer.mayBeCopy(oldest, copy)) == null) {
          throw new Failure(
              Failure.FINDING,
              "%s has deleted copied records that the input still holds, from the one at %s"
                  .formatted(out.partition(), InputRecord.of(oldest)),
              "keep the input, suspend its retention and compaction, and "
                  + settings.id().newCopy());
        }
      }
    }
  }
}
