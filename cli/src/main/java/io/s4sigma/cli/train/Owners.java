package io.s4sigma.cli.train;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Tells which samples are one customer's, so that a busy one counts once. The record key says so if
 * it recurs. One that does not may be an order's, and then an e-mail address is the better guess.
 */
final class Owners {
  /** What fewer owners have is rare. */
  static final int FEWEST = 10;

  /** So is what fewer than one in so many have, or more samples would let more people in. */
  static final int ONE_IN = 200;

  private Owners() {}

  /** A number for each sample's owner. They count up from 0. */
  static int[] of(List<Sample> samples) {
    Map<Long, Long> keys =
        samples.stream()
            .filter(sample -> sample.recordKey() != null)
            .collect(groupingBy(Owners::recordKey, counting()));
    Map<Long, Long> addresses =
        samples.stream()
            .flatMap(sample -> addresses(sample).stream())
            .collect(groupingBy(identity(), counting()));
    Map<Long, Integer> numbers = new HashMap<>();
    int[] owners = new int[samples.size()];
    for (int i = 0; i < owners.length; i++) {
      Sample sample = samples.get(i);
      long name = sample.recordKey() == null ? i : recordKey(sample);
      // A handful of addresses are the sender's own.
      if (keys.getOrDefault(name, 0L) < 2 && addresses.size() >= FEWEST) {
        name = addresses(sample).stream().min(Comparator.comparing(addresses::get)).orElse(name);
      }
      owners[i] = numbers.computeIfAbsent(name, unused -> numbers.size());
    }
    return owners;
  }

  private static long recordKey(Sample sample) {
    byte[] key = Objects.requireNonNull(sample.recordKey());
    return OwnerCounts.hash(key, 0, key.length);
  }

  /** The first few, which bounds the memory. */
  private static List<Long> addresses(Sample sample) {
    List<Long> found = new ArrayList<>();
    byte[] text = sample.value();
    Identifiers.addresses(
        text,
        (from, at, to) -> {
          if (found.size() < 4) {
            found.add(OwnerCounts.hash(text, from, to));
          }
        });
    return found;
  }
}
