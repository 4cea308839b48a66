package io.s4sigma.demo;

import static io.s4sigma.demo.DemoTopic.PARTITIONS;

import io.s4sigma.cli.shell.Failure;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Compares what a consumer gets from one partition with the lines that were dealt to it. */
final class Comparison implements Consumer<ConsumerRecord<byte[], byte[]>> {
  private final List<byte[]> lines;
  private final int partition;
  private long next;
  private long missed;

  Comparison(List<byte[]> lines, int partition, long from) {
    this.lines = lines;
    this.partition = partition;
    this.next = from;
  }

  /** How many of the lines a partition gets. */
  static int share(List<byte[]> lines, int partition) {
    return (lines.size() - partition + PARTITIONS - 1) / PARTITIONS;
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw failed(otherwise);
    }
  }

  static Failure failed(String cause) {
    return new Failure(Failure.FINDING, cause, "this is a bug in s4sigma; please report it");
  }

  @Override
  public void accept(ConsumerRecord<byte[], byte[]> record) {
    long index = record.offset() * PARTITIONS + partition;
    require(record.offset() >= next && index < lines.size(), "a record came back too often");
    if (!Arrays.equals(record.value(), lines.get((int) index))) {
      throw failed("line " + (index + 1) + " came back changed");
    }
    missed += record.offset() - next;
    next = record.offset() + 1;
  }

  /** How many lines did not come back, which may be no more than {@code allowed}. */
  long missed(int allowed) {
    long all = missed + share(lines, partition) - next;
    require(all <= allowed, "partition " + partition + " lost " + all + " of its lines");
    return all;
  }
}
