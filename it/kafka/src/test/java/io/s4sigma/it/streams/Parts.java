package io.s4sigma.it.streams;

import java.time.Duration;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.StreamJoined;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.Stores;

/** What a {@link Scenario} is built from: two inputs, an output, and the same serdes throughout. */
final class Parts {
  final StreamsBuilder builder;
  final String name;

  /** Null where the default value serde is meant. */
  final Serde<String> values;

  /** Null where the default key serde is meant. */
  final Serde<String> keys;

  Parts(StreamsBuilder builder, String name, Serde<String> values) {
    this(builder, name, Serdes.String(), values);
  }

  Parts(StreamsBuilder builder, String name, Serde<String> keys, Serde<String> values) {
    this.keys = keys;
    this.builder = builder;
    this.name = name;
    this.values = values;
  }

  /** The key that a value refers to: its last two characters. */
  static String reference(String value) {
    return value.substring(value.length() - 2);
  }

  static String pair(String first, String second) {
    return first + "+" + second;
  }

  Consumed<String, String> consumed() {
    return Consumed.with(keys, values);
  }

  Grouped<String, String> grouped() {
    return Grouped.with(keys, values);
  }

  <S extends StateStore> Materialized<String, String, S> store() {
    return Materialized.with(keys, values);
  }

  StreamJoined<String, String, String> joined() {
    return StreamJoined.with(keys, values, values);
  }

  KStream<String, String> stream(String side) {
    return builder.stream(name + "-" + side, consumed());
  }

  KGroupedStream<String, String> groups() {
    return stream("left").groupByKey(grouped());
  }

  KTable<String, String> table(String side) {
    return builder.table(name + "-" + side, consumed());
  }

  KTable<String, String> versionedTable(String side) {
    return builder.table(
        name + "-" + side,
        consumed(),
        Materialized.<String, String>as(
                Stores.persistentVersionedKeyValueStore(name + "-" + side, Duration.ofDays(1)))
            .withValueSerde(values));
  }

  void out(KStream<?, String> results) {
    results
        .selectKey((key, value) -> key.toString())
        .to(name + "-out", Produced.with(keys, values));
  }

  void out(KTable<?, String> results) {
    out(results.toStream());
  }
}
