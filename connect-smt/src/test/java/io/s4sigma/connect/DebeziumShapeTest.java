package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Samples.EMAIL;
import static io.s4sigma.connect.Samples.filled;
import static io.s4sigma.connect.Samples.row;
import static io.s4sigma.connect.Samples.struct;
import static org.apache.kafka.connect.data.Schema.INT32_SCHEMA;
import static org.apache.kafka.connect.data.Schema.OPTIONAL_INT64_SCHEMA;
import static org.apache.kafka.connect.data.Schema.STRING_SCHEMA;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.fields.encoding.Shape;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A table's life in envelopes that are built as Debezium's are. */
class DebeziumShapeTest {
  private static final String ALL = bothSides("email", "born", "pay", "home", "level");
  private static final Schema ENVELOPE = envelope();
  private static final List<Object> FULL =
      row(1, "a@b", 9000, new BigDecimal("12.50"), row(1.5, 2.5), row(3.5, 4.5), 7);
  private static final List<Object> SPARSE = row(1, "c@d", null, null, null, row(3.5, 4.5), 8);

  /** A snapshot's read, an insert, two updates and two deletes. */
  private static final List<SinkRecord> EVENTS =
      List.of(
          event(null, FULL, "r"),
          event(null, SPARSE, "c"),
          event(FULL, SPARSE, "u"),
          event(FULL, FULL, "u"),
          event(SPARSE, null, "d"),
          event(FULL, null, "d"));

  private static Schema envelope() {
    Schema point =
        struct("io.debezium.data.geometry.Point", "x", Schema.FLOAT64_SCHEMA)
            .field("y", Schema.FLOAT64_SCHEMA)
            .version(1)
            .optional()
            .build();
    Schema value =
        struct("shop.customers.Value", "id", INT32_SCHEMA, "email", EMAIL)
            .field("born", SchemaBuilder.int32().name("io.debezium.time.Date").optional().build())
            .field(
                "pay",
                Decimal.builder(2).parameter("connect.decimal.precision", "9").optional().build())
            .field("home", point)
            .field("shop", point)
            .field("level", SchemaBuilder.int32().defaultValue(1).build())
            .optional()
            .build();
    Schema snapshot =
        SchemaBuilder.string()
            .name("io.debezium.data.Enum")
            .parameter("allowed", "true,last,false")
            .optional()
            .defaultValue("false")
            .build();
    Schema source =
        struct("io.debezium.connector.mysql.Source", "db", STRING_SCHEMA, "snapshot", snapshot)
            .build();
    return struct("shop.customers.Envelope", "before", value, "after", value, "source", source)
        .field("op", STRING_SCHEMA)
        .field("ts_ms", OPTIONAL_INT64_SCHEMA)
        .version(2)
        .build();
  }

  private static SinkRecord event(List<Object> before, List<Object> after, String op) {
    return filled(ENVELOPE, before, after, row("shop", "" + op.equals("r")), op, 5L);
  }

  private static String bothSides(String... columns) {
    List<String> paths =
        Stream.of(columns).map(name -> "before." + name + ",after." + name).toList();
    return "s4.fields=" + String.join(",", paths);
  }

  private static List<SinkRecord> stored(Wire wire, List<SinkRecord> events) {
    return events.stream().map(encrypt(ALL)::apply).map(wire::carry).toList();
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON", "AVRO"})
  void aTableHasOneSchemaOnItsTopicAndTwoAfterDecrypting(Wire wire) {
    List<SinkRecord> stored = stored(wire, EVENTS);
    assertThat(stored.stream().map(SinkRecord::valueSchema).distinct()).hasSize(1);
    List<SinkRecord> back = stored.stream().map(decrypt(ALL)::apply).toList();
    ChangeEventsTest.assertRestored(back, EVENTS, 2);
    assertThat(back.get(0).valueSchema()).isEqualTo(wire.carry(EVENTS.get(0)).valueSchema());
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON", "AVRO"})
  void aSinkMayDecryptSomeOfTheFieldsAndAnotherTheRest(Wire wire) {
    String rest = bothSides("born", "pay", "level") + ",before.email,before.home";
    assertThat(Plugins.refusal(() -> stored(wire, EVENTS).forEach(decrypt(rest)::apply)))
        .contains("misconfigured", "'after.", "s4.fields.sealed");
    List<SinkRecord> partly =
        stored(wire, EVENTS).stream()
            .map(decrypt("s4.fields=after.email,after.home", "s4.fields.sealed=*")::apply)
            .toList();
    ChangeEventsTest.assertRestored(partly, partly, 2);
    assertThat(partly.stream().map(wire::carry).map(decrypt(rest)::apply))
        .extracting(event -> Shape.of(Wire.AVRO.carry(event).value()))
        .isEqualTo(EVENTS.stream().map(event -> Shape.of(event.value())).toList());
  }

  @Test
  void anEventWithNeitherSideHasNoDefaultsAndATombstoneStaysOne() {
    List<SinkRecord> events = List.of(EVENTS.get(0), EVENTS.get(1), event(null, null, "t"));
    ChangeEventsTest.assertRestored(
        stored(Wire.AVRO, events).stream().map(decrypt(ALL)::apply).toList(), events, 3);
    for (SinkRecord tombstone : List.of(record(null, null), record(ENVELOPE, null))) {
      assertThat(decrypt(ALL).apply(encrypt(ALL).apply(tombstone)).value()).isNull();
    }
  }
}
