package io.s4sigma.streams.placement;

import io.s4sigma.cli.shell.Failure;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * All that decides the stored key and the partition of a copied record. It must not change during a
 * copy, or the records of one key would get two forms or two partitions.
 *
 * @param inputSecret the id of the input's record-key secret, or {@link #NO_SECRET}
 * @param partitions the output's, or 0 where each record keeps its partition
 */
public record Placement(String inputSecret, String outputSecret, int partitions) {
  public static final String NO_SECRET = "none";
  public static final Placement CLEAR = new Placement(NO_SECRET, NO_SECRET, 0);

  /** A broker takes 4 KB with each offset, and about 1 MB with one commit. */
  private static final int MOST_ENDS = 64;

  public Placement {
    if (inputSecret.equals(outputSecret)) {
      partitions = 0;
    }
  }

  /** Whether the stored keys change, and with them the partitions. */
  public boolean moves() {
    return !inputSecret.equals(outputSecret);
  }

  public boolean inputIsHidden() {
    return !inputSecret.equals(NO_SECRET);
  }

  public boolean outputIsHidden() {
    return !outputSecret.equals(NO_SECRET);
  }

  /** Whether the output shows the record keys that the input hides. */
  public boolean uncovers() {
    return inputIsHidden() && !outputIsHidden();
  }

  /** Where a record goes that the output stores with this key. One without a key stays. */
  public int partitionOf(byte @Nullable [] storedKey, int inputPartition) {
    return moves() && storedKey != null ? byDefault(storedKey, partitions) : inputPartition;
  }

  /** The choice of Kafka's default partitioner. */
  static int byDefault(byte[] storedKey, int partitions) {
    return Utils.toPositive(Utils.murmur2(storedKey)) % partitions;
  }

  /**
   * The ends of the output partitions that an input partition writes to. Those of partitions whose
   * numbers differ by a multiple of 64 are added up.
   */
  public List<Long> ends(int inputPartition, IntToLongFunction endOf) {
    if (!moves()) {
      return List.of(endOf.applyAsLong(inputPartition));
    }
    long[] sums = new long[Math.min(partitions, MOST_ENDS)];
    for (int partition = 0; partition < partitions; partition++) {
      sums[partition % MOST_ENDS] += endOf.applyAsLong(partition);
    }
    return Arrays.stream(sums).boxed().toList();
  }

  /** Whether an entry of {@link #ends} stands for more than one partition. */
  public boolean addsUpEnds() {
    return partitions > MOST_ENDS;
  }

  /** Fails unless this is the placement that the copy had before. */
  public void requireSameAs(Placement before, String input, String output) {
    if (!equals(before)) {
      throw new Failure(
          Failure.FINDING,
          changeSince(before, input, output) + ", so the records of one key would be split up",
          "if the keyring is not the one that the copy began with, use that. Otherwise copy to a new"
              + " topic, with a new --application-id if you set one, and delete "
              + output);
    }
  }

  private String changeSince(Placement before, String input, String output) {
    String secret = "the record-key secret of %s was %s when the copy began, and is %s now";
    if (!outputSecret.equals(before.outputSecret)) {
      return secret.formatted(output, before.outputSecret, outputSecret);
    }
    if (!inputSecret.equals(before.inputSecret)) {
      return secret.formatted(input, before.inputSecret, inputSecret);
    }
    return "the copy from %s to %s began with %d partitions, and there are %d now"
        .formatted(input, output, before.partitions, partitions);
  }
}
