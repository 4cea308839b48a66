package io.s4sigma.fields;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.internal.avro.AvroRewriter;
import io.s4sigma.fields.internal.json.JsonRewriter;
import io.s4sigma.fields.internal.json.JsonText;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldDecryption;
import io.s4sigma.fields.sealing.SelfContainedOpener;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Decrypts fields: JSON's before the user's deserializer runs, and an Avro record's after it. */
final class FieldReader implements SharedResources.Resources {
  private final boolean byTags;
  private final FieldCodec codec = new FieldCodec();
  private final JsonRewriter json;
  private final @Nullable AvroRewriter avro;
  private final SelfContainedOpener opener;
  private final WrappedCalls calls;
  private final FieldFailures failures;
  private volatile Duration sharePatience;
  private volatile boolean seesKeys;
  private boolean joined;

  FieldReader(FieldSerdeSettings settings, Map<String, ?> consumer) {
    byTags = !settings.tags().isEmpty();
    json = settings.newJsonRewriter();
    avro = settings.newAvroRewriter();
    sharePatience = ShareConsumers.patience(consumer);
    seesKeys = seesKeys(consumer);
    opener = new SelfContainedOpener(settings.serde());
    calls = new WrappedCalls(settings.serde(), opener::meters);
    failures = new FieldFailures(settings.serde(), opener::meters);
  }

  /** For each consumer. Of those that share this, all must have what it relies on. */
  synchronized void join(Map<String, ?> consumer) {
    sharePatience = ShareConsumers.patience(consumer);
    seesKeys = seesKeys(consumer) && (seesKeys || !joined);
    joined = true;
  }

  private static boolean seesKeys(Map<String, ?> consumer) {
    return ClientSettings.text(consumer, "key.deserializer")
        .equals(S4KeyDeserializer.class.getName());
  }

  void awaitKeys() {
    opener.keys().awaitKeys(sharePatience);
  }

  @SuppressWarnings("unchecked") // An Avro record's copy is the same kind of record.
  <T> @Nullable T read(
      Deserializer<T> wrapped, @Nullable String topic, @Nullable Headers headers, byte[] bytes) {
    String name = Objects.requireNonNullElse(topic, "");
    FieldChange change =
        new FieldDecryption(codec, opener, name, RecordKey.take(headers, seesKeys));
    Optional<byte[]> text = open(name, () -> openJson(bytes, change));
    if (text.isPresent()) {
      T value = calls.deserialize(wrapped, topic, headers, text.get());
      // Bytes can be forged to be both, and then no field of the record has been verified.
      if (avro != null && avro.isRecord(value)) {
        throw failures.of(Reason.BAD_FIELD, name, FieldFailures.AVRO_AS_JSON);
      }
      return value;
    } else if (Header.isRecord(bytes)) {
      throw failures.of(
          Reason.BAD_FIELD, name, "The value is encrypted whole. Read it with S4Deserializer.");
    }
    AvroRewriter records = avro;
    T stored = records == null ? null : calls.deserialize(wrapped, topic, headers, bytes);
    if (records == null || stored == null || !records.isRecord(stored)) {
      String fix =
          " Check what wrote it. Avro needs its own deserializer inside S4FieldDeserializer.";
      throw failures.of(
          Reason.BAD_FIELD,
          name,
          byTags ? FieldFailures.TAGS_NEED_AVRO : FieldFailures.NEITHER + fix);
    }
    return (T) open(name, () -> records.rewrite(stored, change::inMap));
  }

  /** Empty if the bytes are not JSON. Those of an Avro record may start as JSON does. */
  private Optional<byte[]> openJson(byte[] bytes, FieldChange change) {
    JsonText text = byTags ? null : JsonText.in(bytes);
    try {
      return text == null ? Optional.empty() : Optional.of(json.rewrite(text, change));
    } catch (DataException e) {
      if (avro == null || text == null || text.isJson()) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private <T> T open(String topic, Supplier<T> work) {
    try {
      return failures.guard(topic, work);
    } catch (S4SerializationException e) {
      if (!ShareConsumers.awaitedKeys(e, opener.keys(), sharePatience)) {
        throw e;
      }
      return failures.guard(topic, work);
    }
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
