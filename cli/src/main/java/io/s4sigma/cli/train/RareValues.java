package io.s4sigma.cli.train;

import static io.s4sigma.cli.train.OwnerCounts.hash;

import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.LongConsumer;
import java.util.function.LongToIntFunction;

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
    final BitSet rare = new BitSet();
    final BitSet open = new BitSet();

    Marked(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  private final List<Marked> samples;
  private final Owners owners;
  private final LongToIntFunction values;
  private final LongToIntFunction words;

  RareValues(List<Sample> given) {
    samples = given.stream().map(sample -> new Marked(sample.content())).toList();
    owners = new Owners(given);
    values = owners.spread(this::hashValues);
    words = owners.spread(this::hashWords);
  }

  private void hashValues(int sample, LongConsumer action) {
    byte[] text = samples.get(sample).bytes;
    Spans.values(text, (from, to) -> action.accept(hash(text, from, to)));
  }

  private void hashWords(int sample, LongConsumer action) {
    byte[] text = samples.get(sample).bytes;
    Spans.values(
        text,
        (from, to) -> Spans.words(text, from, to, (at, end) -> action.accept(hash(text, at, end))));
  }

  private void hashRuns(int sample, LongConsumer action) {
    byte[] text = samples.get(sample).bytes;
    for (int at = 0; at + RUN <= text.length; at++) {
      action.accept(hash(text, at, at + RUN));
    }
  }

  int owners() {
    return owners.count();
  }

  boolean isRare(byte[] sample, int from, int to) {
    return values.applyAsInt(hash(sample, from, to)) == 0;
  }

  /** The samples' contents in their order, with random bytes in place of all that is rare. */
  List<byte[]> disguised() {
    markRareRuns();
    for (Marked sample : samples) {
      Identifiers.mailboxes(sample.bytes, sample.rare::set);
      Identifiers.cards(sample.bytes, sample.rare::set);
      Spans.values(
          sample.bytes, (from, to) -> sample.open.set(from, isRare(sample.bytes, from, to)));
    }
    for (int least = 1; samples.stream().anyMatch(s -> !s.open.isEmpty()); least *= 4) {
      markWordsBelow(least);
    }
    // What is drawn depends on no secret, so the seed may be known.
    Random random = new Random(0);
    return samples.stream().map(sample -> replaced(sample, random)).toList();
  }

  /** Marks each byte that lies in no common run. */
  private void markRareRuns() {
    LongToIntFunction runs = owners.spread(this::hashRuns);
    for (Marked sample : samples) {
      sample.rare.set(0, sample.bytes.length);
      for (int at = 0; at + RUN <= sample.bytes.length; at++) {
        if (runs.applyAsInt(hash(sample.bytes, at, at + RUN)) > 0) {
          sample.rare.clear(at, at + RUN);
        }
      }
    }
  }

  /**
   * A rare value can be made of common words, as {@code John Smith} is. So each round takes more of
   * its words out, the rarest first, until what is left of it is common.
   */
  private void markWordsBelow(int least) {
    LongToIntFunction rests =
        owners.spread(
            (index, action) -> {
              Marked sample = samples.get(index);
              eachOpen(sample, (from, to) -> action.accept(new Rest(sample, from, to, least).hash));
            });
    for (Marked sample : samples) {
      eachOpen(
          sample,
          (from, to) -> {
            Rest rest = new Rest(sample, from, to, least);
            if (!rest.hasWords || (rest.hasGaps && rests.applyAsInt(rest.hash) > 0)) {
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

    Rest(Marked sample, int from, int to, int least) {
      Spans.words(
          sample.bytes,
          from,
          to,
          (at, end) -> {
            long word = hash(sample.bytes, at, end);
            if (words.applyAsInt(word) >= least) {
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
