package io.s4sigma.fields;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.beside.Outgoing;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.wrapping.JoinDigest;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.UnreadDeadLetters;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.guards.ChangeEventSides;
import io.s4sigma.fields.guards.NamedValues;
import io.s4sigma.fields.guards.RecordKeyGuard;
import io.s4sigma.fields.internal.avro.AvroRewriter;
import io.s4sigma.fields.internal.json.JsonRewriter;
import io.s4sigma.fields.internal.json.JsonText;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import io.s4sigma.fields.internal.settings.RegistrySchemas;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldEncryption;
import io.s4sigma.fields.sealing.PersonField;
import io.s4sigma.fields.search.ObjectSearch;
import io.s4sigma.fields.search.Searchable;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Encrypts fields: an Avro record's before the user's serializer runs, and JSON's after it. */
final class FieldWriter implements SharedResources.Resources {
  private final FieldSerdeSettings settings;
  private final boolean bindsKey;
  private final @Nullable PersonField personField;
  private final FieldCodec codec = new FieldCodec();
  private final JsonRewriter json;
  private final @Nullable AvroRewriter avro;
  private final Sealer sealer;
  private final Outgoing beside;
  private final WrappedCalls calls;
  private final FieldFailures failures;
  private final ChangeEventSides sides;
  private final RecordKeyGuard keyGuard;

  /** The last serializer that was seen to write under the record's own schema. */
  private volatile @Nullable Serializer<?> suitsTags;

  FieldWriter(FieldSerdeSettings settings, @Nullable PersonField personField, boolean forStreams) {
    this.settings = settings;
    this.personField = personField;
    bindsKey = settings.serde().bindsKey();
    json = settings.newJsonRewriter();
    avro = settings.newAvroRewriter();
    sealer = Sealer.beforeRouting(settings.serde());
    beside = new Outgoing(sealer, settings.serde(), forStreams);
    calls = new WrappedCalls(settings.serde(), sealer::meters);
    failures = new FieldFailures(settings.serde(), sealer::meters);
    sides = new ChangeEventSides(settings.fields().paths());
    keyGuard = new RecordKeyGuard(settings.fields());
  }

  <T> byte @Nullable [] write(
      Serializer<T> wrapped,
      @Nullable String topic,
      @Nullable Headers headers,
      @Nullable T data,
      boolean inProducer) {
    String name = Objects.requireNonNullElse(topic, "");
    RecordKey given = RecordKey.take(headers);
    // A secret field may be in a key that is hidden.
    boolean hidden = beside.requireHiddenKey(name, headers, inProducer);
    RecordKey key = hidden && given != null ? given.hidden() : given;
    RecordPerson person = new RecordPerson(sealer.people(), personField, name, headers, given);
    byte[] value =
        data == null ? null : writeValue(wrapped, topic, headers, key, person, data, inProducer);
    PersonalKey ofHeaders =
        headers != null && beside.hasNamed(headers)
            ? failures.<@Nullable PersonalKey>guard(name, person::key)
            : null;
    beside.sealHeaders(name, headers, given, ofHeaders, value != null, inProducer);
    return value;
  }

  private <T> byte @Nullable [] writeValue(
      Serializer<T> wrapped,
      @Nullable String topic,
      @Nullable Headers headers,
      @Nullable RecordKey key,
      RecordPerson person,
      T data,
      boolean inProducer) {
    String name = Objects.requireNonNullElse(topic, "");
    // A producer stores what it is given, whatever the topic is called.
    boolean join = !inProducer && JoinDigest.isWantedFor(name);
    if (!join && settings.serde().isPlain(name)) {
      return calls.serialize(wrapped, topic, headers, data, inProducer);
    }
    if (UnreadDeadLetters.isOne(headers, data)) {
      throw failures.of(Reason.MISCONFIGURED, name, UnreadDeadLetters.REFUSAL);
    }
    AvroRewriter records = avro != null && avro.isRecord(data) ? avro : null;
    if (records != null) {
      requireOwnSchema(wrapped, name);
    }
    T given =
        records == null || join
            ? data
            : failures.guard(name, () -> sealAvro(records, name, key, person, data));
    byte[] bytes = calls.serialize(wrapped, topic, headers, given, inProducer);
    if (bytes == null) {
      return null;
    }
    byte[] result =
        records != null
            ? bytes
            : failures.guard(name, () -> sealJson(bytes, name, key, person, join));
    return join ? JoinDigest.of(sealer, settings.serde(), name, result) : result;
  }

