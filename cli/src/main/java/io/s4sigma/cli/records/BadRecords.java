package io.s4sigma.cli.records;

import static java.util.stream.Collectors.joining;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cli.scan.EmbeddedRecord;
import io.s4sigma.cli.scan.JsonFields;
import io.s4sigma.cli.scan.TagVerifier;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4LookBack;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.errors.RecordDeserializationException.DeserializationExceptionOrigin;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** What {@code consume} does at a record that does not open: look back, skip it, or stop. */
final class BadRecords {
  /** The fault may be this reader's, so a group does not give the record up. */
  private static final Set<Reason> READERS_FAULTS =
      Set.of(Reason.UNKNOWN_KEY, Reason.UNSUPPORTED_VERSION, Reason.BAD_FIELD);

  private final boolean skips;
  private final Set<String> namedHeaders;
  private final Settings settings;

  /** Null where fields are read, each of which opens by itself. */
  private final @Nullable S4LookBack lookBack;

  private final ConsumePositions positions;
  private final Stdio stdio;
  private final Map<TopicPartition, Long> lookedBackAt = new HashMap<>();
  private long skipped;

  BadRecords(
      boolean skips,
      Set<String> namedHeaders,
      Settings settings,
      @Nullable S4LookBack lookBack,
      ConsumePositions positions,
      Stdio stdio) {
    this.skips = skips;
    this.namedHeaders = namedHeaders;
    this.settings = settings;
    this.lookBack = lookBack;
    this.positions = positions;
    this.stdio = stdio;
  }

  void recover(RecordDeserializationException e) {
    if (!(e.getCause() instanceof S4SerializationException refusal)) {
      throw e;
    }
    if (TagVerifier.lacksStore(refusal, settings.hasPersonStore())) {
      throw new Failure(Failure.FINDING, String.valueOf(refusal.getMessage()), "add --store URL");
    } else if (refusal.reason() == Reason.MISCONFIGURED && lookBack == null) {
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
    boolean plain = refusal.reason() == Reason.NOT_ENCRYPTED;
    boolean plainHeader =
        plain
            && !settings.acceptsPlaintext(partition.topic())
            && named(e.headers()).anyMatch(value -> !Header.hasMagic(value, 0, value.length));
    boolean plainValue =
        plain && !plainHeader && e.origin() == DeserializationExceptionOrigin.VALUE;
    boolean byField = lookBack == null;
    String fix = plainValue && !byField ? fieldHint(e) : null;
    String cause =
        fix == null ? "" + refusal.getMessage() : "the value has encrypted fields or parts";
    skip(partition.partition(), e.offset(), cause, fix);
    // Too few flags give a hint, and one too many names a field or a header that is plain.
    if (fix != null
        || (plainValue && byField)
        || plainHeader
        || READERS_FAULTS.contains(refusal.reason())) {
      positions.hold(partition, e.offset());
    }
    positions.seek(partition, new OffsetAndMetadata(e.offset() + 1));
  }

  /** Kafka shows a record with neither a key nor a value to no deserializer. */
  boolean isUnverified(ConsumerRecord<byte[], byte[]> record) {
    return record.key() == null
        && record.value() == null
        && !settings.acceptsPlaintext(record.topic())
        && named(record.headers()).findAny().isPresent();
  }

  /** Call it once the positions of all records before this one are noted. */
  void skipUnverified(ConsumerRecord<byte[], byte[]> record) {
    skip(
        record.partition(),
        record.offset(),
        "the record has neither a record key nor a value, so its named headers cannot be verified",
        null);
    positions.hold(new TopicPartition(record.topic(), record.partition()), record.offset());
  }

  private void skip(int partition, long offset, String cause, @Nullable String fix) {
    String problem = "partition %s, offset %s: %s".formatted(partition, offset, cause);
    if (!skips) {
      throw new Failure(
          Failure.FINDING, problem, fix == null ? "--skip-message-on-error goes on past it" : fix);
    }
    stdio.say("skipped " + problem + (fix == null ? "" : "; " + fix));
    skipped++;
  }

  private Stream<byte[]> named(Headers headers) {
    return Arrays.stream(headers.toArray())
        .filter(header -> namedHeaders.contains(header.key()) && header.value() != null)
        .map(header -> header.value());
  }

  /** How to read the value, or null if it has nothing encrypted inside. */
  private static @Nullable String fieldHint(RecordDeserializationException e) {
    byte[] value = Utils.toNullableArray(e.valueBuffer());
    if (value == null
        || e.origin() == DeserializationExceptionOrigin.KEY
        || EmbeddedRecord.allIn(value).isEmpty()) {
      return null;
    }
    List<String> paths = new JsonFields(value).paths();
    return paths.isEmpty()
        ? "--field PATH opens fields of JSON; those of Avro need S4FieldDeserializer, and a whole value in Base64 needs Connect's S4Decrypt"
        : "add" + paths.stream().map(path -> " --field " + quoted(path)).collect(joining());
  }

  /** Whoever wrote the record chose the names, and the hint may be pasted into a shell. */
  static String quoted(String path) {
    return path.matches("[\\w.]+") ? path : "'" + path.replace("'", "'\\''") + "'";
  }

  /** Throws if any was skipped. */
  void report() {
    if (skipped > 0) {
      throw new Failure(Failure.FINDING, "records that could not be read: " + skipped, "");
    }
  }
}
