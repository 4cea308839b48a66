package io.s4sigma.bench.broker;

import static io.s4sigma.bench.broker.Writing.DEFAULT_BATCH;
import static io.s4sigma.bench.contenders.Contender.PLAIN;
import static io.s4sigma.bench.contenders.Contender.S4;
import static io.s4sigma.bench.contenders.Contender.S4_DICTIONARY;
import static io.s4sigma.bench.contenders.Contender.S4_FORMAT_1;
import static io.s4sigma.bench.contenders.Contender.S4_FORMAT_2;
import static io.s4sigma.bench.contenders.Contender.S4_FORMAT_2_DICTIONARY;
import static io.s4sigma.bench.contenders.Contender.S4_ZSTD;
import static io.s4sigma.bench.contenders.Contender.TINK;
import static io.s4sigma.bench.contenders.Contender.TINK_DICTIONARY;

import io.s4sigma.bench.broker.Writing.Writer;
import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.report.Comparison;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Sample;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Dataset;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import io.s4sigma.bench.workload.Values;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The bytes that a record takes in the broker's log. */
public final class Storage implements Experiment {
  private static final int RANDOM_RECORDS = 3000;

  /** A batch of one record is a round trip, so only so many values are sent that way. */
  private static final int SINGLE_RECORDS = 500;

  /** The plain topic is its first writer, and the others are compared with that. */
  private record Case(String name, Writing writing, List<Writer> writers) {
    static Case of(String name, Writing writing, List<Contender> contenders, Writer... more) {
      Stream<Writer> usual = Stream.concat(Stream.of(PLAIN), contenders.stream()).map(Writer::of);
      return new Case(name, writing, Stream.concat(usual, Stream.of(more)).toList());
    }
  }

  private static final List<Contender> WITH_DICTIONARY = List.of(TINK_DICTIONARY, S4_DICTIONARY);

  /** The plot leaves these out. */
  private static final List<Contender> OLDER_FORMATS =
      List.of(S4_FORMAT_2, S4_FORMAT_2_DICTIONARY, S4_FORMAT_1);

  private static final Case MAIN =
      Case.of(
          "lz4",
          new Writing("lz4", DEFAULT_BATCH, 1),
          List.of(
              TINK,
              TINK_DICTIONARY,
              S4,
              S4_ZSTD,
              S4_DICTIONARY,
              S4_FORMAT_2,
              S4_FORMAT_2_DICTIONARY,
              S4_FORMAT_1));

  private static final List<Case> OTHERS =
      List.of(
          Case.of("zstd", new Writing("zstd", DEFAULT_BATCH, 1), WITH_DICTIONARY),
          Case.of("lz4, 256 KiB batches", new Writing("lz4", 256 << 10, 1), WITH_DICTIONARY),
          Case.of(
              "lz4, 6 partitions",
              new Writing("lz4", DEFAULT_BATCH, 6),
              WITH_DICTIONARY,
              Writer.unordered(S4_DICTIONARY)),
          Case.of(
              "lz4, one record to a batch",
              new Writing("lz4", 0, 1),
              WITH_DICTIONARY,
              Writer.interval(S4_DICTIONARY, 0)),
          Case.of(
              "no compression",
              new Writing("none", DEFAULT_BATCH, 1),
              WITH_DICTIONARY,
              Writer.interval(S4_DICTIONARY, 0)));

  private static final List<Writer> ON_RANDOM_VALUES =
      List.of(
          Writer.of(PLAIN),
          Writer.of(TINK),
          Writer.of(S4),
          Writer.interval(S4, 16),
          Writer.interval(S4, 0),
          Writer.of(S4_FORMAT_2));

  private final Effort effort;
  private final List<Dataset> samples;
  private final Map<String, Comparison> bars = new LinkedHashMap<>();

  public Storage(Effort effort, List<Dataset> samples) {
    this.effort = effort;
    this.samples = samples;
  }

  @Override
  public int steps() {
    return effort.allCases() ? 2 + OTHERS.size() : 1;
  }

  @Override
  public Section run(Progress progress) {
    List<Table> tables = new ArrayList<>(List.of(describeSamples()));
    try (EmbeddedKafka kafka = EmbeddedKafka.start()) {
      for (Case next : Stream.concat(Stream.of(MAIN), others()).toList()) {
        progress.begin("storage: " + next.name);
        tables.add(measure(kafka, next));
      }
      if (effort.allCases()) {
        progress.begin("storage: random values");
        tables.add(measureRandomValues(kafka));
      }
    }
    return new Section(
        "Storage",
        "Bytes per record in the broker's log. S4 is format 3.\n\n"
            + String.join("\n", tables.stream().map(Table::toString).toList()),
        "bytes per record, with lz4 (lower is better)",
        bars);
  }

  private Stream<Case> others() {
    return effort.allCases() ? OTHERS.stream() : Stream.empty();
  }

  private Table describeSamples() {
    Table table = Table.of("sample", names());
    table.add("values measured", each(sample -> sample.values().size()));
    table.add("mean value, B", each(Dataset::meanBytes));
    table.add("dictionary, B", each(sample -> sample.dictionary().length));
    return table;
  }

  private Table measure(EmbeddedKafka kafka, Case next) {
    Table table = Table.of(next.name, names(), "over plain: median (range)");
    List<Sample> rows = new ArrayList<>();
    for (Writer writer : next.writers) {
      Sample row = new Sample();
      List<String> cells = new ArrayList<>();
      for (Dataset sample : samples) {
        List<byte[]> values =
            next.writing.batchBytes() == 0
                ? sample.spread(effort.records(SINGLE_RECORDS))
                : sample.values();
        Map<String, Object> key = writer.contender().newKey(sample.dictionary());
        double bytes = next.writing.bytesPerRecord(kafka, writer, key, values);
        row.add(bytes);
        cells.add(whole(bytes));
        if (next.equals(MAIN) && !OLDER_FORMATS.contains(writer.contender())) {
          bars.computeIfAbsent(sample.name(), name -> new Comparison())
              .of(writer.contender())
              .add(bytes);
        }
      }
      rows.add(row);
      table.add(writer.name(), cells, rows.size() == 1 ? "" : row.over(rows.get(0)).format("%.2f"));
    }
    return table;
  }

  /** Values that do not compress show what the ciphers themselves add. */
  private Table measureRandomValues(EmbeddedKafka kafka) {
    Table table = Table.of("random values", ON_RANDOM_VALUES.stream().map(Writer::name).toList());
    for (int bytes : List.of(100, 1024)) {
      List<byte[]> values = Values.random(bytes, effort.records(RANDOM_RECORDS));
      for (String compression : List.of("none", "lz4")) {
        Writing writing = new Writing(compression, DEFAULT_BATCH, 1);
        table.add(
            Values.size(bytes) + ", " + compression,
            ON_RANDOM_VALUES.stream()
                .map(one -> writing.bytesPerRecord(kafka, one, one.contender().newKey(), values))
                .map(Storage::whole)
                .toList());
      }
    }
    return table;
  }

  private List<String> names() {
    return samples.stream().map(Dataset::name).toList();
  }

  private List<String> each(ToDoubleFunction<Dataset> figure) {
    return samples.stream().map(sample -> whole(figure.applyAsDouble(sample))).toList();
  }

  private static String whole(double figure) {
    return String.format(Locale.ROOT, "%,.0f", figure);
  }
}
