package io.s4sigma.streams.verify;

import static io.s4sigma.streams.verify.Differences.place;

import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.compare.RecordComparer;
import io.s4sigma.streams.compare.Side.Content;
import io.s4sigma.streams.placement.Digest;
import io.s4sigma.streams.placement.KeyTable;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.placement.SpreadKeys;
import io.s4sigma.streams.records.BadRecord;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Compares a copy whose record keys have moved to other partitions. Records of different keys are
 * in no order there, so it compares key by key, for as many keys at a time as its table holds.
 */
record KeyComparison(
    TopicPair pair, RecordComparer comparer, KeyTable<KeyRecords> keys, Differences differences) {

  /** {@code reader} hands over every committed record of a topic, each partition in its order. */
  void run(BiConsumer<TopicSnapshot, Consumer<ConsumerRecord<byte[], byte[]>>> reader) {
    do {
      reader.accept(pair.input(), this::seeInput);
      reader.accept(pair.copy(), this::seeCopy);
      keys.entries().forEach(this::judge);
    } while (keys.nextPass());
    differences.count(0, pair.input().bounds().size());
  }

  private void seeInput(ConsumerRecord<byte[], byte[]> in) {
    Placement placement = pair.placement();
    byte[] stored;
    try {
      stored = comparer.inputs.recordKeys().forOutput(in.topic(), pair.copy().topic(), in.key());
    } catch (BadRecord bad) {
      found(in.partition(), place(in) + " has an unreadable record key, " + bad.getMessage());
      return;
    }
    int home = placement.partitionOf(stored, in.partition());
    KeyRecords key = keys.add(Digest.ofKey(stored, home), () -> new KeyRecords(in, home));
    if (key == null) {
      comparer.inputs.skip(in);
      return;
    }
    Content content = comparer.inputs.content(in, placement.inputIsHidden());
    key.inInput(content.digest(), in.timestamp());
    if (key.partition != in.partition()) {
      found(key, SpreadKeys.describe(in.topic(), key.partition, key.offset, in));
    } else if (content.unreadable() != null) {
      found(key, place(in) + " is unreadable, " + content.unreadable().getMessage());
    }
  }

  private void seeCopy(ConsumerRecord<byte[], byte[]> copy) {
    Digest digest = Digest.ofKey(copy.key(), copy.partition());
    KeyRecords key = keys.get(digest);
    if (key == null) {
      comparer.copies.skip(copy);
      if (keys.covers(digest)) {
        found(copy.partition(), place(copy) + describeStranger(copy));
      }
      return;
    }
    if (key.home != copy.partition()) {
      found(key, "%s belongs in partition %d, by its record key".formatted(place(copy), key.home));
    }
    Content content = comparer.copies.content(copy, pair.placement().outputIsHidden());
    key.inCopy(content.digest(), copy.timestamp());
    if (content.unreadable() != null) {
      key.unreadable(content.unreadable().outcome(), copy.offset());
    }
  }

  private String describeStranger(ConsumerRecord<byte[], byte[]> copy) {
    try {
      return comparer.copies.recordKeys().open(copy.topic(), copy.key()) == null
          ? " has no record key, and the input's partition has no such record"
          : " has a record key that the input lacks";
    } catch (BadRecord bad) {
      return " has an unreadable record key, " + bad.getMessage();
    }
  }

  private void judge(KeyRecords key) {
    differences.count(key.count(), 0);
    String difference = key.difference(pair.copy().topic() + "-" + key.home);
    if (difference != null) {
      found(
          key,
          "the record key at %s-%d offset %d has %s"
              .formatted(pair.input().topic(), key.partition, key.offset, difference));
    }
  }

  private void found(KeyRecords key, String line) {
    if (!key.reported) {
      key.reported = true;
      found(key.home, line);
    }
  }

  private void found(int partition, String line) {
    differences.found(new TopicPartition(pair.copy().topic(), partition), line);
  }
}
