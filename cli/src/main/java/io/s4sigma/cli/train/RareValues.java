package io.s4sigma.cli.train;

import static io.s4sigma.cli.train.OwnerCounts.hash;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** Finds what few {@link Owners} have in their samples, so that no dictionary learns it. */
final class RareValues {
  /** Binary numbers and ids have no words, and are judged by runs of so many bytes. */
  private static final int RUN = 6;

  /** The bytes that may stand for each other. A zero stays, and tells only of a length. */
  private static final int[] KINDS_START_AT = {
    0, 1, ' ', '0', ':', 'A', '[', 'a', '{', 0x80, 0xc0, 0x100
  };

  /** These stay too, though they often stand between two rare values. */
  private static final String STRUCTURE = "\"{}[],:- ";

  /** A sample's content, the bytes to replace in it, and the starts of values still to judge. */
  private static final class Marked {
    final byte[] bytes;
    final int owner;
    final BitSet rare = new BitSet();
    final BitSet open = new BitSet();

    Marked(byte[] bytes, int owner) {
      this.bytes = bytes;
      this.owner = owner;
    }
  }

  private final List<Marked> samples = new ArrayList<>();
  private final List<Marked> byOwner;
  private final long bytes;
  private final OwnerCounts values;
  private final OwnerCounts words;
  private final int common;
  private final int owners;

  RareValues(List<Sample> given) {
    int[] ownerOf = Owners.of(given);
    for (int i = 0; i < ownerOf.length; i++) {
      samples.add(new Marked(given.get(i).content(), ownerOf[i]));
    }
    owners = Arrays.stream(ownerOf).max().orElse(-1) + 1;
    common = Math.max(Owners.FEWEST, owners / Owners.ONE_IN);
    byOwner = samples.stream().sorted(Comparator.comparingInt(sample -> sample.owner)).toList();
    bytes = samples.stream().mapToLong(sample -> sample.bytes.length).sum();
    values = new OwnerCounts(bytes);
    words = new OwnerCounts(bytes);
    byOwner.forEach(this::count);
  }

  private void count(Marked sample) {
    byte[] text = sample.bytes;
    Spans.values(
        text,
        (from, to) -> {
          values.add(hash(text, from, to), sample.owner);
          Spans.words(text, from, to, (at, end) -> words.add(hash(text, at, end), sample.owner));
        });
  }

  int owners() {
    return owners;
  }

  boolean isRare(byte[] sample, int from, int to) {
    return values.of(hash(sample, from, to)) < common;
  }

  /** The samples' contents in their order, with random bytes in place of all that is rare. */
  List<byte[]> disguised() {
    markRareRuns();
    for (Marked sample : samples) {
      Identifiers.secretParts(sample.bytes, sample.rare::set);
      Spans.values(
          sample.bytes, (from, to) -> sample.open.set(from, isRare(sample.bytes, from, to)));
    }
    for (long least = common; samples.stream().anyMatch(s -> !s.open.isEmpty()); least *= 4) {
      markWordsBelow(least);
    }
    // What is drawn depends on no secret, so the seed may be known.
    Random random = new Random(0);
    return samples.stream().map(sample -> replaced(sample, random)).toList();
  }

  /** Marks each byte that lies in no common run. */
  private void markRareRuns() {
    OwnerCounts runs = new OwnerCounts(bytes);
    for (Marked sample : byOwner) {
      for (int at = 0; at + RUN <= sample.bytes.length; at++) {
        runs.add(hash(sample.bytes, at, at + RUN), sample.owner);
      }
    }
    for (Marked sample : samples) {
      sample.rare.set(0, sample.bytes.length);
      for (int at = 0; at + RUN <= sample.bytes.length; at++) {
        if (runs.of(hash(sample.bytes, at, at + RUN)) >= common) {
          sample.rare.clear(at, at + RUN);
        }
      }
    }
  }

  /**
   * A rare value can be made of common words, as {@code john.smith@example.com} is. So each round
   * takes more of its words out, the rarest first, until what is left of it is common.
   */
  private void markWordsBelow(long least) {
    OwnerCounts rests = new OwnerCounts(bytes);
    for (Marked sample : byOwner) {
      eachOpen(
          sample, (from, to) -> rests.add(new Rest(sample, from, to, least).hash, sample.owner));
    }
    for (Marked sample : samples) {
      eachOpen(
          sample,
          (from, to) -> {
            Rest rest = new Rest(sample, from, to, least);
            if (!rest.hasWords || (rest.hasGaps && rests.of(rest.hash) >= common)) {
              sample.open.clear(from);
            }
          });
    }
  }

  private static void eachOpen(Marked sample, Spans.Action action) {
    if (!sample.open.isEmpty()) {
      Spans.values(
          sample.bytes,
          (from, to) -> {
            if (sample.open.get(from)) {
              action.accept(from, to);
            }
          });
    }
  }

  /** What is left of a value once its words with too few owners are marked. */
  private final class Rest {
    long hash;
    boolean hasWords;
    boolean hasGaps;
    private long last = 1;

    Rest(Marked sample, int from, int to, long least) {
      Spans.words(
          sample.bytes,
          from,
          to,
          (at, end) -> {
            long word = hash(sample.bytes, at, end);
            if (words.of(word) >= least) {
              hasWords = true;
              append(word);
            } else {
              hasGaps = true;
              sample.rare.set(at, end);
              append(0);
            }
          });
    }

    /** Gaps in a row count as one. */
    private void append(long word) {
      if (word != 0 || last != 0) {
        hash = (Long.rotateLeft(hash, 23) ^ (word + 1)) * 0x9e3779b97f4a7c15L;
      }
      last = word;
    }
  }

  private static byte[] replaced(Marked sample, Random random) {
    byte[] copy = sample.bytes.clone();
    sample.rare.stream().forEach(at -> copy[at] = ofSameKind(copy[at] & 0xff, random));
    return copy;
  }

  private static byte ofSameKind(int b, Random random) {
    if (STRUCTURE.indexOf(b) >= 0) {
      return (byte) b;
    }
    int next = 1;
    while (KINDS_START_AT[next] <= b) {
      next++;
    }
    return (byte) random.nextInt(KINDS_START_AT[next - 1], KINDS_START_AT[next]);
  }
}
