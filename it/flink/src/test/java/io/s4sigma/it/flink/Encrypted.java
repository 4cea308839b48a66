package io.s4sigma.it.flink;

import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.util.Map;
import java.util.UUID;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

@SuppressWarnings("serial")
public final class Encrypted {
  private Encrypted() {}

  /** A null value is a tombstone. */
  public record Event(String key, String value) {}

  public static final class Reader implements KafkaRecordDeserializationSchema<Event> {
    private final Map<String, String> settings;
    private transient Deserializer<String> keys;
    private transient Deserializer<String> values;

    public Reader(Map<String, String> settings) {
      this.settings = Map.copyOf(settings);
    }

    @Override
    public void open(DeserializationSchema.InitializationContext context) {
      keys = new S4KeyDeserializer<>(new StringDeserializer(), settings);
      values = new S4Deserializer<>(new StringDeserializer(), settings);
      // Flink closes no schema. This stops the keyring's reload thread after the job.
      String hook = UUID.randomUUID().toString();
      context.getUserCodeClassLoader().registerReleaseHookIfAbsent(hook, values::close);
      context.getUserCodeClassLoader().registerReleaseHookIfAbsent(hook + "k", keys::close);
    }

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Event> out)
        throws IOException {
      String topic = record.topic();
      String key;
      String value;
      try {
        key = keys.deserialize(topic, record.headers(), record.key());
        value = values.deserialize(topic, record.headers(), record.value());
      } catch (S4SerializationException e) {
        if (e.reason() == S4SerializationException.Reason.ERASED) {
          return; // Never as an event without a value, which is a tombstone.
        }
        // Flink's own message does not say which record it was.
        throw new IOException(topic + "-" + record.partition() + " at " + record.offset(), e);
      }
      out.collect(new Event(key, value));
    }

    @Override
    public TypeInformation<Event> getProducedType() {
      return TypeInformation.of(Event.class);
    }
  }

  public static final class Writer implements KafkaRecordSerializationSchema<Event> {
    private final String topic;
    private final Map<String, String> settings;
    private transient Serializer<String> keys;
    private transient Serializer<String> values;

    public Writer(String topic, Map<String, String> settings) {
      this.topic = topic;
      this.settings = Map.copyOf(settings);
    }

    @Override
    public void open(SerializationSchema.InitializationContext context, KafkaSinkContext sink) {
      keys = new S4KeySerializer<>(new StringSerializer(), settings);
      values = new S4Serializer<>(new StringSerializer(), settings);
      String hook = UUID.randomUUID().toString();
      context.getUserCodeClassLoader().registerReleaseHookIfAbsent(hook, values::close);
      context.getUserCodeClassLoader().registerReleaseHookIfAbsent(hook + "k", keys::close);
    }

    @Override
    public ProducerRecord<byte[], byte[]> serialize(Event event, KafkaSinkContext sink, Long time) {
      Headers headers = new RecordHeaders();
      byte[] key = keys.serialize(topic, headers, event.key());
      byte[] value = values.serialize(topic, headers, event.value());
      return new ProducerRecord<>(
          topic, null, time == null || time < 0 ? null : time, key, value, headers);
    }
  }
}
