package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Plugins.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.fields.encoding.RandomData;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the transforms encrypt, the field serde opens, and the other way round. */
class FieldSerdeCrossingTest {
  private static final ObjectMapper JACKSON = new ObjectMapper();

  private static Serde<byte[]> serde(String... lines) {
    return new S4FieldSerde<>(Serdes.ByteArray(), Plugins.settings(lines));
  }

  private static JsonConverter converter(boolean schemas) {
    JsonConverter json = new JsonConverter();
    json.configure(Map.of("schemas.enable", schemas, "replace.null.with.default", false), false);
    return json;
  }

  private static byte[] write(JsonConverter json, SinkRecord record) {
    return json.fromConnectData(TOPIC, record.valueSchema(), record.value());
  }

  private static SinkRecord read(JsonConverter json, byte[] bytes) {
    SchemaAndValue read = json.toConnectData(TOPIC, bytes);
    return record(read.schema(), read.value());
  }

  /** Without the ciphertext, which is random. */
  private static String tree(byte[] json) throws IOException {
    return sorted(
        JACKSON.readTree(new String(json, UTF_8).replaceAll("\"9VM0[A-Za-z0-9+/=]+\"", "0")));
  }

  /** JsonConverter keeps no order in a map, which it writes as an object or as pairs. */
  private static String sorted(JsonNode node) {
    if (node.isObject()) {
      return node.propertyStream()
          .map(e -> e.getKey() + ":" + sorted(e.getValue()))
          .sorted()
          .collect(Collectors.joining(",", "{", "}"));
    }
    Stream<String> elements = node.valueStream().map(FieldSerdeCrossingTest::sorted);
    boolean pairs =
        node.valueStream().allMatch(element -> element.isArray() && element.size() == 2);
    return node.isArray()
        ? (pairs ? elements.sorted() : elements).toList().toString()
        : node.toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {"one.f", "one.f,two.f", "two", "list.f,one"})
  void onRandomRecordsTheSerdeAgreesWithTheTransformsAndJsonConverter(String paths)
      throws IOException {
    String fields = "s4.fields=" + paths;
    Serde<byte[]> serde = serde(fields);
    var encrypt = encrypt(fields);
    var decrypt = decrypt(fields);
    JsonConverter typed = converter(true);
    JsonConverter bare = converter(false);
    Random random = new Random(1);
    for (int compared = 0; compared < 300; ) {
      SinkRecord source;
      byte[] plain;
      try {
        source = read(typed, write(typed, randomRecord(random)));
        plain = write(typed, source);
      } catch (DataException beyondJsonConverter) {
        continue;
      }
      compared++;
      byte[] byConnect = write(typed, encrypt.apply(source));
      byte[] bySerde = serde.serializer().serialize(TOPIC, plain);
      assertThat(tree(bySerde)).isEqualTo(tree(byConnect));

      String expected = tree(write(typed, decrypt.apply(read(typed, byConnect))));
      assertThat(tree(serde.deserializer().deserialize(TOPIC, byConnect))).isEqualTo(expected);
      assertThat(tree(write(typed, decrypt.apply(read(typed, bySerde))))).isEqualTo(expected);
      assertThat(tree(serde.deserializer().deserialize(TOPIC, write(bare, encrypt.apply(source)))))
          .isEqualTo(tree(write(bare, source)));
    }
  }

  private static SinkRecord randomRecord(Random random) {
    RandomData data = new RandomData(random);
    Schema part =
        SchemaBuilder.struct().name("acme.Part").optional().field("f", data.schema(2)).build();
    Schema schema =
        SchemaBuilder.struct()
            .field("one", part)
            .field("two", part)
            .field("list", SchemaBuilder.array(part).build())
            .build();
    return record(schema, data.present(schema));
  }

  @Test
  void aSchemalessSinkGetsTheNumbersThatItWouldHaveRead() {
    byte[] plain =
        "{\"a\":19.99,\"b\":19.90,\"c\":[7,100.00,1.2345678E7,12345678.91,{\"d\":1e3}]}"
            .getBytes(UTF_8);
    String fields = "s4.fields=a,b,c";
    JsonConverter json = converter(false);
    SinkRecord sunk =
        decrypt(fields).apply(read(json, serde(fields).serializer().serialize(TOPIC, plain)));
    assertThat(sunk.value()).isEqualTo(read(json, plain).value());
    assertThat(new String(write(json, sunk), UTF_8)).contains("\"a\":19.99", "\"b\":19.9");
  }

  @Test
  void aSchemalessSinkGetsANumberThatNoDoubleHoldsAsADecimal() {
    String number = "0.12345678901234567890123";
    byte[] stored =
        serde("s4.fields=a")
            .serializer()
            .serialize(TOPIC, ("{\"a\":" + number + "}").getBytes(UTF_8));
    assertThat(decrypt("s4.fields=a").apply(read(converter(false), stored)).value())
        .isEqualTo(Map.of("a", new BigDecimal(number)));
  }

  @Test
  void avroCrossesBothWays() throws IOException {
    Schema schema =
        SchemaBuilder.struct()
            .name("acme.Customer")
            .field("name", Schema.OPTIONAL_STRING_SCHEMA)
            .field("age", Schema.INT32_SCHEMA)
            .field("cards", SchemaBuilder.array(Schema.STRING_SCHEMA).build())
            .build();
    SinkRecord source =
        record(
            schema,
            new Struct(schema).put("name", SECRET).put("age", 7).put("cards", List.of(SECRET, "")));
    Object plain = readAvro(Wire.AVRO.write(source));

    Object sealed = readAvro(avroSerde("name,cards").serializer().serialize(TOPIC, plain));
    assertThat(sealed.toString()).doesNotContain(SECRET);
    SinkRecord stored = Wire.AVRO.fromAvro(((GenericRecord) sealed).getSchema(), sealed);
    Struct opened = (Struct) decrypt("s4.fields=name,cards").apply(stored).value();
    assertThat(List.of(opened.get("name"), opened.get("cards")))
        .isEqualTo(List.of(SECRET, List.of(SECRET, "")));
    assertThat(refusal(() -> decrypt("s4.fields=cards").apply(source))).contains("not-encrypted");

    byte[] byConnect = Wire.AVRO.write(encrypt("s4.fields=name,age").apply(source));
    assertThat(
            ((GenericRecord) avroSerde("name").deserializer().deserialize(TOPIC, byConnect))
                .get("name"))
        .hasToString(SECRET);
    assertThatThrownBy(() -> avroSerde("age").deserializer().deserialize(TOPIC, byConnect))
        .hasMessageContaining("encrypted as INT32");
  }

  /** Each value is an Avro file. */
  private static Serde<Object> avroSerde(String paths) {
    Serde<Object> files =
        Serdes.serdeFrom(
            (topic, value) ->
                Wire.AVRO.write(Wire.AVRO.fromAvro(((GenericRecord) value).getSchema(), value)),
            (topic, file) -> readAvro(file));
    return new S4FieldSerde<>(files, Plugins.settings("s4.fields=" + paths, "s4.fields.sealed=*"));
  }

  private static Object readAvro(byte[] file) {
    try (var reader =
        new DataFileStream<>(new ByteArrayInputStream(file), new GenericDatumReader<>())) {
      return reader.next();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
