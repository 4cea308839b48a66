package io.s4sigma.streams.compare;

import io.s4sigma.streams.records.BadRecord;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** A record as it was read and opened: its place, and digests of all that a copy must keep. */
public final class Reading {
  private final String topic;
  private final int partition;
  private final long offset;
  final long timestamp;
  final Part key;
  private final Content content;

  Reading(ConsumerRecord<?, ?> record, Part key, Content content) {
    topic = record.topic();
    partition = record.partition();
    offset = record.offset();
    timestamp = record.timestamp();
    this.key = key;
    this.content = content;
  }

  public String topic() {
    return topic;
  }

  public int partition() {
    return partition;
  }

  public long offset() {
    return offset;
  }

  public Content content() {
    return content;
  }

  /** More than the bytes that this takes on the heap. */
  public int size() {
    return 400 + 100 * content.headerCount();
  }

  /** A record without a timestamp cannot be written again as it was. */
  boolean allowsTimestamp(long ofCopy) {
    return timestamp < 0 || timestamp == ofCopy;
  }

  /** Whether a record of the copy looks like this one to whoever can open neither value. */
  public boolean resembles(Reading copy) {
    return allowsTimestamp(copy.timestamp)
        && key.fits(copy.key)
        && copy.content.value().state() != Part.State.NULL;
  }

  /** The names of the parts that differ, or why one cannot be opened. It quotes nothing. */
  public List<String> differencesFrom(Reading copy) {
    List<String> parts = new ArrayList<>();
    Content other = copy.content;
    note(
        parts,
        "record key",
        "record key",
        key.fits(copy.key),
        key.unreadable(),
        copy.key.unreadable());
    note(
        parts,
        "headers",
        "header",
        content.headersFit(other),
        content.unreadableHeader(),
        other.unreadableHeader());
    if (!allowsTimestamp(copy.timestamp)) {
      parts.add("timestamp");
    }
    Part value = content.value();
    note(
        parts,
        "value",
        "value",
        value.fits(other.value()),
        value.unreadable(),
        other.value().unreadable());
    if (content.changesPersonIn(other)) {
      parts.add("person");
    } else if (parts.isEmpty() && content.gainsWrongPersonIn(other)) {
      parts.add("person, who is not the one that s4.person names");
    }
    return parts;
  }

  private static void note(
      List<String> parts,
      String name,
      String one,
      boolean same,
      @Nullable BadRecord ofInput,
      @Nullable BadRecord ofCopy) {
    BadRecord bad = ofInput != null || same ? ofInput : ofCopy;
    if (bad != null) {
      parts.add("unreadable " + one + ", " + bad.getMessage());
    } else if (!same) {
      parts.add(name);
    }
  }

  /** Its place. */
  @Override
  public String toString() {
    return topic + "-" + partition + " offset " + offset;
  }
}
