package io.s4sigma.bench.workload;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.train.DictionaryTrainer;
import io.s4sigma.cli.train.SampleFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A topic's sample: a dictionary from its first third, and the other values to measure on. */
public final class Dataset {
  /** Well within Kafka's limits, and a producer's quota for a second. */
  public static final int MAX_VALUE_BYTES = 256 << 10;

  /** With the two limits below, this bounds the memory, the disk and the time of a run. */
  private static final int MAX_FILES = 10;

  private static final int MAX_MEASURED_VALUES = 20_000;
  private static final int MAX_MEASURED_BYTES = 8 << 20;
  private static final int GENERATED_VALUES = 4500;

  private final String name;
  private final byte[] dictionary;
  private final List<byte[]> values = new ArrayList<>();

  private Dataset(String name, List<byte[]> all) {
    this.name = name;
    int third = all.size() / 3;
    dictionary = DictionaryTrainer.train(all.subList(0, third)).dictionary();
    int bytes = 0;
    for (byte[] value : all.subList(third, all.size())) {
      bytes += value.length;
      if (values.size() == MAX_MEASURED_VALUES || bytes > MAX_MEASURED_BYTES) {
        break;
      }
      values.add(value);
    }
  }

  /** The generated orders, as JSON and as Avro. */
  public static List<Dataset> generated() {
    return List.of(
        new Dataset("JSON", Stream.generate(new Orders()::json).limit(GENERATED_VALUES).toList()),
        new Dataset("Avro", Stream.generate(new Orders()::avro).limit(GENERATED_VALUES).toList()));
  }

  /** Reads and trains on every file, so that a bad one stops a run before it starts. */
  public static List<Dataset> read(List<Path> files) {
    if (files.size() > MAX_FILES) {
      throw Failure.usage(
          "there are " + files.size() + " sample files, and a run takes up to " + MAX_FILES,
          "split them over several runs");
    }
    List<String> stems = files.stream().map(Dataset::stem).toList();
    boolean distinct = stems.stream().distinct().count() == files.size();
    return IntStream.range(0, files.size())
        .mapToObj(n -> read(files.get(n), stems.get(n) + (distinct ? "" : " (" + (n + 1) + ")")))
        .toList();
  }

  private static Dataset read(Path file, String name) {
    List<byte[]> all = SampleFile.read(file);
    for (int i = 0; i < all.size(); i++) {
      if (all.get(i).length > MAX_VALUE_BYTES) {
        throw Failure.usage(
            "value " + (i + 1) + " of " + file + " is over " + Values.size(MAX_VALUE_BYTES),
            "leave such values out; a dictionary gains next to nothing on them");
      }
    }
    try {
      return new Dataset(name, all);
    } catch (Failure e) {
      throw new Failure(
          e.exitCode(),
          "cannot train on the first third of " + file + ": " + e.getMessage(),
          e.hint());
    }
  }

  /** The file's name without its endings, fit for a table's cell. */
  private static String stem(Path file) {
    return String.valueOf(file.getFileName())
        .replaceFirst("(?<=.)(\\.(jsonl?|ndjson|csv|txt|avro|bin|gz))+$", "")
        .replaceAll("[|\\p{Cntrl}]", "_");
  }

  public String name() {
    return name;
  }

  public byte[] dictionary() {
    return dictionary;
  }

  /** The values to measure on, in the file's order. The trainer saw none of them. */
  public List<byte[]> values() {
    return values;
  }

  /** Up to so many of the values, evenly spaced. */
  public List<byte[]> spread(int most) {
    int count = Math.min(most, values.size());
    return IntStream.range(0, count).mapToObj(n -> values.get(n * values.size() / count)).toList();
  }

  public double meanBytes() {
    return values.stream().mapToInt(value -> value.length).average().orElseThrow();
  }
}
