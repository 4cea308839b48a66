package io.s4sigma.streams.outputs;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.compare.RecordComparer;
import io.s4sigma.streams.compare.Side;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.placement.Digest;
import io.s4sigma.streams.placement.KeyTable;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.records.BadRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * Finds record keys whose latest value is erased and left out, while the copy has an older one that
 * can be read. Compaction removes that one from the input, but would keep it in the copy as the
 * current value. The copy may not mend that itself: whoever runs the store can fake an erasure, so
 * none becomes a tombstone.
 */
public record OutdatedValues(Connection connection, Cluster cluster) {
  private static final int MOST_NAMED = 20;

  /** What is known of a record key that has had an erased value. */
  private static final class Latest {
    int partition;
    long offset;
    boolean erasedInInput;
    boolean readableInCopy;
  }

  /** For a copy that lacks erased records. It reads nothing unless the input is compacted. */
  public void refuse(Retention topics, Placement placement) {
    if (!topics.input().cleansUpBy(TopicConfig.CLEANUP_POLICY_COMPACT)) {
      return;
    }
    // In this order, so that the copy has nothing that is newer than what is read of the input.
    TopicSnapshot copy = cluster.snapshot(topics.output().name());
    TopicSnapshot input = cluster.snapshot(topics.input().name());
    KeyTable<Latest> keys = new KeyTable<>();
    List<String> places = new ArrayList<>();
    long count = 0;
    try (LogReader reader = new LogReader(connection, "check");
        RecordComparer comparer = new RecordComparer(connection)) {
      do {
        read(reader, input, in -> seeInput(in, copy.topic(), placement, comparer.inputs, keys));
        if (keys.entries().stream().anyMatch(key -> key.erasedInInput)) {
          read(reader, copy, out -> seeCopy(out, comparer.copies, keys));
        }
        for (Latest key : keys.entries()) {
          if (key.readableInCopy && ++count <= MOST_NAMED) {
            places.add("%s-%d offset %d".formatted(input.topic(), key.partition, key.offset));
          }
        }
      } while (keys.nextPass());
    } catch (TopicAuthorizationException e) {
      throw Failure.unable(
          "cannot tell whether %s has outdated values in place of erased ones"
              .formatted(copy.topic()),
          "give the user in --command-config an ACL to read " + copy.topic());
    }
    if (count > 0) {
      throw new Failure(
          Failure.FINDING,
          String.format(
              Locale.ROOT,
              "%s has an outdated value as the current one for %,d record keys, whose latest value is erased and left out. See the records at %s%s",
              copy.topic(),
              count,
              String.join(", ", places),
              count > MOST_NAMED ? " and more" : ""),
          "send %s a tombstone or a new value for each of those record keys, and run the copy again"
              .formatted(input.topic()));
    }
  }

  private static void read(
      LogReader reader, TopicSnapshot topic, Consumer<ConsumerRecord<byte[], byte[]>> each) {
    for (Bounds bounds : topic.bounds()) {
      reader.seekWhatIsLeft(bounds.partition(), bounds.first(), bounds.end());
      for (var record = reader.next(); record != null; record = reader.next()) {
        if (record.key() != null) {
          each.accept(record);
        }
      }
    }
  }

  private static void seeInput(
      ConsumerRecord<byte[], byte[]> in,
      String copy,
      Placement placement,
      Side inputs,
      KeyTable<Latest> keys) {
    byte[] stored;
    try {
      stored = inputs.recordKeys().forOutput(in.topic(), copy, in.key());
    } catch (BadRecord bad) {
      return; // No record with this key has been copied.
    }
    Digest digest = digest(stored, placement.partitionOf(stored, in.partition()));
    if (!keys.covers(digest)) {
      return;
    }
    boolean erased = inputs.isErased(in);
    Latest key = erased ? keys.add(digest, Latest::new) : keys.get(digest);
    if (key != null) {
      key.partition = in.partition();
      key.offset = in.offset();
      key.erasedInInput = erased;
    }
  }

  private static void seeCopy(
      ConsumerRecord<byte[], byte[]> copy, Side copies, KeyTable<Latest> keys) {
    Latest key = keys.get(digest(copy.key(), copy.partition()));
    if (key != null && key.erasedInInput) {
      key.readableInCopy = copy.value() != null && !copies.isErased(copy);
    }
  }

  /** Each partition is compacted by itself. */
  private static Digest digest(byte @Nullable [] storedKey, int partition) {
    return Digest.ofKey(storedKey, partition).then(new Digest(0, partition));
  }
}
