package io.s4sigma.connect.internal.plugin;

import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.jspecify.annotations.Nullable;

/** What S4Converter does, for record keys or for values. */
public interface Conversion {
  /** The bytes to store, which may be null. */
  SchemaAndValue write(
      String topic, @Nullable Headers headers, @Nullable Schema schema, @Nullable Object data);

  SchemaAndValue read(String topic, @Nullable Headers headers, byte @Nullable [] stored);
}
