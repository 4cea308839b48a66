package io.s4sigma.cli.train;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cli.scan.ValueContents;
import io.s4sigma.cli.shell.Errors;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.Owner;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4UnsynchronizedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Turns a topic's records, plain or encrypted, into as many samples as there is room for. */
final class TopicSamples {
  static final int MAX_SAMPLES = 20_000;
  private static final int ENOUGH = 2_000;

  private final @Nullable Opener opener;
  private final boolean clearPrefixes;
  private final Map<Integer, List<Sample>> byPartition = new TreeMap<>();
  private final Map<String, Long> passedOver = new TreeMap<>();
  private int count;
  private long bytes;
  private boolean overflowed;

  /** The opener must have no store of personal keys. */
  TopicSamples(@Nullable Opener opener, boolean clearPrefixes) {
    this.opener = opener;
    this.clearPrefixes = clearPrefixes;
  }

  void add(ConsumerRecord<byte[], byte[]> record) {
    Sample sample = overflowed ? null : sample(record);
    if (sample != null) {
      bytes += sample.value().length + (sample.stored() == null ? 0 : sample.stored().length);
      bytes += record.key() == null ? 0 : record.key().length;
      overflowed = count == MAX_SAMPLES || bytes > DictionaryTrainer.MAX_BYTES;
      if (!overflowed) {
        byPartition.computeIfAbsent(record.partition(), unused -> new ArrayList<>()).add(sample);
        count++;
      }
    }
  }

  /** Whether a sample had no room, and so later ones are missing. */
  boolean overflowed() {
    return overflowed;
  }

  boolean isEnough() {
    return count >= ENOUGH || bytes > DictionaryTrainer.MAX_BYTES / 2;
  }

  int count() {
    return count;
  }

  /** How many records gave no sample, for each cause. */
  List<String> remarks() {
    List<String> remarks = new ArrayList<>();
    passedOver.forEach((what, number) -> remarks.add("passed over " + what + ": " + number));
    return remarks;
  }

  SampleSplit split() {
    if (isEnough() && count < DictionaryTrainer.MIN_SAMPLES) {
      throw Failure.usage(
          "the values are too large to train on: fewer than 100 take over 32 MiB",
          "they need no dictionary: under a key of format 2 or 3, set s4.compression=zstd");
    }
    return SampleSplit.of(List.copyOf(byPartition.values()));
  }

  private @Nullable Sample sample(ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value();
    if (value == null) {
      return passOver("tombstones");
    }
    ValueContents contents = ValueContents.of(value);
    if (!contents.inside().isEmpty() && contents.problem() == null) {
      return passOver("values with encrypted parts, such as fields, which are never compressed");
    }
    if (!Header.hasMagic(value, 0, value.length)) {
      return Sample.plain(record.key(), value, clearPrefixes);
    }
    if (opener == null) {
      throw Failure.usage(
          "topic " + record.topic() + " has encrypted records", "add --keyring FILE");
    }
    Owner owner = new Owner();
    try {
      byte[] plain = opener.open(record.topic(), value, RecordKey.of(record.key()), owner);
      return new Sample(record.key(), plain, Header.parse(value).prefixed(), value);
    } catch (S4UnsynchronizedException e) {
      return passOver("stream-mode records that link to earlier ones");
    } catch (S4SerializationException e) {
      if (owner.id() != null) {
        // Its other records, from before s4.person was set, are the same people's.
        throw beyondErasure("topic " + record.topic() + " has records that are sealed for people");
      }
      throw new Failure(
          Errors.explain(e).exitCode(),
          "partition %d, offset %d: %s"
              .formatted(record.partition(), record.offset(), e.getMessage()),
          "to train without such records, pipe 's4 consume --print-key --skip-message-on-error' into"
              + " --samples - --key-separator '\\t'");
    }
  }

  static Failure beyondErasure(String cause) {
    return Failure.usage(
        cause + ", and no erasure reaches a dictionary",
        "train on made-up records with --samples FILE, or set s4.compression=zstd, which needs none");
  }

  private @Nullable Sample passOver(String what) {
    passedOver.merge(what, 1L, Long::sum);
    return null;
  }
}
