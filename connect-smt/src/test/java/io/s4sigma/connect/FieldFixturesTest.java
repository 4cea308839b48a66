package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.WITH_DICTIONARY;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Samples.ADDRESS;
import static io.s4sigma.connect.Samples.filled;
import static io.s4sigma.connect.Samples.row;
import static io.s4sigma.connect.Samples.struct;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.encoding.Shape;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What each release wrote must open in every later one. Never change a committed fixture: add a
 * file for a new version of the encoding.
 */
@SuppressWarnings("JavaUtilDate")
class FieldFixturesTest {
  static final String FIELDS = "s4.fields=all, items.`card.no`, none";

  private static final Schema ALL =
      SchemaBuilder.struct()
          .name("every.Type")
          .version(3)
          .doc("One of each")
          .parameter("z", "1")
          .parameter("a", "2")
          .field("int8", Schema.INT8_SCHEMA)
          .field("int16", Schema.INT16_SCHEMA)
          .field("int32", SchemaBuilder.int32().defaultValue(-7).build())
          .field("int64", Schema.INT64_SCHEMA)
          .field("float32", Schema.FLOAT32_SCHEMA)
          .field("float64", Schema.FLOAT64_SCHEMA)
          .field("boolean", Schema.BOOLEAN_SCHEMA)
          .field("string", Schema.OPTIONAL_STRING_SCHEMA)
          .field("bytes", Schema.BYTES_SCHEMA)
          .field("array", SchemaBuilder.array(Schema.OPTIONAL_INT8_SCHEMA).build())
          .field("map", SchemaBuilder.map(Schema.INT32_SCHEMA, Schema.STRING_SCHEMA).build())
          .field("empty", SchemaBuilder.struct().build())
          .field("decimal", Decimal.schema(2))
          .field("timestamp", Timestamp.SCHEMA)
          .field("date", Date.SCHEMA)
          .field("time", Time.SCHEMA)
          .build();

  static SinkRecord withSchema() {
    Struct all =
        new Struct(ALL)
            .put("int8", Byte.MIN_VALUE)
            .put("int16", (short) 300)
            .put("int64", Long.MAX_VALUE)
            .put("float32", 1.5f)
            .put("float64", -0.0)
            .put("boolean", true)
            .put("string", "Zoë 漢 😀")
            .put("bytes", new byte[] {0, -1})
            .put("array", Arrays.asList((byte) 1, null))
            .put("map", Map.of(4, "four"))
            .put("empty", new Struct(ALL.field("empty").schema()))
            .put("decimal", new BigDecimal("-1234.50"))
            .put("timestamp", new java.util.Date(1_700_000_000_123L))
            .put("date", new java.util.Date(86_400_000L))
            .put("time", new java.util.Date(3_600_000L));
    Schema item = SchemaBuilder.struct().field("card.no", Schema.STRING_SCHEMA).build();
    Schema schema =
        SchemaBuilder.struct()
            .field("all", ALL)
            .field("items", SchemaBuilder.array(item).build())
            .field("none", Decimal.builder(4).optional().parameter("precision", "9").build())
            .build();
    List<Struct> items = List.of(new Struct(item).put("card.no", SECRET));
    return record(schema, new Struct(schema).put("all", all).put("items", items));
  }

  static SinkRecord schemaless() {
    Map<String, Object> value = new LinkedHashMap<>();
    value.put(
        "all",
        Arrays.asList(null, 1L, 2.5, "x", true, Map.of("k", List.of()), new BigDecimal("0.10")));
    value.put("items", List.of(Map.of("card.no", SECRET)));
    value.put("none", null);
    return record(null, value);
  }

  private static byte[] fixture(String name) throws IOException {
    try (InputStream in =
        FieldFixturesTest.class.getResourceAsStream("/fixtures/fields-1/" + name)) {
      return in.readAllBytes();
    }
  }

  private static SinkRecord stored(String name, boolean schemas) throws IOException {
    JsonConverter json = new JsonConverter();
    json.configure(Map.of("schemas.enable", schemas), false);
    SchemaAndValue read = json.toConnectData(TOPIC, fixture(name));
    return record(read.schema(), read.value());
  }

  @ParameterizedTest
  @ValueSource(strings = {"base64.json", "bytes-bound-to-topic.json"})
  void storedFieldsOpenWithTheirSchema(String name) throws IOException {
    SinkRecord opened = decrypt(FIELDS).apply(stored(name, true));
    assertThat(Shape.of(opened.value())).isEqualTo(Shape.of(withSchema().value()));
    assertThat(Shape.ofSchema(opened.valueSchema()))
        .isEqualTo(Shape.ofSchema(withSchema().valueSchema()));
  }

  @Test
  void storedSchemalessFieldsOpen() throws IOException {
    assertThat(decrypt(FIELDS).apply(stored("schemaless.json", false))).isEqualTo(schemaless());
  }

  @ParameterizedTest
  @ValueSource(strings = {"base64.json", "bytes-bound-to-topic.json"})
  void storedFieldsOfFormat2OpenWithTheirSchema(String name) throws IOException {
    SinkRecord opened = decrypt(FIELDS, WITH_DICTIONARY).apply(stored("format-2/" + name, true));
    assertThat(Shape.of(opened.value())).isEqualTo(Shape.of(withSchema().value()));
    assertThat(Shape.ofSchema(opened.valueSchema()))
        .isEqualTo(Shape.ofSchema(withSchema().valueSchema()));
  }

