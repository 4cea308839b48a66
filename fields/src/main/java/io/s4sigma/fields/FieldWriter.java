package io.s4sigma.fields;

import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.wrapping.JoinDigest;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.UnreadDeadLetters;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.internal.avro.AvroRewriter;
import io.s4sigma.fields.internal.json.JsonRewriter;
import io.s4sigma.fields.internal.json.JsonText;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldEncryption;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Objects;
import java.util.function.BiFunction;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Encrypts fields: an Avro record's before the user's serializer runs, and JSON's after it. */
final class FieldWriter implements SharedResources.Resources {
  private final FieldSerdeSettings settings;
  private final boolean bindsKey;
  private final FieldCodec codec = new FieldCodec();
  private final JsonRewriter json;
  private final @Nullable AvroRewriter avro;
  private final Sealer sealer;
  private final WrappedCalls calls;
  private final FieldFailures failures;

  FieldWriter(FieldSerdeSettings settings) {
    this.settings = settings;
    bindsKey = settings.serde().bindsKey();
    json = settings.newJsonRewriter();
    avro = settings.newAvroRewriter();
    sealer = new Sealer(settings.serde());
    calls = new WrappedCalls(settings.serde(), sealer::meters);
    failures = new FieldFailures(settings.serde(), sealer::meters);
  }

  <T> byte @Nullable [] write(
      Serializer<T> wrapped,
      @Nullable String topic,
      @Nullable Headers headers,
      T data,
      boolean inProducer) {
    String name = Objects.requireNonNullElse(topic, "");
    RecordKey key = bindsKey ? RecordKey.take(headers) : null;
    if (UnreadDeadLetters.isOne(headers, data)) {
      throw failures.of(Reason.MISCONFIGURED, name, UnreadDeadLetters.REFUSAL);
    }
    // A producer stores what it is given, whatever the topic is called.
    boolean join = !inProducer && JoinDigest.isWantedFor(name);
    AvroRewriter records = avro != null && avro.isRecord(data) ? avro : null;
    T given = records == null || join ? data : sealAvro(records, name, key, data);
    byte[] bytes = calls.serialize(wrapped, topic, headers, given, inProducer);
    if (bytes == null) {
      return null;
    }
    JsonText text = JsonText.in(bytes);
    byte[] result;
    if (records == null) {
      result = failures.guard(name, () -> sealJson(text, name, key, join));
    } else if (!join && text != null && text.isJson()) {
      throw failures.of(Reason.MISCONFIGURED, name, FieldFailures.AVRO_AS_JSON);
    } else {
      result = bytes;
    }
    return join ? JoinDigest.of(sealer, settings.serde(), name, result) : result;
  }

  @SuppressWarnings("unchecked") // The copy is the same kind of record.
  private <T> T sealAvro(AvroRewriter records, String topic, @Nullable RecordKey key, T data) {
    BiFunction<String, byte[], byte[]> seal = sealing(topic, key);
    FieldChange text = new FieldEncryption(codec, true, seal);
    FieldChange binary = new FieldEncryption(codec, false, seal);
    AvroRewriter.Change change =
        (path, value) -> (value instanceof String ? text : binary).inMap(path, value);
    return (T) failures.guard(topic, () -> records.rewrite(data, change));
  }

  private byte[] sealJson(
      @Nullable JsonText text, String topic, @Nullable RecordKey key, boolean join) {
    if (!settings.tags().isEmpty()) {
      throw failures.of(Reason.BAD_FIELD, topic, FieldFailures.TAGS_NEED_AVRO);
    } else if (text == null) {
      throw failures.of(
          Reason.BAD_FIELD,
          topic,
          FieldFailures.NEITHER + " Check the value and what wrote it, or encrypt it whole.");
    }
    return join
        ? json.canonical(text, codec)
        : json.rewrite(
            text, new FieldEncryption(codec, settings.fields().base64(), sealing(topic, key)));
  }

  private BiFunction<String, byte[], byte[]> sealing(String topic, @Nullable RecordKey key) {
    RollingSession session = sealer.unordered(topic, Sealer.NO_PARTITION);
    return (path, plaintext) -> sealer.sealField(session, plaintext, key, path);
  }

  @Override
  public void restart() {
    sealer.restart();
  }

  @Override
  public void close() {
    sealer.close();
  }
}
