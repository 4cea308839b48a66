package io.s4sigma.connect;

import io.s4sigma.kafka.internal.Lane;
import io.s4sigma.kafka.internal.SchemaPrefixGuard;
import io.s4sigma.kafka.internal.Sealer;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts a value, whole or by field. Its lanes are unordered, so every record has a window: the
 * worker may retry, filter or drop a record after us.
 */
final class Encryptor implements AutoCloseable {
  private final ConnectSettings settings;
  private final WrappedConverter converter;
  private final @Nullable FieldRewriter fields;
  private final FieldCodec codec = new FieldCodec();
  private final boolean showErrors;
  private final Sealer sealer;

  /** The caller closes the converter. */
  Encryptor(ConnectSettings settings, WrappedConverter converter) {
    this.settings = settings;
    this.converter = converter;
    this.fields = settings.fields();
    this.showErrors = settings.serde().showsErrors();
    if (settings.serde().clearSchemaPrefix()) {
      SchemaPrefixGuard.checkSettings(settings.converterSettings());
    }
    this.sealer = Plugin.as(Plugin.class, () -> new Sealer(settings.serde()));
  }

  SchemaAndValue encrypt(
      String topic,
      int partition,
      @Nullable Headers headers,
      @Nullable Schema schema,
      @Nullable Object value) {
    return RecordErrors.guard(
        showErrors,
        () -> {
          Lane lane = sealer.unordered(topic, partition);
          if (fields != null) {
            return fields.rewrite(schema, value, encryption(lane));
          } else if (value == null) {
            // Without its schema, whose default a converter could write in place of the null.
            return SchemaAndValue.NULL;
          }
          int headersBefore = sealer.countHeaders(headers);
          byte[] plaintext = converter.toBytes(topic, headers, schema, value, sealer.meters());
          sealer.checkHeaders(topic, headers, headersBefore);
          return new SchemaAndValue(
              Schema.OPTIONAL_BYTES_SCHEMA, sealer.seal(lane, plaintext, null));
        });
  }

  /** For a transform, whose headers are not those that a converter takes. */
  void checkHeaders(String topic, ConnectRecord<?> record) {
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

  private FieldChange encryption(Lane lane) {
    return new FieldEncryption(
        codec, settings.base64(), (path, plaintext) -> sealer.sealField(lane, plaintext, path));
  }

  @Override
  public void close() {
    sealer.close();
  }
}