  @Test
  void storedSchemalessFieldsOfFormat2OpenUnderAKeyWithoutADictionary() throws IOException {
    SinkRecord stored = stored("format-2/schemaless.json", false);
    assertThat(decrypt(FIELDS, "s4.key=S4K2-" + KEY).apply(stored)).isEqualTo(schemaless());
  }

  @ParameterizedTest
  @ValueSource(strings = {"base64.json", "bytes-bound-to-topic.json"})
  void storedFieldsOfFormat3OpenWithTheirSchema(String name) throws IOException {
    String keyring = WITH_DICTIONARY.replace("format-2", "format-3");
    SinkRecord opened = decrypt(FIELDS, keyring).apply(stored("format-3/" + name, true));
    assertThat(Shape.of(opened.value())).isEqualTo(Shape.of(withSchema().value()));
    assertThat(Shape.ofSchema(opened.valueSchema()))
        .isEqualTo(Shape.ofSchema(withSchema().valueSchema()));
  }

  @Test
  void storedSchemalessFieldsOfFormat3OpenAndAreNotHandedOutSealed() throws IOException {
    SinkRecord stored = stored("format-3/schemaless.json", false);
    String key = "s4.key=S4K3-" + KEY;
    assertThat(decrypt(FIELDS, key).apply(stored)).isEqualTo(schemaless());
    assertThat(Plugins.fatal(() -> decrypt("s4.fields=all", key).apply(stored)))
        .contains("would hand out ciphertext");
  }

  @Test
  void aStoredStructWithTwoDefinitionsOpensWithOne() throws IOException {
    assertThat(decrypt("s4.fields=shop.zip").apply(stored("shared-struct.json", true)))
        .isEqualTo(Samples.order());
  }

  @Test
  void aStoredStructWithTwoDefinitionsIsRenamedIfItStaysEncrypted() throws IOException {
    SinkRecord passed =
        decrypt("s4.fields=note", "s4.fields.absent=allow", "s4.fields.sealed=shop")
            .apply(stored("shared-struct.json", true));
    assertThat(decrypt("s4.fields=shop.zip").apply(Wire.AVRO.carry(passed)))
        .isEqualTo(Samples.order());
  }

  /** Gets the names s4_shop_Site, s4_at.Address and acme.s4_top_2.Floor. */
  private static SinkRecord reusedStructs() {
    Schema site = struct("Site", "at", ADDRESS).build();
    Schema floor = struct("acme.Floor", "n", Schema.INT32_SCHEMA).build();
    Schema taken = struct("acme.s4_top.Roof", "n", Schema.INT32_SCHEMA).build();
    Schema schema =
        struct("Order", "home", site, "shop", site, "ground", floor, "top", floor, "roof", taken)
            .build();
    return filled(schema, row(row(1)), row(row(2)), row(3), row(4), row(5));
  }

  @ParameterizedTest
  @CsvSource({"JSON, renamed-structs.json", "AVRO, renamed-structs.avro"})
  void storedRenamedStructsGetTheirNamesBack(Wire wire, String name) throws IOException {
    String[] settings = {"s4.fields=shop.at.zip,top.n", "s4.key=S4K2-" + KEY};
    SinkRecord stored = wire.read(fixture("format-2/" + name)).get(0);

    assertThat(decrypt(settings).apply(stored)).isEqualTo(reusedStructs());
    // A registry would take other names for an incompatible schema.
    assertThat(wire.carry(encrypt(settings).apply(reusedStructs())).valueSchema())
        .isEqualTo(stored.valueSchema());
  }

  @Test
  void storedChangeEventsOpenWithTwoSchemasThatAvroReads() throws IOException {
    List<SinkRecord> json =
        new String(fixture("change-events.jsonl"), UTF_8)
            .lines()
            .map(line -> Wire.JSON.read(line.getBytes(UTF_8)).get(0))
            .toList();
    for (List<SinkRecord> stored : List.of(json, Wire.AVRO.read(fixture("change-events.avro")))) {
      ChangeEventsTest.assertRestored(
          stored.stream().map(decrypt(ChangeEventsTest.EMAILS)::apply).toList(),
          Samples.emailEvents(),
          2);
    }
  }

  @Test
  void theEncryptedSchemaIsStillTheStoredOne() throws IOException {
    assertThat(encrypt(FIELDS).apply(withSchema()).valueSchema())
        .isEqualTo(stored("base64.json", true).valueSchema());
  }

  @Test
  void thePlaintextIsStillWrittenByteForByte() throws IOException {
    String sealed = ((Struct) stored("base64.json", true).value()).getString("all");
    byte[] plaintext =
        new RecordReader(Secret.parse(KEY).toKey())
            .open(Base64.getDecoder().decode(sealed), Context.NONE.bindField("all"));
    assertThat(new FieldCodec().encode(ALL, ((Struct) withSchema().value()).get("all")))
        .isEqualTo(plaintext);
  }

  @Test
  void theExamplesInTheFormatPageAreRight() throws IOException {
    FieldCodec codec = new FieldCodec();
    HexFormat hex = HexFormat.ofDelimiter(" ").withUpperCase();
    assertThat(Files.readString(Path.of("..", "docs", "reference/format.md")))
        .contains(
            "`" + hex.formatHex(codec.encode(Schema.OPTIONAL_STRING_SCHEMA, "hi")) + "`",
            "`" + hex.formatHex(codec.encode(null, Map.of("n", -2L))) + "`",
            "`" + FieldCodec.encodeParameter(Schema.OPTIONAL_STRING_SCHEMA) + "`");
  }
}
