package io.s4sigma.connect.internal.plugin;

import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/** What the plugins need of a record, beside its value. */
public final class ConnectRecords {
  private ConnectRecords() {}

  /** A source connector may leave the topic for a router to fill in. */
  public static String topic(@Nullable String topic) {
    return topic == null ? "" : topic;
  }

  /** The topic that a sink read the record from, whatever a router before us has made of that. */
  public static String storedTopic(ConnectRecord<?> record) {
    return topic(record instanceof SinkRecord read ? read.originalTopic() : record.topic());
  }

  /** A copy of the record with another value. */
  public static <R extends ConnectRecord<R>> R withValue(R record, SchemaAndValue value) {
    return record.newRecord(
        record.topic(),
        record.kafkaPartition(),
        record.keySchema(),
        record.key(),
        value.schema(),
        value.value(),
        record.timestamp());
  }
}
