package io.s4sigma.streams.placement;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.job.Connection;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Refuses to move a record key that lies in several partitions. Its records have no order to keep,
 * yet one partition would give them one by chance, and compaction would then keep any as the last.
 */
public final class SpreadKeys {
  private record Place(int partition, long offset) {}

  private SpreadKeys() {}

  /** Reads the input's record keys as they are stored, in each partition up to an offset. */
  public static void refuse(
      TopicSnapshot input, ToLongFunction<Bounds> upTo, Connection connection, int exitCode) {
    int partitions = input.bounds().size();
    KeyTable<Place> firsts = new KeyTable<>();
    // If every key is where Kafka's partitioner puts it, the first pass has proved enough.
    boolean allByDefault = true;
    try (LogReader reader = new LogReader(connection, "check")) {
      do {
        for (Bounds in : input.bounds()) {
          reader.seekWhatIsLeft(in.partition(), in.first(), upTo.applyAsLong(in));
          for (var record = reader.next(); record != null; record = reader.next()) {
            if (record.key() != null) {
              allByDefault &= Placement.byDefault(record.key(), partitions) == record.partition();
              see(record, firsts, exitCode);
            }
          }
        }
      } while (!allByDefault && firsts.nextPass());
    }
  }

  private static void see(
      ConsumerRecord<byte[], byte[]> record, KeyTable<Place> firsts, int exitCode) {
    Place here = new Place(record.partition(), record.offset());
    Place first = firsts.add(Digest.ofKey(record.key(), here.partition), () -> here);
    if (first != null && first.partition != here.partition) {
      throw new Failure(
          exitCode,
          describe(record.topic(), first.partition, first.offset, record)
              + ", and the copy would give them one by chance",
          "the topic has gained partitions, or its producers differ in their partitioners. Wait until"
              + " retention has removed the older records, or have a program of your own read"
              + " the topic and send its records in the order that you want. If the copy has begun, delete it and use a new topic");
    }
  }

  /** Names the two places, and never the key. */
  public static String describe(
      String topic, int partition, long offset, ConsumerRecord<?, ?> other) {
    return "%s-%d offset %d and %s-%d offset %d have the same record key, so its records have no order"
        .formatted(topic, partition, offset, topic, other.partition(), other.offset());
  }
}
