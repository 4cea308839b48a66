package io.s4sigma.cli.records;

import static java.util.stream.Collectors.joining;

import io.s4sigma.cli.scan.EmbeddedRecord;
import io.s4sigma.cli.scan.JsonFields;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.kafka.S4LookBack;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** What {@code consume} does at a record that does not open: look back, skip it, or stop. */
final class BadRecords {
  /** The fault may be this reader's, so a group does not give the record up. */
  private static final Set<Reason> READERS_FAULTS =
      Set.of(Reason.UNKNOWN_KEY, Reason.UNSUPPORTED_VERSION, Reason.BAD_FIELD);

  private final boolean skips;

  /** Null where fields are read, each of which opens by itself. */
  private final @Nullable S4LookBack lookBack;

  private final ConsumePositions positions;
  private final Stdio stdio;
  private final Map<TopicPartition, Long> lookedBackAt = new HashMap<>();
  private long skipped;

  BadRecords(
      boolean skips, @Nullable S4LookBack lookBack, ConsumePositions positions, Stdio stdio) {
    this.skips = skips;
    this.lookBack = lookBack;
    this.positions = positions;
    this.stdio = stdio;
  }

  void recover(RecordDeserializationException e) {
    if (!(e.getCause() instanceof S4SerializationException refusal)) {
      throw e;
    }
    if (refusal.reason() == Reason.MISCONFIGURED && lookBack == null) {
      throw new Failure(
          Failure.FINDING,
          String.valueOf(refusal.getMessage()),
          Objects.requireNonNullElse(fieldHint(e), ""));
    } else if (refusal.retriable() || refusal.reason() == Reason.MISCONFIGURED) {
      throw refusal; // The record is good, and must not be skipped.
    }
    TopicPartition partition = e.topicPartition();
    if (refusal.reason() == Reason.NOT_SYNCHRONIZED
        && lookBack != null
        && lookedBackAt.getOrDefault(partition, -1L) != e.offset()) {
      lookedBackAt.put(partition, e.offset());
      positions.seek(partition, new OffsetAndMetadata(e.offset()));
      lookBack.synchronize(List.of(partition));
      return;
    }
    String place = "partition %s, offset %s".formatted(partition.partition(), e.offset());
    boolean plain = refusal.reason() == Reason.NOT_ENCRYPTED;
    boolean byField = lookBack == null;
    String fix = plain && !byField ? fieldHint(e) : null;
    String problem =
        place
            + ": "
            + (fix == null ? refusal.getMessage() : "the value has encrypted fields or parts");
    if (!skips) {
      throw new Failure(
          Failure.FINDING, problem, fix == null ? "--skip-message-on-error goes on past it" : fix);
    }
    stdio.say("skipped " + problem + (fix == null ? "" : "; " + fix));
    skipped++;
    // Too few flags give a hint, and one too many names a field that is plain.
    if (fix != null || (plain && byField) || READERS_FAULTS.contains(refusal.reason())) {
      positions.hold(partition, e.offset());
    }
    positions.seek(partition, new OffsetAndMetadata(e.offset() + 1));
  }

  /** How to read the value, or null if it has nothing encrypted inside. */
  private static @Nullable String fieldHint(RecordDeserializationException e) {
    byte[] value = Utils.toArray(e.valueBuffer());
    if (EmbeddedRecord.allIn(value).isEmpty()) {
      return null;
    }
    List<String> paths = new JsonFields(value).paths();
    return paths.isEmpty()
        ? "--field PATH opens fields of JSON; those of Avro need S4FieldDeserializer, and a whole value in Base64 needs Connect's S4Decrypt"
        : "add" + paths.stream().map(path -> " --field " + quoted(path)).collect(joining());
  }

  /** Whoever wrote the record chose the names, and the hint may be pasted into a shell. */
  private static String quoted(String path) {
    return path.matches("[\\w.]+") ? path : "'" + path.replace("'", "'\\''") + "'";
  }

  /** Throws if any was skipped. */
  void report() {
    if (skipped > 0) {
      throw new Failure(Failure.FINDING, "records that could not be read: " + skipped, "");
    }
  }
}
