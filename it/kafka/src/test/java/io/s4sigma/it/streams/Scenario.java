package io.s4sigma.it.streams;

import static java.time.Duration.ofMillis;

import java.util.regex.Pattern;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.Joined;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.SlidingWindows;
import org.apache.kafka.streams.kstream.Suppressed;
import org.apache.kafka.streams.kstream.TableJoined;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.KeyValueStore;

/** One topology for each way in which Streams stores or forwards a value. */
enum Scenario {
  AGGREGATE,
  REGROUPED_REDUCE,
  TABLE_AGGREGATE,
  COGROUP,
  HOPPING_WINDOWS,
  SLIDING_WINDOWS,
  SESSION_WINDOWS,
  EMIT_ON_WINDOW_CLOSE,
  SUPPRESSED_WINDOWS,
  SUPPRESSED_TABLE,
  STREAM_JOIN,
  STREAM_OUTER_JOIN,
  STREAM_SELF_JOIN,
  STREAM_TABLE_JOIN,
  BUFFERED_VERSIONED_JOIN,
  TABLE_OUTER_JOIN,
  FOREIGN_KEY_JOIN,
  NAMED_FOREIGN_KEY_LEFT_JOIN,
  CHAINED_FOREIGN_KEY_JOINS,
  VERSIONED_FOREIGN_KEY_JOIN,
  GLOBAL_TABLE_JOIN,
  REPARTITION_TO_TABLE,
  SHARED_REPARTITION;

  private static final TimeWindows TUMBLING =
      TimeWindows.ofSizeAndGrace(ofMillis(100), ofMillis(20));
  private static final JoinWindows NEAR =
      JoinWindows.ofTimeDifferenceAndGrace(ofMillis(60), ofMillis(20));

  void build(Parts p) {
    switch (this) {
      case AGGREGATE ->
          p.out(p.groups().aggregate(() -> "", (key, value, all) -> all + value, p.store()));
      case REGROUPED_REDUCE ->
          p.out(
              p.stream("left")
                  .filter((key, value) -> value != null)
                  .groupBy((key, value) -> Parts.reference(value), p.grouped())
                  .reduce(Parts::pair));
      case TABLE_AGGREGATE ->
          p.out(
              p.table("left")
                  .groupBy(
                      (key, value) -> KeyValue.pair(Parts.reference(value), value), p.grouped())
                  .aggregate(
                      () -> "",
                      (key, value, all) -> sorted(all + " " + value),
                      (key, value, all) -> sorted(all.replace(value, "")),
                      p.store()));
      case COGROUP ->
          p.out(
              p.groups()
                  .<String>cogroup((key, value, all) -> all + value)
                  .cogroup(
                      p.stream("right").groupByKey(p.grouped()), (key, value, all) -> value + all)
                  .aggregate(() -> "", p.store()));
      case HOPPING_WINDOWS ->
          p.out(p.groups().windowedBy(TUMBLING.advanceBy(ofMillis(50))).reduce(Parts::pair));
      case SLIDING_WINDOWS ->
          p.out(
              p.groups()
                  .windowedBy(SlidingWindows.ofTimeDifferenceAndGrace(ofMillis(100), ofMillis(20)))
                  .reduce(Parts::pair));
      case SESSION_WINDOWS ->
          p.out(
              p.groups()
                  .windowedBy(SessionWindows.ofInactivityGapAndGrace(ofMillis(80), ofMillis(20)))
                  .reduce(Parts::pair));
      case EMIT_ON_WINDOW_CLOSE ->
          p.out(
              p.groups()
                  .windowedBy(TUMBLING)
                  .emitStrategy(EmitStrategy.onWindowClose())
                  .reduce(Parts::pair));
      case SUPPRESSED_WINDOWS ->
          p.out(
              p.groups()
                  .windowedBy(TUMBLING)
                  .reduce(Parts::pair)
                  .suppress(Suppressed.untilWindowCloses(Suppressed.BufferConfig.unbounded())));
      case SUPPRESSED_TABLE ->
          // The aggregation makes the buffer keep old values too.
          p.out(
              p.table("left")
                  .suppress(
                      Suppressed.untilTimeLimit(
                          ofMillis(70), Suppressed.BufferConfig.maxRecords(3)))
                  .groupBy((key, value) -> KeyValue.pair("all", value), p.grouped())
                  .reduce(Parts::pair, (all, value) -> all.replace(value, "")));
      case STREAM_JOIN ->
          p.out(p.stream("left").join(p.stream("right"), Parts::pair, NEAR, p.joined()));
      case STREAM_OUTER_JOIN ->
          p.out(p.stream("left").outerJoin(p.stream("right"), Parts::pair, NEAR, p.joined()));
      case STREAM_SELF_JOIN -> {
        KStream<String, String> left = p.stream("left");
        p.out(left.join(left, Parts::pair, NEAR, p.joined()));
      }
      case STREAM_TABLE_JOIN -> p.out(p.stream("left").leftJoin(p.table("right"), Parts::pair));
      case BUFFERED_VERSIONED_JOIN ->
          p.out(
              p.stream("left")
                  .join(
                      p.versionedTable("right"),
                      Parts::pair,
                      Joined.with(p.keys, p.values, p.values, p.name, ofMillis(50))));
      case TABLE_OUTER_JOIN ->
          p.out(p.table("left").outerJoin(p.table("right"), Parts::pair, p.store()));
      case FOREIGN_KEY_JOIN ->
          p.out(p.table("left").join(p.table("right"), Parts::reference, Parts::pair));
      case NAMED_FOREIGN_KEY_LEFT_JOIN ->
          p.out(
              p.table("left")
                  .leftJoin(
                      p.table("right"),
                      Parts::reference,
                      Parts::pair,
                      TableJoined.as(p.name),
                      p.store()));
      case CHAINED_FOREIGN_KEY_JOINS -> {
        KTable<String, String> right = p.table("right");
        p.out(
            p.table("left")
                .join(right, Parts::reference, Parts::pair, p.store())
                .join(right, Parts::reference, Parts::pair));
      }
      case VERSIONED_FOREIGN_KEY_JOIN ->
          p.out(
              p.versionedTable("left")
                  .join(p.versionedTable("right"), Parts::reference, Parts::pair));
      case GLOBAL_TABLE_JOIN ->
          p.out(
              p.stream("left")
                  .filter((key, value) -> value != null)
                  .join(
                      p.builder.globalTable(p.name + "-right", p.consumed()),
                      (key, value) -> Parts.reference(value),
                      Parts::pair));
      case REPARTITION_TO_TABLE ->
          p.out(
              p.stream("left")
                  .selectKey((key, value) -> "to-" + key)
                  .repartition(Repartitioned.with(p.keys, p.values))
                  .toTable(
                      Materialized.<String, String, KeyValueStore<Bytes, byte[]>>as(p.name)
                          .withKeySerde(p.keys)
                          .withValueSerde(p.values)));
      case SHARED_REPARTITION -> {
        KStream<String, String> moved = p.stream("left").selectKey((key, value) -> "to-" + key);
        p.out(moved.groupByKey(p.grouped()).reduce(Parts::pair));
        p.out(moved.groupByKey(p.grouped()).windowedBy(TUMBLING).reduce(Parts::pair));
      }
    }
  }

  private static String sorted(String words) {
    return String.join(
        " ",
        Pattern.compile(" ")
            .splitAsStream(words)
            .filter(word -> !word.isEmpty())
            .sorted()
            .toList());
  }
}
