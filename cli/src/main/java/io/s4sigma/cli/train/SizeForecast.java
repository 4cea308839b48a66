package io.s4sigma.cli.train;

import static io.s4sigma.cli.train.DictionaryTrainer.trialKey;
import static java.util.Comparator.naturalOrder;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cli.text.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** What held-out samples take up in a topic: plain, as encrypted today, and compressed. */
final class SizeForecast {
  /** A dictionary has its risks, so it must save a twentieth. */
  private static final double WORTHWHILE = 0.95;

  private final List<Sample> samples;
  private final int syncInterval;
  private final Format format;
  private final StoredSize plain;
  private final StoredSize today;
  private final StoredSize uncompressed;
  private final StoredSize zstdAlone;
  private final StoredSize withDictionary;

  SizeForecast(List<Sample> samples, byte[] dictionary, int syncInterval) {
    this.samples = samples;
    this.syncInterval = syncInterval;
    format = formatOfNextKey(samples);
    SessionWriter writer = SessionWriter.ordered(trialKey(format, null), syncInterval);
    plain = StoredSize.of(samples, Sample::value);
    today = StoredSize.of(samples, s -> s.stored() != null ? s.stored() : s.sealedBy(writer));
    uncompressed = sealedBy(SessionWriter.ordered(trialKey(format, null), syncInterval));
    zstdAlone = sealedBy(SessionWriter.ordered(trialKey(format, null), syncInterval).compressing());
    withDictionary =
        sealedBy(SessionWriter.ordered(trialKey(format, dictionary), syncInterval).compressing());
  }

  /** A rotation keeps the topic's format, if that has dictionaries. Formats differ in size. */
  private static Format formatOfNextKey(List<Sample> samples) {
    return samples.stream()
        .map(Sample::stored)
        .filter(Objects::nonNull)
        .map(stored -> Header.parse(stored).format())
        .filter(Format::compresses)
        .max(naturalOrder())
        .orElse(Format.NEWEST);
  }

  private StoredSize sealedBy(SessionWriter writer) {
    return StoredSize.of(samples, sample -> sample.sealedBy(writer));
  }

  boolean beatsNoCompression() {
    return withDictionary.withLz4() < uncompressed.withLz4() * WORTHWHILE;
  }

  boolean beatsZstdAlone() {
    return withDictionary.withLz4() < zstdAlone.withLz4() * WORTHWHILE;
  }

  List<String> lines() {
    Table table = new Table().row("BYTES PER RECORD", "LZ4", "OVER PLAIN", "NONE", "OVER PLAIN");
    row(table, "plain topic", plain);
    row(table, "encrypted today", today);
    row(table, "with zstd alone", zstdAlone);
    row(table, "with this dictionary", withDictionary);
    List<String> lines = new ArrayList<>(table.lines());
    lines.add("");
    lines.add(
        "Measured on %d values that the dictionary has not seen. \"Today\" is %s."
            .formatted(samples.size(), meaningOfToday()));
    lines.add(
        "LZ4 and NONE are the producer's compression.type. Assumed: full batches of 16 KiB, no");
    lines.add(
        "record keys or headers, a key of format %d, and ordered sessions with s4.sync.interval=%d."
            .formatted(format.version(), syncInterval));
    return lines;
  }

  private String meaningOfToday() {
    long encrypted = samples.stream().filter(sample -> sample.stored() != null).count();
    if (encrypted == 0) {
      return "without compression";
    }
    return encrypted == samples.size()
        ? "the records as stored"
        : "the records as stored, with the plain ones encrypted";
  }

  private void row(Table table, String name, StoredSize size) {
    table.row(
        name,
        Math.round(size.withLz4()),
        ratio(size.withLz4(), plain.withLz4()),
        Math.round(size.uncompressed()),
        ratio(size.uncompressed(), plain.uncompressed()));
  }

  private static String ratio(double size, double plain) {
    return String.format(Locale.ROOT, "%.2f", size / plain);
  }
}
