package io.s4sigma.connect.internal.plugin;

import io.s4sigma.connect.internal.hiding.KeysAndHeaders;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.jspecify.annotations.Nullable;

/** Hides the bytes that the user's key converter writes, and opens those that it is to read. */
record KeyConversion(WrappedConverter converter, KeysAndHeaders stored, boolean showErrors)
    implements Conversion {
  @Override
  public SchemaAndValue write(
      String topic, @Nullable Headers headers, @Nullable Schema schema, @Nullable Object key) {
    return RecordErrors.guard(
        showErrors,
        () -> {
          byte[] bytes = converter.keyToBytes(topic, headers, schema, key, stored.meters());
          return new SchemaAndValue(null, stored.hideKey(topic, headers, bytes));
        });
  }

  @Override
  public SchemaAndValue read(String topic, @Nullable Headers headers, byte @Nullable [] key) {
    return RecordErrors.guard(
        showErrors,
        () ->
            converter.keyFromBytes(
                topic, headers, stored.openKey(topic, headers, key), stored.meters()));
  }
}
