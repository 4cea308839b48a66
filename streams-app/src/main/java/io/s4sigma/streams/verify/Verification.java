package io.s4sigma.streams.verify;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.TerminalBar;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.compare.Reading;
import io.s4sigma.streams.compare.RecordComparer;
import io.s4sigma.streams.compare.Side;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.TopicRule;
import io.s4sigma.streams.placement.KeyTable;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.records.RecordKeyChange;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads inputs and their copies side by side, a partition at a time. Markers and aborted records
 * take up offsets, so a {@link Pairing} matches the committed records by their order. A copy whose
 * record keys have moved is left to {@link KeyComparison}.
 */
public record Verification(
    Connection connection, Cluster cluster, RecordComparer comparer, List<GroupMove> moves) {

  public Differences compare(List<TopicPair> pairs, PrintWriter err) {
    List<Bounds> all = pairs.stream().flatMap(pair -> pair.input().bounds().stream()).toList();
    Differences differences = new Differences();
    try (LogReader inputs = new LogReader(connection, "input");
        LogReader copies = new LogReader(connection, "copy");
        TerminalBar bar =
            new TerminalBar(err, "Comparing", all.stream().mapToLong(Bounds::size).sum())) {
      long done = 0;
      for (TopicPair pair : pairs) {
        if (pair.placement().moves()) {
          long base = done;
          new KeyComparison(pair, comparer, new KeyTable<>(), differences)
              .run(
                  (topic, each) ->
                      readAll(
                          topic,
                          inputs,
                          each,
                          read -> bar.stepTo(base + share(pair, topic, read))));
          done += pair.input().size();
          continue;
        }
        for (Bounds in : pair.input().bounds()) {
          Bounds out = pair.copy().of(in.partition().partition());
          long base = done - in.first();
          inputs.seek(in.partition(), in.first(), in.end());
          copies.seek(out.partition(), out.first(), out.end());
          Differences.Partition found = differences.in(in, out);
          compare(
              inputs,
              copies,
              pair.placement(),
              new Pairing(found, differences.erasures()),
              offset -> bar.stepTo(base + offset));
          found.end();
          done += in.size();
          bar.stepTo(done);
        }
      }
    }
    return differences;
  }

  private static void readAll(
      TopicSnapshot topic,
      LogReader reader,
      Consumer<ConsumerRecord<byte[], byte[]>> each,
      LongConsumer progress) {
    long done = 0;
    for (Bounds bounds : topic.bounds()) {
      reader.seek(bounds.partition(), bounds.first(), bounds.end());
      for (var record = reader.next(); record != null; record = reader.next()) {
        each.accept(record);
        progress.accept(done + record.offset() - bounds.first());
      }
      done += bounds.size();
    }
  }

  /** Of the input's part of the bar, each side has half. Each pass fills it anew. */
  private static long share(TopicPair pair, TopicSnapshot side, long read) {
    double halves =
        (double) read / side.size() + (side.topic().equals(pair.copy().topic()) ? 1 : 0);
    return (long) (halves * pair.input().size() / 2);
  }

  private void compare(
      LogReader inputs,
      LogReader copies,
      Placement placement,
      Pairing pairing,
      LongConsumer progress) {
    Reading in = null;
    Reading copy = null;
    Pairing.Step step = Pairing.Step.BOTH;
    while (true) {
      if (step != Pairing.Step.COPY) {
        in = next(inputs, comparer.inputs, placement.inputIsHidden(), null);
      }
      if (step != Pairing.Step.INPUT) {
        copy = next(copies, comparer.copies, placement.outputIsHidden(), in);
      }
      if (in == null && copy == null) {
        return;
      }
      step = pairing.step(in, copy);
      if (in != null) {
        progress.accept(in.offset());
        if (copy != null && step == Pairing.Step.BOTH) {
          for (GroupMove move : moves) {
            move.see(in, copy);
          }
        }
      }
    }
  }

  private static @Nullable Reading next(
      LogReader reader, Side side, boolean hidesKeys, @Nullable Reading expected) {
    ConsumerRecord<byte[], byte[]> record = reader.next();
    return record == null ? null : side.read(record, hidesKeys, expected);
  }

  /** What was compared must still be all that there is. */
  public void requireUnchanged(TopicRule rule, List<TopicPair> before) {
    RecordKeyChange keys = comparer.copies.recordKeys();
    keys.reload();
    List<TopicPair> now = TopicPair.all(rule, cluster, keys);
    if (now.size() != before.size()) {
      throw changed("the topics that --from matches have changed");
    }
    try (LogReader reader = new LogReader(connection, "input")) {
      for (int i = 0; i < now.size(); i++) {
        requireUnchanged(before.get(i).input(), now.get(i).input(), reader);
        requireUnchanged(before.get(i).copy(), now.get(i).copy(), reader);
        if (!now.get(i).placement().equals(before.get(i).placement())) {
          throw changed("the keyring's record-key secrets changed");
        }
        for (Bounds out : before.get(i).copy().bounds()) {
          if (now.get(i).copy().of(out.partition().partition()).first() > out.first()) {
            throw changed("records of " + out.partition() + " were deleted");
          }
        }
      }
    }
  }

  private static void requireUnchanged(TopicSnapshot before, TopicSnapshot now, LogReader reader) {
    if (!now.topic().equals(before.topic())
        || !now.id().equals(before.id())
        || now.bounds().size() != before.bounds().size()) {
      throw changed(before.topic() + " was made anew or given more partitions");
    }
    for (Bounds then : before.bounds()) {
      long end = now.of(then.partition().partition()).end();
      if (end < then.end()) {
        throw changed("the log of " + then.partition() + " was cut");
      }
      // The marker of a transaction that was open is no growth.
      if (reader.seek(then.partition(), then.end(), end).next() != null) {
        throw changed(then.partition() + " grew");
      }
    }
  }

  private static Failure changed(String what) {
    return new Failure(
        Failure.FINDING,
        what + " during the comparison",
        "stop the producers and retention, run the copy once more, and verify again");
  }
}
