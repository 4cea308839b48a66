package io.s4sigma.connect;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.storage.HeaderConverter;
import org.apache.kafka.connect.storage.SimpleHeaderConverter;
import org.apache.kafka.connect.storage.StringConverter;
import org.apache.kafka.connect.transforms.Transformation;

/**
 * A connector's converters and transforms, set up and called in the order in which a worker does.
 */
final class Connector implements AutoCloseable {
  private final AbstractConfig config;
  private final Converter keys;
  private final Converter values;
  private final HeaderConverter headers;
  private final List<Transformation<?>> transforms = new ArrayList<>();

  /**
   * Takes texts of lines, of which a later one overrides an earlier. Predicates let all through.
   */
  Connector(String... texts) {
    Map<String, String> all = new HashMap<>();
    String.join("\n", texts)
        .lines()
        .filter(line -> !line.isBlank())
        .map(line -> line.split("=", 2))
        .forEach(line -> all.put(line[0], line[1]));
    config = new AbstractConfig(Task.CONNECTOR, all, false);
    keys = make("key.converter", Converter.class, StringConverter.class);
    keys.configure(config.originalsWithPrefix("key.converter."), true);
    values = make("value.converter", Converter.class, StringConverter.class);
    values.configure(config.originalsWithPrefix("value.converter."), false);
    headers = make("header.converter", HeaderConverter.class, SimpleHeaderConverter.class);
    headers.configure(config.originalsWithPrefix("header.converter."));
    for (String name : all.getOrDefault("transforms", "").split(",", -1)) {
      if (!name.isEmpty()) {
        Transformation<?> made = make("transforms." + name + ".type", Transformation.class, null);
        made.configure(config.originalsWithPrefix("transforms." + name + "."));
        transforms.add(made);
      }
    }
  }

  private <T> T make(String setting, Class<T> kind, Class<? extends T> otherwise) {
    try {
      Class<?> type =
          config.originals().get(setting) instanceof String name ? Class.forName(name) : otherwise;
      return kind.cast(type.getConstructor().newInstance());
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(setting, e);
    }
  }

  ProducerRecord<byte[], byte[]> write(SourceRecord given) {
    SourceRecord record = transformed(given);
    String topic = record.topic();
    Headers stored = new RecordHeaders();
    for (var header : record.headers()) {
      stored.add(
          header.key(),
          headers.fromConnectHeader(topic, header.key(), header.schema(), header.value()));
    }
    byte[] key = keys.fromConnectData(topic, stored, record.keySchema(), record.key());
    byte[] value = values.fromConnectData(topic, stored, record.valueSchema(), record.value());
    return new ProducerRecord<>(topic, null, key, value, stored);
  }

  SinkRecord read(ProducerRecord<byte[], byte[]> stored) {
    String topic = stored.topic();
    SchemaAndValue key = keys.toConnectData(topic, stored.headers(), stored.key());
    SchemaAndValue value = values.toConnectData(topic, stored.headers(), stored.value());
    SinkRecord record =
        new SinkRecord(topic, 0, key.schema(), key.value(), value.schema(), value.value(), 7);
    for (var header : stored.headers()) {
      record
          .headers()
          .add(header.key(), headers.toConnectHeader(topic, header.key(), header.value()));
    }
    return transformed(record);
  }

  @SuppressWarnings("unchecked") // A worker's chain is as unchecked.
  private <R extends ConnectRecord<R>> R transformed(R given) {
    R record = given;
    for (Transformation<?> transform : transforms) {
      record = ((Transformation<R>) transform).apply(record);
      if (record == null) {
        break;
      }
    }
    return record;
  }

  @Override
  public void close() {
    try {
      keys.close();
      values.close();
      headers.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    transforms.forEach(Transformation::close);
  }
}
