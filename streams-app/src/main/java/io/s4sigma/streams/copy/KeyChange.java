package io.s4sigma.streams.copy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.records.HeaderChange;
import io.s4sigma.streams.records.KeyGuard;
import io.s4sigma.streams.records.KeyUse;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Refuses a re-key that would leave the records under the key that they have. Some may have it in a
 * proper one too, since the input's producers take up the new key before the copy starts.
 */
record KeyChange(Job job, Connection connection, Cluster cluster, KeyGuard keys) {
  /**
   * Some value or header of the inputs must be under another key than the one that writes their
   * outputs. In a proper re-key that is the first, so little is read.
   */
  void requireAnotherKey(List<String> inputs) {
    KeyEntry writing = keys.writingKey(inputs.get(0));
    if (job.keptKeys().contains(writing.key().id())) {
      return;
    }
    Predicate<ConsumerRecord<byte[], byte[]>> changes =
        record ->
            (record.value() != null && !isUnder(writing, record.value()))
                || Arrays.stream(record.headers().toArray())
                    .map(header -> header.value())
                    .anyMatch(
                        it -> it != null && HeaderChange.isSealed(it) && !isUnder(writing, it));
    String same = null;
    try (LogReader reader = new LogReader(connection, "check")) {
      for (String input : inputs) {
        for (Bounds in : cluster.snapshot(input).bounds()) {
          reader.seek(in.partition(), in.first(), in.end());
          var first = reader.find(changes.or(record -> record.value() != null));
          if (first == null) {
            continue;
          }
          if (changes.test(first) || reader.find(changes) != null) {
            return;
          }
          same = input;
        }
      }
    }
    if (same != null) {
      throw Failure.usage(
          "every value of %s is under %s, which would write the copy too, so no key would change"
              .formatted(same, KeyUse.name(writing)),
          "first add a key for %s with 's4 keys add FILE --topics ...', and make it write with 's4 keys activate'. To copy under the same key, pass --keep-key %s"
              .formatted(job.output(same), writing.key()));
    }
  }

  private static boolean isUnder(KeyEntry key, byte[] value) {
    return Header.isRecord(value) && Header.parse(value).keyId() == key.key().id();
  }

  /**
   * The records of still older keys would hide a rotation that was left half done. A keyring lists
   * its keys in the order in which they were added.
   */
  void requireActivated(String input) {
    KeyEntry writing = keys.writingKey(input);
    long id = writing.key().id();
    if (!writing.covers(input) || job.keptKeys().contains(id) || job.namedKeys().contains(id)) {
      return;
    }
    String output = job.output(input);
    List<KeyEntry> later =
        keys.keyring().entries().stream().dropWhile(key -> key.key().id() != id).toList();
    for (KeyEntry newer : later) {
      // A key for all topics takes none from a key that names them.
      boolean rival = writing.patterns().isEmpty() || !newer.patterns().isEmpty();
      if (!newer.writes() && newer.covers(output) && rival) {
        throw Failure.usage(
            "%s would be written under %s, as the newer %s has not been activated"
                .formatted(output, KeyUse.name(writing), KeyUse.name(newer)),
            "run 's4 keys activate FILE %s' first. To copy under the older key, pass --keep-key %s"
                .formatted(newer.key(), writing.key()));
      }
    }
  }
}
