package io.s4sigma.cli.train;

import static io.s4sigma.cli.train.OwnerCounts.hash;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Searches a finished dictionary for the samples' rare values, and blanks those that it finds.
 * Random bytes can spell one by chance, as where customers are numbered.
 */
final class DictionaryCheck {
  /** Shorter values turn up by chance in any dictionary. */
  private static final int SHORTEST = 8;

  private DictionaryCheck() {}

  /** zstd only copies from a dictionary's content, so any of those bytes may change. */
  static void blankRare(byte[] dictionary, List<Sample> samples, RareValues rare) {
    Map<Long, List<Integer>> starts = new HashMap<>();
    for (int at = 0; at + SHORTEST <= dictionary.length; at++) {
      starts.computeIfAbsent(hash(dictionary, at, at + SHORTEST), h -> new ArrayList<>()).add(at);
    }
    for (Sample sample : samples) {
      byte[] text = sample.content();
      Spans.values(
          text,
          (from, to) -> {
            if (to - from >= SHORTEST && rare.isRare(text, from, to)) {
              for (int at : starts.getOrDefault(hash(text, from, from + SHORTEST), List.of())) {
                int end = Math.min(at + to - from, dictionary.length);
                if (Arrays.equals(dictionary, at, end, text, from, to)) {
                  // No value holds this byte, so that it cannot complete another.
                  Arrays.fill(dictionary, at, end, (byte) 1);
                }
              }
            }
          });
    }
  }
}
