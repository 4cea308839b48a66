package io.s4sigma.cli.train;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.function.LongConsumer;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;

/**
 * Tells how widely something is shared, so that a busy customer counts once. The record key may
 * name the customer, or a shop or an order. So samples are grouped by their e-mail addresses too,
 * and what is common must be so in both groupings.
 */
final class Owners {
  /** What fewer owners have is rare. */
  static final int FEWEST = 10;

  /** So is what fewer than one in so many have, or more samples would let more people in. */
  static final int ONE_IN = 200;

  /** Gives the hash of each piece of a sample. */
  interface Pieces {
    void of(int sample, LongConsumer action);
  }

  /** Each sample's owner, and the samples with those of one owner side by side. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Grouping(int[] ownerOf, int[] order, int owners) {
    static Grouping by(int samples, IntToLongFunction name) {
      Map<Long, Integer> numbers = new HashMap<>();
      int[] ownerOf = new int[samples];
      for (int i = 0; i < samples; i++) {
        ownerOf[i] = numbers.computeIfAbsent(name.applyAsLong(i), unused -> numbers.size());
      }
      int[] order =
          IntStream.range(0, samples)
              .boxed()
              .sorted(Comparator.comparingInt(i -> ownerOf[i]))
              .mapToInt(i -> i)
              .toArray();
      return new Grouping(ownerOf, order, numbers.size());
    }

    LongToIntFunction spread(Pieces pieces, long bytes) {
      OwnerCounts counts = new OwnerCounts(bytes);
      for (int sample : order) {
        pieces.of(sample, hash -> counts.add(hash, ownerOf[sample]));
      }
      int common = Math.max(FEWEST, owners / ONE_IN);
      return hash -> counts.of(hash) / common;
    }
  }

  private final List<Grouping> groupings = new ArrayList<>();
  private final long bytes;

  /** A sample without a record key or an address is its own owner. */
  Owners(List<Sample> samples) {
    bytes = samples.stream().mapToLong(sample -> sample.value().length).sum();
    groupings.add(
        Grouping.by(
            samples.size(),
            i -> {
              byte[] key = samples.get(i).recordKey();
              return key == null ? i : OwnerCounts.hash(key, 0, key.length);
            }));
    Map<Long, Long> uses =
        samples.stream()
            .flatMap(sample -> addresses(sample).stream())
            .collect(groupingBy(identity(), counting()));
    // A handful of addresses are the sender's own.
    if (uses.size() >= FEWEST) {
      groupings.add(
          Grouping.by(
              samples.size(),
              i ->
                  addresses(samples.get(i)).stream()
                      .min(Comparator.comparing(uses::get))
                      .orElse((long) i)));
    }
  }

  /** The number of record keys, and of samples without one. */
  int count() {
    return groupings.get(0).owners;
  }

  /** For a piece's hash, how many times over it has enough owners to be common. 0 is rare. */
  LongToIntFunction spread(Pieces pieces) {
    return groupings.stream()
        .map(grouping -> grouping.spread(pieces, bytes))
        .reduce((a, b) -> hash -> Math.min(a.applyAsInt(hash), b.applyAsInt(hash)))
        .orElseThrow();
  }

  /**
   * The first few, which bounds the memory. Each goes by the bytes around its at sign, since in
   * Avro nothing shows where it starts or ends. Taking two people for one only makes values rarer.
   */
  private static List<Long> addresses(Sample sample) {
    List<Long> found = new ArrayList<>();
    byte[] text = sample.value();
    Identifiers.mailboxes(
        text,
        (from, to) -> {
          if (found.size() < 4) {
            found.add(
                OwnerCounts.hash(text, Math.max(from, to - 7), Math.min(text.length, to + 5)));
          }
        });
    return found;
  }
}
