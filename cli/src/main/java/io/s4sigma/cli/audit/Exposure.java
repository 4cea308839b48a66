package io.s4sigma.cli.audit;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.s4sigma.cli.shell.Errors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Says which record keys and headers anyone can read, finding or not, and how to mend that. */
record Exposure(List<PartitionTally> tallies) {
  /** A paragraph with a blank line after it, or nothing. */
  List<String> lines() {
    List<String> lines = new ArrayList<>();
    tallies.stream()
        .collect(groupingBy(tally -> tally.partition.topic(), TreeMap::new, toList()))
        .forEach((topic, own) -> new Exposure(own).describe(topic, lines));
    if (lines.isEmpty()) {
      return lines;
    }
    lines.add(0, "Readable without a key:");
    if (total(AuditCount.READABLE_RECORD_KEYS) > 0) {
      lines.add(
          "To hide record keys, give a new topic a secret with 's4 keys hide-record-keys', and copy this one there with 's4 streams'.");
    }
    if (total(AuditCount.READABLE_HEADERS) > 0) {
      lines.add("To seal a header, name it in s4.headers, for readers and writers.");
    }
    lines.add("");
    return lines;
  }

  private void describe(String topic, List<String> lines) {
    long keys = total(AuditCount.READABLE_RECORD_KEYS);
    if (keys > 0) {
      long records = tallies.stream().mapToLong(tally -> tally.records).sum();
      lines.add("- %s: the record keys of %d of %d records".formatted(topic, keys, records));
    }
    Map<String, Long> headers = new TreeMap<>();
    tallies.forEach(
        tally -> tally.readableHeaders.forEach((name, n) -> headers.merge(name, n, Long::sum)));
    if (!headers.isEmpty()) {
      String listed =
          headers.entrySet().stream()
              .map(header -> "%s (%d)".formatted(Errors.safe(header.getKey()), header.getValue()))
              .collect(joining(", "));
      long others =
          total(AuditCount.READABLE_HEADERS)
              - headers.values().stream().mapToLong(Long::longValue).sum();
      lines.add(
          "- %s: the values of the headers %s%s"
              .formatted(topic, listed, others > 0 ? ", and " + others + " more" : ""));
    }
  }

  private long total(AuditCount what) {
    return tallies.stream().mapToLong(tally -> tally.count(what)).sum();
  }
}
