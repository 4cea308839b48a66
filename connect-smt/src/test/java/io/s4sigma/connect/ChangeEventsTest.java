package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.refusal;
import static io.s4sigma.connect.Samples.EMAIL;
import static io.s4sigma.connect.Samples.emailEvents;
import static io.s4sigma.connect.Samples.envelope;
import static io.s4sigma.connect.Samples.filled;
import static io.s4sigma.connect.Samples.row;
import static io.s4sigma.connect.Samples.struct;
import static org.apache.avro.SchemaCompatibility.checkReaderWriterCompatibility;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.fields.encoding.Shape;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The schemas that one table's events get, where only some of them hold a sealed value. */
class ChangeEventsTest {
  static final String EMAILS = "s4.fields=before.email,after.email";

  /** Checks that Avro reads each value back, and that each schema can read the others. */
  static void assertRestored(List<SinkRecord> back, List<SinkRecord> plain, int schemas) {
    assertThat(back.stream().map(event -> Shape.of(Wire.AVRO.carry(event).value())).toList())
        .isEqualTo(plain.stream().map(event -> Shape.of(event.value())).toList());
    assertThat(back.stream().map(SinkRecord::valueSchema).distinct()).hasSize(schemas);
    var registered = back.stream().map(Wire.AVRO::avroSchema).distinct().toList();
    assertThat(registered).hasSize(schemas);
    for (var reader : registered) {
      for (var writer : registered) {
        assertThat(
                checkReaderWriterCompatibility(reader, writer).getResult().getIncompatibilities())
            .isEmpty();
      }
    }
  }

  private static List<SinkRecord> roundTrip(Wire wire, String fields, List<SinkRecord> events) {
    return roundTrip(wire, fields, events, "s4.fields.untyped=fail");
  }

  private static List<SinkRecord> roundTrip(
      Wire wire, String fields, List<SinkRecord> events, String untyped) {
    List<SinkRecord> sealed = events.stream().map(encrypt(fields)::apply).toList();
    assertThat(sealed.stream().map(SinkRecord::valueSchema).distinct()).hasSize(1);
    return sealed.stream().map(wire::carry).map(decrypt(fields, untyped)::apply).toList();
  }

  @ParameterizedTest
  @EnumSource
  void anEventHasTheDefaultOnBothSidesOrIfTheFieldIsNullOnNeither(Wire wire) {
    List<SinkRecord> back = roundTrip(wire, EMAILS, emailEvents());
    assertRestored(back, emailEvents(), 2);
    assertThat(back.subList(0, 3)).isEqualTo(emailEvents().subList(0, 3));
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = "shop.Value")
  void aTableHasTwoSchemasHoweverManyOfItsColumnsHaveDefaults(String name) {
    Schema age = SchemaBuilder.int32().optional().defaultValue(18).build();
    Schema level = SchemaBuilder.int32().defaultValue(1).build();
    Schema envelope = envelope(struct(name, "email", EMAIL, "age", age, "level", level));
    List<List<Object>> rows = new ArrayList<>();
    for (int set = 0; set < 4; set++) {
      rows.add(row((set & 1) == 0 ? null : "a@b", (set & 2) == 0 ? null : 40, 7));
    }
    List<SinkRecord> events = new ArrayList<>();
    for (List<Object> one : rows) {
      events.add(filled(envelope, null, one));
      events.add(filled(envelope, one, null));
      rows.forEach(other -> events.add(filled(envelope, one, other)));
    }
    String fields = EMAILS + ",before.age,after.age,before.level,after.level";
    assertRestored(roundTrip(Wire.JSON, fields, events), events, 2);
  }

  @Test
  void aMissingSideTakesItsTypeFromTheOther() {
    Schema envelope = envelope(struct("Value", "n", SchemaBuilder.int32().defaultValue(1).build()));
    List<SinkRecord> events =
        List.of(
            filled(envelope, null, row(2)),
            filled(envelope, row(2), row(3)),
            filled(envelope, row(3), null));
    assertThat(roundTrip(Wire.JSON, "s4.fields=before,after", events)).isEqualTo(events);
    for (Wire wire : Wire.values()) {
      assertThat(roundTrip(wire, "s4.fields=before.n,after.n", events, LostTypesTest.ALLOW))
          .isEqualTo(events);
    }
  }

  @Test
  void aDefaultInAPlainUseOfTheStructIsNeverTakenForTheValue() {
    Schema user = struct("User", "email", EMAIL).build();
    Schema schema = struct("Order", "seller", user, "buyer", user).build();
    List<SinkRecord> orders =
        List.of(
            filled(schema, row("a@b"), row("c@d")), filled(schema, row("a@b"), row((Object) null)));
    List<SinkRecord> back = roundTrip(Wire.JSON, "s4.fields=buyer.email", orders);
    assertRestored(back, orders, 2);
    assertThat(((Struct) back.get(1).value()).getStruct("buyer").get("email")).isNull();
  }

  @Test
  void aDefaultThatAPlainUseShowsComesBackBesideANullField() {
    Schema user = struct("User", "email", EMAIL, "note", Schema.OPTIONAL_STRING_SCHEMA).build();
    Schema schema = struct("Order", "seller", user, "buyer", user).build();
    List<SinkRecord> plain = List.of(filled(schema, row("a@b", null), row("c@d", null)));
    assertThat(roundTrip(Wire.JSON, "s4.fields=buyer.email,buyer.note", plain)).isEqualTo(plain);
  }

  @Test
  void aRequiredValueThatWasRemovedIsNotReplacedByTheOtherSidesDefault() {
    Schema email = SchemaBuilder.string().defaultValue("none").build();
    SinkRecord sealed =
        encrypt(EMAILS).apply(filled(envelope(struct("Value", "email", email)), null, row("a@b")));
    Schema stored = sealed.valueSchema().field("after").schema().field("email").schema();
    Schema lenient =
        SchemaBuilder.string().parameters(stored.parameters()).defaultValue("").build();
    Object after = ((Struct) sealed.value()).getStruct("after").get("email");
    SinkRecord damaged =
        filled(envelope(struct("Value", "email", lenient)), row((Object) null), row(after));
    assertThat(refusal(() -> decrypt(EMAILS).apply(damaged)))
        .contains("before.email", "not optional");
  }

  @Test
  void acceptedPlaintextKeepsItsSchema() {
    assertThat(emailEvents().stream().map(decrypt(EMAILS, "s4.plaintext=accept")::apply))
        .isEqualTo(emailEvents());
  }

  @Test
  void eventsOfOneKindGetTheVerySameSchemaObject() {
    List<SinkRecord> twice = new ArrayList<>(emailEvents());
    twice.addAll(emailEvents());
    List<SinkRecord> back = roundTrip(Wire.JSON, EMAILS, twice);
    for (int i = 0, half = twice.size() / 2; i < half; i++) {
      assertThat(back.get(half + i).valueSchema()).isSameAs(back.get(i).valueSchema());
    }
  }
}
