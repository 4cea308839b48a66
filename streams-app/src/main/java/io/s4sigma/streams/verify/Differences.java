package io.s4sigma.streams.verify;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Printable;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Counts what a comparison finds, and keeps the places of the first few. It holds no content. */
public final class Differences {
  private static final int MOST_LINES = 20;

  /** After a missing record every later one differs, which should not hide other partitions. */
  private static final int MOST_RECORDS_OF_A_PARTITION = 3;

  private final List<String> lines = new ArrayList<>();
  private long records;
  private int partitions;

  /** How many findings each partition of the copies has. */
  private final Map<TopicPartition, Long> differing = new HashMap<>();

  /** The findings of one partition. */
  final class Partition {
    private final Bounds in;
    private final Bounds out;
    private long inputs;
    private long copies;
    private String firstUnmatched = "";

    private Partition(Bounds in, Bounds out) {
      this.in = in;
      this.out = out;
    }

    void matched(ConsumerRecord<?, ?> input, ConsumerRecord<?, ?> copy, List<String> parts) {
      inputs++;
      copies++;
      if (!parts.isEmpty()) {
        found(
            out.partition(),
            "%s and %s differ: %s".formatted(place(input), place(copy), String.join(", ", parts)));
      }
    }

    void unmatched(@Nullable ConsumerRecord<?, ?> input, @Nullable ConsumerRecord<?, ?> copy) {
      ConsumerRecord<?, ?> alone = input == null ? copy : input;
      if (inputs == copies && alone != null) {
        firstUnmatched = place(alone);
      }
      inputs += input == null ? 0 : 1;
      copies += copy == null ? 0 : 1;
    }

    void end() {
      count(inputs, 1);
      if (inputs != copies) {
        differing.merge(out.partition(), 1L, Long::sum);
        add(
            "%s has %s records, but %s has %s; the first left over is %s"
                .formatted(
                    in.partition(),
                    number(inputs),
                    out.partition(),
                    number(copies),
                    firstUnmatched));
      }
    }
  }

  Partition in(Bounds input, Bounds copy) {
    return new Partition(input, copy);
  }

  void count(long moreRecords, int morePartitions) {
    records += moreRecords;
    partitions += morePartitions;
  }

  void found(TopicPartition copy, String line) {
    if (differing.merge(copy, 1L, Long::sum) <= MOST_RECORDS_OF_A_PARTITION) {
      add(line);
    }
  }

  /** A comparison that takes several passes may find the same again. */
  private void add(String line) {
    if (lines.size() < MOST_LINES && !lines.contains(line)) {
      lines.add(line);
    }
  }

  static String place(ConsumerRecord<?, ?> record) {
    return record.topic() + "-" + record.partition() + " offset " + record.offset();
  }

  private static String number(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  public String summary() {
    return number(records) + " records in " + number(partitions) + " partitions";
  }

  public void print(PrintWriter out) {
    lines.forEach(line -> out.println(Printable.of(line)));
  }

  public void requireNone() {
    if (!differing.isEmpty()) {
      throw new Failure(
          Failure.FINDING,
          "the copy differs from its input in %s of %s partitions"
              .formatted(number(differing.size()), number(partitions)),
          "keep the input. If the copy is only behind, run it once more. Retention and compaction"
              + " make topics differ too, so suspend them before you copy");
    }
  }
}
