package io.s4sigma.connect.internal.plugin;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.connect.internal.fields.FieldRewriter;
import io.s4sigma.connect.internal.fields.RepeatedFields;
import io.s4sigma.connect.internal.hiding.KeyRequirement;
import io.s4sigma.connect.internal.people.HeaderOwners;
import io.s4sigma.connect.internal.people.PersonFinder;
import io.s4sigma.connect.internal.settings.ConnectSettings;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.connect.internal.worker.Neighbours;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.core.records.SchemaPrefixGuard;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldEncryption;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts a value, whole or by field. Its sessions are unordered, so every record opens by itself:
 * the worker may retry, filter or drop a record after us.
 */
public final class Encryptor implements AutoCloseable {
  private final ConnectSettings settings;
  private final WrappedConverter converter;
  private final @Nullable FieldRewriter fields;
  private final FieldCodec codec = new FieldCodec();
  private final boolean base64;
  private final boolean showErrors;
  private final RepeatedFields repeats;
  private final Sealer sealer;
  private final PersonFinder people;

  /** The caller closes the converter. */
  Encryptor(ConnectSettings settings, ConnectSettings.Role role, WrappedConverter converter) {
    this.settings = settings;
    this.converter = converter;
    this.fields = settings.fields(settings.named());
    this.base64 = settings.named().base64();
    this.repeats = new RepeatedFields(settings.named());
    this.showErrors = settings.serde().showsErrors();
    if (settings.serde().clearSchemaPrefix()) {
      SchemaPrefixGuard.checkSettings(settings.converterSettings());
    }
    // Only a converter knows the final topic.
    this.sealer =
        PluginLoader.as(
            PluginLoader.class,
            () ->
                role == ConnectSettings.Role.VALUES
                    ? new Sealer(settings.serde())
                    : Sealer.beforeRouting(settings.serde()));
    this.people = new PersonFinder(settings.serde(), sealer);
  }

  /** Encrypts a value. On a plain topic a whole one becomes the bytes that would be encrypted. */
  public SchemaAndValue encrypt(
      String topic,
      int partition,
      @Nullable Headers headers,
      @Nullable Schema schema,
      @Nullable Object value,
      Supplier<@Nullable PersonalKey> person) {
    return RecordErrors.guard(
        showErrors,
        () -> {
          if (fields != null) {
            RollingSession session = sealer.unordered(topic, partition);
            return RecordErrors.countFields(
                topic,
                sealer.meters(),
                () -> fields.rewrite(schema, value, encryption(session, person)));
          } else if (value == null) {
            // Without its schema, whose default a converter could write in place of the null.
            return SchemaAndValue.NULL;
          }
          int headersBefore = sealer.countHeaders(headers);
          byte[] plaintext = converter.toBytes(topic, headers, schema, value, sealer.meters());
          if (settings.serde().isPlain(topic)) {
            return new SchemaAndValue(Schema.OPTIONAL_BYTES_SCHEMA, plaintext);
          }
          sealer.checkHeaders(topic, headers, headersBefore);
          RollingSession session = sealer.unordered(topic, partition);
          return new SchemaAndValue(
              Schema.OPTIONAL_BYTES_SCHEMA, sealer.seal(session, plaintext, null, person.get()));
        });
  }

  public PersonFinder people() {
    return people;
  }

  /** The record with its person on each header that a converter is going to seal. */
  public <R extends ConnectRecord<R>> R withOwnedHeaders(
      R record, Predicate<String> sealed, Supplier<@Nullable PersonalKey> person) {
    // A sink's converters come before us.
    if (!people.isSet() || !(record instanceof SourceRecord) || record.headers().isEmpty()) {
      return record;
    }
    return RecordErrors.guard(
        showErrors, () -> HeaderOwners.assign(record, sealed, person, sealer.meters()));
  }

  /** For a transform, whose headers are not those that a converter takes. */
  public void checkHeaders(String topic, ConnectRecord<?> record) {
    if (record.value() == null || !settings.serde().clearSchemaPrefix()) {
      return;
    }
    Headers headers = new RecordHeaders();
    record
        .headers()
        .forEach(
            header ->
                headers.add(header.key(), header.value() instanceof byte[] bytes ? bytes : null));
    RecordErrors.guard(
        showErrors,
        () -> {
          sealer.checkHeaders(topic, headers, sealer.countHeaders(headers));
          return SchemaAndValue.NULL;
        });
  }

  /** Refuses a record that shows a named field elsewhere. */
  public void checkRepeats(String topic, ConnectRecord<?> record, boolean keyIsHidden) {
    if (fields != null) {
      RecordErrors.guard(
          showErrors,
          () -> {
            repeats.check(topic, record, keyIsHidden, sealer.meters());
            return SchemaAndValue.NULL;
          });
    }
  }

  KeyRequirement keyRequirement(Neighbours neighbours) {
    return new KeyRequirement(sealer.recordKeys(), sealer.keys(), sealer.meters(), neighbours);
  }

  private FieldChange encryption(RollingSession session, Supplier<@Nullable PersonalKey> person) {
    return new FieldEncryption(
        codec,
        base64,
        (path, plaintext) -> sealer.sealField(session, plaintext, null, path, person.get()));
  }

  @Override
  public void close() {
    sealer.close();
  }
}
