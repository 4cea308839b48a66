package io.s4sigma.cli.train;

import com.github.luben.zstd.ZstdDictTrainer;
import com.github.luben.zstd.ZstdException;
import io.s4sigma.cipher.S4Dictionary;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.support.ZstdUnusableException;
import io.s4sigma.cli.shell.Failure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Trains a dictionary of each size, and keeps the one under which unseen values seal smallest. */
public final class DictionaryTrainer {
  /** zstd throws on ten samples and returns rubbish on eleven. This leaves twenty to measure on. */
  static final int MIN_SAMPLES = 100;

  /** The most that all samples may hold. */
  static final int MAX_BYTES = 64 << 20;

  private static final int SMALLEST = 1 << 10;

  /** A larger dictionary holds more of the samples and costs every client memory. */
  private static final double WORTH_MORE_BYTES = 0.99;

  /**
   * A dictionary, and how it did.
   *
   * @param sealedBytes the mean size of the held-out values as records, each with its window
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Trained(byte[] dictionary, double sealedBytes) {}

  private DictionaryTrainer() {}

  /**
   * Learns from the first four fifths of the values, and chooses on the rest. The same values give
   * the same dictionary. It has none of their {@link RareValues}.
   *
   * @throws Failure if there are fewer than 100 values, over 64 MiB, or nothing to learn from
   */
  public static Trained train(List<byte[]> samples) {
    return train(SampleSplit.ofValues(samples));
  }

  static Trained train(SampleSplit samples) {
    if (samples.size() < MIN_SAMPLES) {
      throw Failure.usage(
          "too few samples: there are %d, and training needs %d"
              .formatted(samples.size(), MIN_SAMPLES),
          "give more values; a few thousand make a good dictionary");
    }
    long bytes = bytes(samples.learned());
    if (bytes + bytes(samples.heldOut()) > MAX_BYTES) {
      throw Failure.usage("the samples have more than 64 MiB", "give fewer of them");
    }
    requireZstd();
    RareValues rare = new RareValues(samples.learned());
    if (rare.owners() < Owners.FEWEST) {
      throw Failure.usage(
          "the samples have %d record keys, and a dictionary holds only what %d have in common"
              .formatted(rare.owners(), Owners.FEWEST),
          "give --samples with made-up values, or with real ones if they are about no person");
    }
    List<byte[]> disguised = rare.disguised();
    Trained best = null;
    for (int size = SMALLEST; size <= Layout.MAX_DICTIONARY_BYTES; size *= 2) {
      byte[] dictionary = learn(disguised, (int) bytes, size);
      if (dictionary != null) {
        DictionaryCheck.blankRare(dictionary, samples.all(), rare);
        double sealed = sealedBytes(dictionary, samples.heldOut());
        if (best == null || sealed < best.sealedBytes() * WORTH_MORE_BYTES) {
          best = new Trained(dictionary, sealed);
        }
      }
    }
    if (best == null) {
      throw Failure.usage(
          "zstd found nothing to learn in the samples",
          "check that they are the right ones; values of a few bytes gain nothing by compression");
    }
    return best;
  }

  /** Tells a zstd that cannot run here from one that refuses a dictionary. */
  static void requireZstd() {
    try {
      SessionWriter.unordered(trialKey(null)).compressing().seal(new byte[1 << 10]);
    } catch (ZstdUnusableException e) {
      throw Failure.unable(String.valueOf(e.getMessage()), "");
    }
  }

  /** A key that is only good for measuring: sizes do not depend on its bytes. */
  static S4Key trialKey(Format format, byte @Nullable [] dictionary) {
    return S4Key.inFormat(
        format, new byte[32], dictionary == null ? null : S4Dictionary.of(dictionary));
  }

  static S4Key trialKey(byte @Nullable [] dictionary) {
    return trialKey(Format.NEWEST, dictionary);
  }

  /** Null if zstd cannot make a dictionary of this size from these samples. */
  private static byte @Nullable [] learn(List<byte[]> samples, int bytes, int size) {
    ZstdDictTrainer trainer = new ZstdDictTrainer(bytes, size, Layout.ZSTD_LEVEL);
    for (byte[] content : samples) {
      // zstd reads out of bounds if the first three quarters of its samples have under 8 bytes.
      if (content.length > 0 && !trainer.addSample(content)) {
        throw new IllegalStateException("zstd's trainer has no room for a sample.");
      }
    }
    try {
      return trainer.trainSamples();
    } catch (ZstdException e) {
      return null;
    }
  }

  private static double sealedBytes(byte[] dictionary, List<Sample> samples) {
    SessionWriter writer = SessionWriter.unordered(trialKey(dictionary)).compressing();
    return samples.stream().mapToInt(s -> s.sealedBy(writer).length).average().orElseThrow();
  }

  private static long bytes(List<Sample> samples) {
    return samples.stream().mapToLong(sample -> sample.value().length).sum();
  }
}
