package io.s4sigma.streams.verify;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Printable;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.compare.Reading;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Counts what a comparison finds, and keeps the places of the first few. It holds no content. */
public final class Differences {
  private static final int MOST_LINES = 20;

  /** After a missing record every later one differs, which should not hide other partitions. */
  private static final int MOST_RECORDS_OF_A_PARTITION = 3;

  private final List<String> lines = new ArrayList<>();
  private final Erasures erasures = new Erasures();
  private long records;
  private int partitions;

  /** How many findings each partition of the copies has. */
  private final Map<TopicPartition, Long> differing = new HashMap<>();

  /** The findings of one partition. */
  final class Partition implements Pairing.Findings {
    private final Bounds in;
    private final Bounds out;
    private long inputs;
    private long copies;
    private String firstUnmatched = "";

    private Partition(Bounds in, Bounds out) {
      this.in = in;
      this.out = out;
    }

    @Override
    public void matched(Reading input, Reading copy, List<String> parts) {
      inputs++;
      copies++;
      if (!parts.isEmpty()) {
        found(out.partition(), describe(input, copy, parts));
      }
    }

    @Override
    public void unmatched(Reading alone, boolean inInput) {
      if (inputs == copies) {
        firstUnmatched = alone.toString();
      }
      inputs += inInput ? 1 : 0;
      copies += inInput ? 0 : 1;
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

  public Erasures erasures() {
    return erasures;
  }

  static String describe(Reading input, Reading copy, List<String> parts) {
    return "%s and %s differ: %s".formatted(input, copy, String.join(", ", parts));
  }

  static String place(ConsumerRecord<?, ?> record) {
    return record.topic() + "-" + record.partition() + " offset " + record.offset();
  }

  private static String number(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  public String summary() {
    return "%s records in %s partitions%s"
        .formatted(
            number(records - erasures.heldByTheCopy()), number(partitions), erasures.summary());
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
