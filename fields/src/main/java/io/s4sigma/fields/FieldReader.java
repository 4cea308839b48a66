package io.s4sigma.fields;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.beside.Incoming;
import io.s4sigma.core.beside.InstalledPlugins;
import io.s4sigma.core.beside.LaterConversion;
import io.s4sigma.core.beside.Skipping;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.HeaderTrust;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.guards.UnopenedFields;
import io.s4sigma.fields.internal.avro.AvroRewriter;
import io.s4sigma.fields.internal.json.JsonRewriter;
import io.s4sigma.fields.internal.json.JsonText;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import io.s4sigma.fields.paths.FieldAliases;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldDecryption;
import io.s4sigma.fields.sealing.SelfContainedOpener;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Decrypts fields: JSON's before the user's deserializer runs, and an Avro record's after it. */
final class FieldReader implements SharedResources.Resources {
  private record Walks(JsonRewriter json, @Nullable AvroRewriter avro) {
    Walks(FieldSerdeSettings settings) {
      this(settings.newJsonRewriter(), settings.newAvroRewriter());
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared or printed.
  private record OpenedJson(byte[] bytes, Set<String> erased) {}

  private final Incoming beside;
  final Skipping skipping;
  private final Settings serde;
  private final boolean byTags;
  private final FieldTree named;
  private final FieldAliases aliases;
  private final FieldCodec codec = new FieldCodec();
  private final Walks strict;
  private final Walks onPlainTopics;
  private final SelfContainedOpener opener;
  private final UnopenedFields unopened;
  private final WrappedCalls calls;
  private final WrappedCalls trials;
  private final FieldFailures failures;

  /** Then the deserializer is asked first, so that no good record is counted as bad JSON. */
  private volatile boolean hasReadAvro;

  private volatile Duration sharePatience;
  private volatile boolean seesKeys;
  private boolean joined;

  FieldReader(FieldSerdeSettings settings, Map<String, ?> consumer, boolean forStreams) {
    byTags = !settings.tags().isEmpty();
    serde = settings.serde();
    strict = new Walks(settings);
    onPlainTopics =
        new Walks(
            new FieldSerdeSettings(serde, settings.fields().allowingAbsent(), settings.tags()));
    sharePatience = ShareConsumers.patience(consumer);
    seesKeys = seesKeys(consumer);
    opener = new SelfContainedOpener(settings.serde());
    beside = new Incoming(opener.opener(), serde, forStreams);
    skipping = new Skipping(serde);
    named = settings.fields().paths();
    aliases = settings.fields().aliases();
    unopened = new UnopenedFields(settings.fields(), opener);
    HeaderTrust trust = settings.serde().headerTrust().forFields();
    calls = new WrappedCalls(settings.serde(), opener::meters, trust);
    Meters unpublished = new Meters();
    trials = new WrappedCalls(settings.serde(), () -> unpublished, trust);
    failures = new FieldFailures(settings.serde(), opener::meters);
  }

  /** For each consumer. Of those that share this, all must have what it relies on. */
  synchronized void join(Map<String, ?> consumer) {
    sharePatience = ShareConsumers.patience(consumer);
    seesKeys = seesKeys(consumer) && (seesKeys || !joined);
    joined = true;
    beside.join(consumer);
  }

  private static boolean seesKeys(Map<String, ?> consumer) {
    return ClientSettings.text(consumer, "key.deserializer")
        .equals(S4KeyDeserializer.class.getName());
  }

  /** A consumer has made itself known. */
  void meet(InstalledPlugins installed) {
    beside.meet(installed);
    skipping.meet(installed);
  }

  void awaitKeys() {
    opener.keys().awaitKeys(sharePatience);
  }

  <T> @Nullable T read(
      Deserializer<T> wrapped, @Nullable String topic, @Nullable Headers headers, byte[] bytes) {
    RecordKey key = RecordKey.take(headers, seesKeys);
    return beside.<@Nullable T>read(
        Objects.requireNonNullElse(topic, ""),
        headers,
        key,
        () -> {
          try {
            return read(wrapped, topic, headers, key, bytes);
          } catch (S4SerializationException e) {
            if (!skipping.skip(headers, e.reason())) {
              throw e;
            }
            return null; // The interceptor takes this record out before anyone sees it.
          }
        });
  }

  /**
   * Avro has no mark of its own, and may look like JSON or like a value that is encrypted whole. So
   * the deserializer has the last word: whatever it makes an Avro record of is opened as one.
   */
  private <T> @Nullable T read(
      Deserializer<T> wrapped,
      @Nullable String topic,
      @Nullable Headers headers,
      @Nullable RecordKey key,
      byte[] bytes) {
    String name = Objects.requireNonNullElse(topic, "");
    boolean plain = serde.isPlain(name);
    if (plain && !RecordTraces.any(bytes)) {
      opener.meters().plaintextAccepted.increment();
      return calls.deserialize(wrapped, topic, headers, bytes);
    }
    Walks walks = plain ? onPlainTopics : strict;
    AvroRewriter avro = walks.avro;
    BooleanSupplier isAvro = () -> givesAvro(wrapped, topic, headers, bytes);
    Optional<OpenedJson> text = open(name, () -> openJson(walks, name, key, bytes, isAvro));
    if (text.isPresent()) {
      byte[] json = text.get().bytes;
      Set<String> erased = text.get().erased;
      T value =
          erased.isEmpty()
              ? calls.deserialize(wrapped, topic, headers, json)
              : withNulls(
                  name, headers, erased, () -> trials.deserialize(wrapped, topic, headers, json));
      if (avro == null || !avro.isRecord(value)) {
        return value;
      }
    } else if (Header.isRecord(bytes)
        && (open(name, () -> opener.isAuthentic(name, bytes, key, null))
            || !isAvro.getAsBoolean())) {
      throw failures.of(
          Reason.BAD_FIELD, name, "The value is encrypted whole. Read it with S4Deserializer.");
    }
    T stored = avro == null && !plain ? null : calls.deserialize(wrapped, topic, headers, bytes);
    if (avro == null || stored == null || !avro.isRecord(stored)) {
      if (plain && !open(name, () -> namesOurKey(bytes))) {
        opener.meters().plaintextAccepted.increment();
        return stored;
      }
      String fix =
          " Check what wrote it. Avro needs its own deserializer inside S4FieldDeserializer.";
      throw failures.of(
          Reason.BAD_FIELD,
          name,
          byTags ? FieldFailures.TAGS_NEED_AVRO : FieldFailures.NEITHER + fix);
    }
    return open(name, () -> openAvro(avro, name, key, stored));
  }

  /**
   * JSON takes a null anywhere, but the application's class may not. Its record then counts as
   * erased, or one erasure would stall the reader, become a tombstone, or be read as 0.
   */
  private <T> T withNulls(
      String topic,
      @Nullable Headers headers,
      Set<String> erased,
      Supplier<@Nullable T> uncounted) {
    try {
      T value = uncounted.get();
      if (value != null && holdsNulls(LaterConversion.of(topic, headers, value), erased)) {
        return value;
      }
    } catch (S4SerializationException e) {
      if (e.reason() != Reason.WRAPPED_SERDE || e.retriable()) {
        throw opener.meters().failed(e);
      }
    }
    throw failures.erased(topic);
  }

  /** Paths start inside an envelope, which the application's class may or may not have. */
  private boolean holdsNulls(@Nullable Object value, Set<String> erased) {
    return value != null
        && named.leaves().stream()
            .filter(leaf -> erased.contains(leaf.path()))
            .map(FieldTree::names)
            .flatMap(
                names ->
                    Stream.of(names, Stream.concat(Stream.of("payload"), names.stream()).toList()))
            .noneMatch(names -> PrimitiveMembers.at(value, names));
  }

  private boolean namesOurKey(byte[] value) {
    return RecordTraces.keyIds(value).anyMatch(id -> opener.keys().current().find(id) != null);
  }

  /** Empty if the value is not JSON. */
  private Optional<OpenedJson> openJson(
      Walks walks, String topic, @Nullable RecordKey key, byte[] bytes, BooleanSupplier isAvro) {
    JsonRewriter json = walks.json;
    JsonText text = byTags ? null : JsonText.in(bytes);
    if (text == null || (hasReadAvro && isAvro.getAsBoolean())) {
      return Optional.empty();
    }
    FieldDecryption change = new FieldDecryption(codec, opener, aliases, topic, key);
    byte[] opened;
    try {
      opened = json.rewrite(text, change);
    } catch (DataException e) {
      // Avro, and any value of a plain topic, may only start like JSON.
      if ((walks.avro == null && !serde.isPlain(topic))
          || (text.isJson() && !isAvro.getAsBoolean())) {
        throw e;
      }
      return Optional.empty();
    }
    unopened.check(
        topic, key, json.searchable(Objects.requireNonNull(JsonText.in(opened))), Set.of());
    return Optional.of(new OpenedJson(opened, change.erasedPaths()));
  }

  @SuppressWarnings("unchecked") // The copy is the same kind of record.
  private <T> T openAvro(AvroRewriter records, String topic, @Nullable RecordKey key, T stored) {
    if (!hasReadAvro) {
      hasReadAvro = true;
    }
    FieldDecryption change = new FieldDecryption(codec, opener, aliases, topic, key);
    Set<String> paths = new HashSet<>();
    Object opened =
        records.rewrite(
            stored,
            (path, value) -> {
              paths.add(path);
              FieldChange.Changed changed = change.withoutSchema(path, value);
              return changed.erased() ? AvroRewriter.ERASED : changed.value();
            });
    unopened.check(topic, key, records.searchable(opened), paths);
    return (T) opened;
  }

  /** A failure here is an answer, and is not counted. If a registry is down, Avro is meant. */
  private boolean givesAvro(
      Deserializer<?> wrapped, @Nullable String topic, @Nullable Headers headers, byte[] bytes) {
    AvroRewriter avro = strict.avro;
    try {
      return avro != null && avro.isRecord(trials.deserialize(wrapped, topic, headers, bytes));
    } catch (S4SerializationException e) {
      return e.retriable();
    }
  }

  private <T> T open(String topic, Supplier<T> work) {
    return ShareConsumers.patiently(
        () -> failures.guard(topic, work), opener.keys(), sharePatience);
  }

  @Override
  public void restart() {
    opener.restart();
  }

  @Override
  public void close() {
    opener.close();
  }
}