  @SuppressWarnings("ReferenceEquality") // It is about this very instance.
  private void requireOwnSchema(Serializer<?> wrapped, String topic) {
    if (!settings.tags().isEmpty() && wrapped != suitsTags) {
      Optional<String> objection = RegistrySchemas.objection(wrapped);
      if (objection.isPresent()) {
        throw failures.of(Reason.MISCONFIGURED, topic, objection.get());
      }
      suitsTags = wrapped;
    }
  }

  @SuppressWarnings("unchecked") // The copy is the same kind of record.
  private <T> T sealAvro(
      AvroRewriter records, String topic, @Nullable RecordKey key, RecordPerson person, T data) {
    checkKey(topic, key, action -> records.forEachNamed(data, action));
    PersonalKey under = null;
    if (beside.needsPerson(topic, key)) {
      person.owns(records, data);
      under = records.hasNamed(data) ? person.key() : null;
    }
    BiFunction<String, byte[], byte[]> seal = sealing(topic, key, under);
    FieldChange text = new FieldEncryption(codec, true, seal);
    FieldChange binary = new FieldEncryption(codec, false, seal);
    Object sealed =
        records.rewrite(
            data, (path, value) -> (value instanceof String ? text : binary).inMap(path, value));
    sides.check(topic, records.searchable(sealed), sealer.meters());
    return (T) sealed;
  }

  private byte[] sealJson(
      byte[] bytes, String topic, @Nullable RecordKey key, RecordPerson person, boolean join) {
    JsonText text = JsonText.in(bytes);
    if (!settings.tags().isEmpty()) {
      throw failures.of(Reason.BAD_FIELD, topic, FieldFailures.TAGS_NEED_AVRO);
    } else if (text == null) {
      throw failures.of(
          Reason.BAD_FIELD,
          topic,
          FieldFailures.NEITHER + " Check the value and what wrote it, or encrypt it whole.");
    }
    text.requireUtf8();
    if (join) {
      return json.canonical(text, codec);
    }
    Searchable plain = json.searchable(text);
    sides.check(topic, plain, sealer.meters());
    checkKey(topic, key, NamedValues.at(settings.fields().paths(), plain));
    PersonalKey under = null;
    if (beside.needsPerson(topic, key)) {
      person.owns(json, text);
      under = json.hasNamed(text) ? person.key() : null;
    }
    return json.rewrite(
        text, new FieldEncryption(codec, settings.fields().base64(), sealing(topic, key, under)));
  }

  private void checkKey(String topic, @Nullable RecordKey key, NamedValues fields) {
    if (key != null && !key.isHidden()) {
      Searchable forms =
          avro == null ? new ObjectSearch(key.forms()) : avro.searchable(key.forms());
      keyGuard.checkNames(topic, forms, "the record key", sealer.meters());
      keyGuard.checkValues(topic, forms, fields, sealer.meters());
    }
  }

  private BiFunction<String, byte[], byte[]> sealing(
      String topic, @Nullable RecordKey key, @Nullable PersonalKey person) {
    RollingSession session = sealer.unordered(topic, Sealer.NO_PARTITION);
    RecordKey bound = bindsKey ? key : null;
    return (path, plaintext) -> sealer.sealField(session, plaintext, bound, path, person);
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
