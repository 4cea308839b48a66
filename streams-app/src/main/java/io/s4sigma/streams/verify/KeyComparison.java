package io.s4sigma.streams.verify;

import static io.s4sigma.streams.verify.Differences.place;

import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.compare.Content;
import io.s4sigma.streams.compare.Reading;
import io.s4sigma.streams.compare.RecordComparer;
import io.s4sigma.streams.placement.Digest;
import io.s4sigma.streams.placement.KeyTable;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.placement.SpreadKeys;
import io.s4sigma.streams.records.BadRecord;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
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
      Map<KeyRecords, SecondLook> open = new HashMap<>();
      keys.entries().forEach(key -> judge(key, open));
      while (!open.isEmpty()) {
        AtomicLong room = new AtomicLong(keys.bytes() / 4);
        reader.accept(pair.input(), in -> seeInputAgain(in, open, room));
        reader.accept(pair.copy(), copy -> seeCopyAgain(copy, open));
        open.entrySet().removeIf(each -> each.getValue().endRound() || each.getKey().reported);
      }
    } while (keys.nextPass());
    differences.count(0, pair.input().bounds().size());
  }

  private void seeInput(ConsumerRecord<byte[], byte[]> in) {
    Placement placement = pair.placement();
    byte[] stored;
    try {
      stored = comparer.inputs.recordKeys().forOutput(in.topic(), pair.copy().topic(), in.key());
    } catch (BadRecord bad) {
      if (!comparer.inputs.isErased(in)) {
        found(in.partition(), place(in) + " has an unreadable record key, " + bad.getMessage());
      } else if (keys.covers(Digest.ZERO)) { // Only the first pass does.
        differences.erasures().leftOut(in.topic(), 1);
      }
      return;
    }
    int home = placement.partitionOf(stored, in.partition());
    KeyRecords key = keys.add(Digest.ofKey(stored, home), () -> new KeyRecords(in, home));
    if (key == null) {
      comparer.inputs.skip(in);
      return;
    }
    Content content = comparer.inputs.content(in, placement.inputIsHidden());
    key.inInput(content, in.timestamp());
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
    key.inCopy(content, copy.timestamp());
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

  private void seeInputAgain(
      ConsumerRecord<byte[], byte[]> in, Map<KeyRecords, SecondLook> open, AtomicLong room) {
    byte[] stored;
    try {
      stored = comparer.inputs.recordKeys().forOutput(in.topic(), pair.copy().topic(), in.key());
    } catch (BadRecord dealtWith) {
      return;
    }
    int home = pair.placement().partitionOf(stored, in.partition());
    SecondLook look = open.get(keys.get(Digest.ofKey(stored, home)));
    if (look == null || !look.wantsInput(in)) {
      comparer.inputs.skip(in);
    } else if (room.get() <= 0) {
      look.putOff();
    } else {
      Reading reading = comparer.inputs.read(in, pair.placement().inputIsHidden(), null);
      room.addAndGet(-reading.size());
      look.inInput(reading);
    }
  }

  private void seeCopyAgain(ConsumerRecord<byte[], byte[]> copy, Map<KeyRecords, SecondLook> open) {
    SecondLook look = open.get(keys.get(Digest.ofKey(copy.key(), copy.partition())));
    if (look == null || !look.wantsCopy(copy)) {
      comparer.copies.skip(copy);
    } else {
      look.inCopy(comparer.copies.read(copy, pair.placement().outputIsHidden(), look.nextInput()));
    }
  }

  private void judge(KeyRecords key, Map<KeyRecords, SecondLook> open) {
    if (key.needsSecondLook() && !key.reported) {
      open.put(key, new SecondLook(differences, line -> found(key, line)));
      return;
    }
    differences.count(key.count(), 0);
    differences.erasures().leftOut(pair.input().topic(), key.erased());
    if (key.isUncovered()) {
      differences.erasures().uncovered();
    }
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
