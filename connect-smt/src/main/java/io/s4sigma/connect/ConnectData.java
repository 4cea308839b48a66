package io.s4sigma.connect;

import java.nio.ByteBuffer;
import java.util.Date;
import java.util.List;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** The rules of Connect's data model. Errors name a value's class and never its content. */
@SuppressWarnings("JavaUtilDate") // Connect's dates, times and timestamps are java.util.Date.
final class ConnectData {
  private ConnectData() {}

  /** Whether a struct is valid with nothing put into a field of this schema. */
  static boolean mayBeUnset(Schema schema) {
    return schema.isOptional() || schema.defaultValue() != null;
  }

  static boolean isBytes(Object value) {
    return value instanceof byte[] || value instanceof ByteBuffer;
  }

  /** The content of a value for which {@link #isBytes} holds. A buffer keeps its position. */
  static byte[] bytes(Object value) {
    if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.remaining()];
      buffer.duplicate().get(bytes);
      return bytes;
    }
    return (byte[]) value;
  }

  /** A source connector may leave the topic for a router to fill in. */
  static String topic(@Nullable String topic) {
    return topic == null ? "" : topic;
  }

  /** A copy of the record with another value. */
  static <R extends ConnectRecord<R>> R withValue(R record, SchemaAndValue value) {
    return record.newRecord(
        record.topic(),
        record.kafkaPartition(),
        record.keySchema(),
        record.key(),
        value.schema(),
        value.value(),
        record.timestamp());
  }

  static long millis(Date date) {
    return date.getTime();
  }

  static Date date(long millis) {
    return new Date(millis);
  }

  /**
   * Checks that copying the schema's fields out of the value would lose none. The two schemas need
   * not be equal: that of a default value never is.
   */
  static Struct asStruct(Schema schema, Object value) {
    if (!(value instanceof Struct struct)) {
      throw mismatch(schema, value);
    }
    if (struct.schema() != schema && !names(struct.schema()).equals(names(schema))) {
      throw new DataException(
          "A struct does not have the fields of its schema. Check the connector and the transforms"
              + " before this one.");
    }
    return struct;
  }

  private static List<String> names(Schema schema) {
    return schema.fields().stream().map(Field::name).toList();
  }

  static DataException mismatch(Schema schema, Object value) {
    return new DataException(
        "The schema says "
            + Kind.of(schema)
            + " but the value is a "
            + value.getClass().getTypeName()
            + ". Check the connector and the transforms before this one.");
  }

  static DataException requiredIsNull() {
    return new DataException("A value is null, but its schema is not optional.");
  }
}
