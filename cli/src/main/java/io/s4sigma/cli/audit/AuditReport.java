package io.s4sigma.cli.audit;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cli.shell.Errors;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Json;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * An audit's result, for people or as JSON. Both say what was not looked at.
 *
 * @param missingKeys the forbidden ids that the keyring lacks. A mistyped one would find nothing.
 */
record AuditReport(
    List<PartitionTally> tallies,
    boolean checkedTags,
    boolean askedStore,
    boolean checkedOrder,
    boolean forbidsKeys,
    List<String> missingKeys,
    Set<String> namedHeaders) {
  private static final List<AuditCount> COLUMNS =
      List.of(
          AuditCount.ENCRYPTED,
          AuditCount.EMBEDDED,
          AuditCount.PLAINTEXT,
          AuditCount.TOMBSTONES,
          AuditCount.SESSIONS,
          AuditCount.GAPS,
          AuditCount.REPLAYS);

  private static final List<AuditCount> BESIDE_VALUES =
      List.of(
          AuditCount.HIDDEN_RECORD_KEYS,
          AuditCount.READABLE_RECORD_KEYS,
          AuditCount.SEALED_HEADERS,
          AuditCount.READABLE_HEADERS);

  private static final List<AuditCount> PEOPLE =
      List.of(
          AuditCount.UNDER_PERSON,
          AuditCount.ERASED,
          AuditCount.WITHOUT_PERSON,
          AuditCount.PARTS_UNDER_PERSON,
          AuditCount.PARTS_ERASED,
          AuditCount.PARTS_WITHOUT_PERSON);

  int exitCode() {
    if (tallies.stream().anyMatch(tally -> tally.incomplete() != null)) {
      return Failure.UNABLE;
    }
    if (tallies.stream().anyMatch(tally -> !findings(tally).isEmpty())) {
      return Failure.FINDING;
    }
    return mayHideForbiddenKey() || !missingKeys.isEmpty() ? Failure.UNABLE : 0;
  }

  /** Only a keyring shows what stands inside a record, and inside a person's only a store. */
  boolean mayHideForbiddenKey() {
    return forbidsKeys
        && (checkedTags
            ? lackingStore() > 0
            : tallies.stream().anyMatch(tally -> !tally.keys.isEmpty()));
  }

  /** How many records were not opened because there was no store. */
  private long lackingStore() {
    return askedStore ? 0 : total(AuditCount.UNDER_PERSON) + total(AuditCount.PARTS_UNDER_PERSON);
  }

  /** A zero would claim what was not looked at. */
  private boolean isKnown(AuditCount count) {
    if (count == AuditCount.ERASED || count == AuditCount.PARTS_ERASED) {
      return askedStore;
    }
    return checkedTags || !PEOPLE.contains(count);
  }

  private static List<AuditCount> findings(PartitionTally tally) {
    return Arrays.stream(AuditCount.values())
        .filter(count -> !count.finding.isEmpty() && tally.count(count) > 0)
        .toList();
  }

  private long total(AuditCount what) {
    return tallies.stream().mapToLong(tally -> tally.count(what)).sum();
  }

  private List<String> notScanned() {
    List<String> all = new ArrayList<>();
    all.add(
        "other topics (Streams' internal ones, dead letters, mirrors), local stores, sinks, backups");
    all.add(
        "records inside data that another program compressed, encrypted, or encoded other than in Base64");
    long later = tallies.stream().mapToLong(tally -> Math.max(0, tally.later)).sum();
    all.add("what was written after the scan began (" + later + " offsets so far)");
    if (total(AuditCount.EMBEDDED) > 0) {
      all.add("the data around embedded records, which may be plaintext, and their order");
    }
    if (!checkedTags) {
      all.add("tags, as there was no --keyring: key ids and sequence numbers are taken on trust");
      all.add(
          "what is inside encrypted values and fields, and whose they are, for the same reason");
      if (total(AuditCount.READABLE_RECORD_KEYS) > total(AuditCount.CLEAR_RECORD_KEYS)) {
        all.add("whether a topic with only readable record keys has a secret, for the same reason");
      }
    }
    if (lackingStore() > 0) {
      all.add(
          "the inner tags and the contents of %d records under personal keys, and whether they are erased, as there was no --store"
              .formatted(lackingStore()));
    }
    if (total(AuditCount.UNDECRYPTED) > lackingStore()) {
      all.add(
          "the inner tags, the contents and the people of %d records in stream mode without those before them"
              .formatted(total(AuditCount.UNDECRYPTED) - lackingStore()));
    }
    Set<String> unseen = new TreeSet<>(namedHeaders);
    tallies.forEach(tally -> unseen.removeAll(tally.namedHeaders));
    if (!unseen.isEmpty()) {
      all.add("named headers that no record has: " + Errors.safe(String.join(", ", unseen)));
    }
    if (!checkedOrder) {
      all.add("gaps, replays and swaps, as s4.order=ignore");
    } else if (total(AuditCount.SESSIONS) > RecordReader.MAX_SESSIONS) {
      all.add(
          "order across a pause in which "
              + RecordReader.MAX_SESSIONS
              + " other sessions were seen");
    }
    return all;
  }

  ObjectNode json() {
    String result =
        exitCode() == 0 ? "no-findings" : exitCode() == Failure.FINDING ? "findings" : "incomplete";
    ObjectNode report = Json.object().put("result", result).put("tagsChecked", checkedTags);
    report.put("storeAsked", askedStore);
    ArrayNode partitions = report.putArray("partitions");
    tallies.forEach(tally -> describe(tally, partitions.addObject()));
    notScanned().forEach(report.putArray("notScanned")::add);
    return report;
  }

  private void describe(PartitionTally tally, ObjectNode item) {
    item.put("topic", tally.partition.topic())
        .put("partition", tally.partition.partition())
        .put("incomplete", tally.incomplete())
        .put("startOffset", tally.start)
        .put("endOffset", tally.end)
        .put("records", tally.records);
    for (AuditCount count : AuditCount.values()) {
      item.put(count.jsonName, isKnown(count) ? Long.valueOf(tally.count(count)) : null);
    }
    tally.plainFields.forEach(item.putArray("plainFieldPaths")::add);
    tally.plainHeaders.forEach(item.putArray("plainHeaderNames")::add);
    ObjectNode readable = item.putObject("readableHeaderNames");
    tally.readableHeaders.forEach(readable::put);
    ObjectNode keys = item.putObject("keys");
    tally.keys.forEach(
        (id, use) ->
            keys.putObject(KeyNames.id(id))
                .put("records", use.records)
                .put("lastOffset", use.lastOffset)
                .put("format", use.format.version())
                .put("compressed", use.compressed));
    ObjectNode offsets = item.putObject("findings");
    for (AuditCount count : findings(tally)) {
      tally.offsets(count).forEach(offsets.putArray(count.jsonName)::add);
    }
  }

  void print(Stdio stdio) throws IOException {
    counts(COLUMNS).print(stdio);
    if (BESIDE_VALUES.stream().anyMatch(count -> total(count) > 0)) {
      stdio.println("");
      counts(BESIDE_VALUES).print(stdio);
    }
    if (askedStore || lackingStore() > 0) {
      stdio.println("");
      counts(PEOPLE.stream().filter(this::isKnown).toList()).print(stdio);
    }
    if (tallies.stream().anyMatch(tally -> !tally.keys.isEmpty())) {
      keys().print(stdio);
    }
    stdio.println("\nNot scanned:");
    for (String item : notScanned()) {
      stdio.println("- " + item);
    }
    stdio.println("");
    for (String line : new Exposure(tallies).lines()) {
      stdio.println(line);
    }
    for (PartitionTally tally : tallies) {
      printProblems(tally, stdio);
    }
    long records = tallies.stream().mapToLong(tally -> tally.records).sum();
    stdio.println(
        switch (exitCode()) {
          case 0 -> "No findings. Records read: " + records + ".";
          case Failure.FINDING -> "There are findings. Records read: " + records + ".";
          default -> "INCOMPLETE: remove no key on the word of this audit.";
        });
  }

  private Table counts(List<AuditCount> columns) {
    Stream<String> titles =
        columns.stream().map(count -> Json.words(count.jsonName).toUpperCase(Locale.ROOT));
    Table counts = new Table().row(cells("PARTITION", titles));
    for (PartitionTally tally : tallies) {
      counts.row(cells(tally.partition, columns.stream().map(tally::count)));
    }
    return counts;
  }

  private Table keys() {
    Table keys = new Table();
    keys.row().row("PARTITION", "KEY", "RECORDS", "LAST OFFSET", "FORMAT", "COMPRESSED");
    for (PartitionTally tally : tallies) {
      tally.keys.forEach(
          (id, use) ->
              keys.row(
                  tally.partition,
                  KeyNames.id(id),
                  use.records,
                  use.lastOffset,
                  use.format.version(),
                  use.compressed));
    }
    return keys;
  }

  private static void printProblems(PartitionTally tally, Stdio stdio) throws IOException {
    for (AuditCount count : findings(tally)) {
      stdio.println(
          "%s: %s: %s (at offset %s%s)"
              .formatted(
                  tally.partition,
                  count.finding,
                  tally.count(count),
                  tally.offsets(count).stream().map(String::valueOf).collect(joining(", ")),
                  tally.count(count) > PartitionTally.MAX_EXAMPLES ? ", ..." : ""));
    }
    if (!tally.plainFields.isEmpty()) {
      stdio.println(
          tally.partition + ": in the clear: " + Errors.safe(String.join(", ", tally.plainFields)));
    }
    if (!tally.plainHeaders.isEmpty()) {
      stdio.println(
          tally.partition
              + ": headers in the clear: "
              + Errors.safe(String.join(", ", tally.plainHeaders)));
    }
    String cause = tally.incomplete();
    if (cause != null) {
      stdio.println(tally.partition + ": NOT READ IN FULL: " + Errors.safe(cause));
    }
  }

  private static Object[] cells(Object first, Stream<?> rest) {
    return Stream.concat(Stream.of(first), rest).toArray();
  }
}
