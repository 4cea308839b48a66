package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.record;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.fields.encoding.RandomData;
import io.s4sigma.fields.encoding.Shape;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FieldRoundTripTest {
  private static final String FIELDS = "s4.fields=outer.`in.ner`";
  private final Transformation<SinkRecord> encrypt = encrypt(FIELDS);
  private final Transformation<SinkRecord> decrypt = decrypt(FIELDS);

  /** The named field and a random sibling, in a struct inside up to two arrays. */
  private static Schema around(Schema field, RandomData data, int arrays) {
    Schema outer =
        data.describe(SchemaBuilder.struct())
            .field("sibling", data.schema(1))
            .field("in.ner", field)
            .build();
    for (int i = 0; i < arrays; i++) {
      outer = data.describe(SchemaBuilder.array(outer)).build();
    }
    return data.describe(SchemaBuilder.struct()).field("outer", outer).build();
  }

  @Property(seed = "1", tries = 1000)
  void anyValueComesBackAndItsSchemaWithAllThatASealedValueCarries(@ForAll Random random) {
    RandomData data = new RandomData(random);
    Schema schema = around(data.schema(3), data, random.nextInt(3));
    Object value = data.present(schema);
    Object before = Shape.of(value);

    SinkRecord sealed = encrypt.apply(record(schema, value));
    SinkRecord back = decrypt.apply(sealed);

    assertThat(Shape.of(back.value())).isEqualTo(before).isEqualTo(Shape.of(value));
    assertThat(Shape.ofSchema(back.valueSchema(), false)).isEqualTo(Shape.ofSchema(schema, false));
    if (holdsASealedField(((Struct) sealed.value()).get("outer"))) {
      assertThat(Shape.ofSchema(back.valueSchema())).isEqualTo(Shape.ofSchema(schema));
      assertThat(Shape.of(sealed.value())).isNotEqualTo(before);
    }
  }

  private static boolean holdsASealedField(Object outer) {
    return outer instanceof List<?> list
        ? list.stream().anyMatch(FieldRoundTripTest::holdsASealedField)
        : outer instanceof Struct struct && struct.get("in.ner") != null;
  }

  @Property(seed = "2", tries = 500)
  void anySchemalessValueComesBack(@ForAll Random random) {
    Object field = new RandomData(random).schemaless(3);
    Object value = Map.of("outer", List.of(Collections.singletonMap("in.ner", field)));
    SinkRecord back = decrypt.apply(encrypt.apply(record(null, value)));
    assertThat(Shape.of(back.value())).isEqualTo(Shape.of(value));
    assertThat(back.valueSchema()).isNull();
  }

  @Property(seed = "3", tries = 300)
  void anyFieldSurvivesJsonConverterInBothEncodings(@ForAll Random random, @ForAll boolean bytes) {
    RandomData data = new RandomData(random);
    Schema field = data.schema(3);
    Schema schema = SchemaBuilder.struct().field("f", field).build();
    Struct value = new Struct(schema).put("f", data.present(field));
    SinkRecord sealed =
        encrypt("s4.fields=f", "s4.fields.encoding=" + (bytes ? "bytes" : "base64"))
            .apply(record(schema, value));
    assertThat(((Struct) sealed.value()).get("f"))
        .isInstanceOf(bytes ? byte[].class : String.class);

    SinkRecord back = decrypt("s4.fields=f").apply(throughJson(sealed, true));
    assertThat(Shape.of(back.value())).isEqualTo(Shape.of(value));
    assertThat(Shape.ofSchema(back.valueSchema())).isEqualTo(Shape.ofSchema(schema));
  }

  @ParameterizedTest
  @ValueSource(strings = {"base64", "bytes"})
  void whereTheSchemaIsLostOnTheWayAStructComesBackAsAMap(String encoding) {
    Schema card = SchemaBuilder.struct().field("limit", Decimal.schema(2)).build();
    Schema schema = SchemaBuilder.struct().field("card", card).build();
    BigDecimal limit = new BigDecimal("12.50");
    Struct value = new Struct(schema).put("card", new Struct(card).put("limit", limit));
    SinkRecord sealed =
        encrypt("s4.fields=card", "s4.fields.encoding=" + encoding).apply(record(schema, value));
    assertThat(decrypt("s4.fields=card").apply(throughJson(sealed, false)).value())
        .isEqualTo(Map.of("card", Map.of("limit", limit)));
  }

  @Test
  void whereASchemaIsGainedOnTheWayAScalarGetsItsOwn() {
    Object sealed =
        ((Map<?, ?>) encrypt("s4.fields=n").apply(record(null, Map.of("n", 5L))).value()).get("n");
    Schema row = SchemaBuilder.struct().field("n", Schema.OPTIONAL_STRING_SCHEMA).build();
    SinkRecord back =
        decrypt("s4.fields=n", LostTypesTest.ALLOW)
            .apply(record(row, new Struct(row).put("n", sealed)));
    assertThat(back.valueSchema().field("n").schema()).isEqualTo(Schema.OPTIONAL_INT64_SCHEMA);
    assertThat(((Struct) back.value()).get("n")).isEqualTo(5L);
  }

  private static SinkRecord throughJson(SinkRecord record, boolean schemas) {
    JsonConverter json = new JsonConverter();
    json.configure(Map.of("schemas.enable", schemas), false);
    SchemaAndValue read =
        json.toConnectData(
            TOPIC, json.fromConnectData(TOPIC, record.valueSchema(), record.value()));
    return record(read.schema(), read.value());
  }
}
