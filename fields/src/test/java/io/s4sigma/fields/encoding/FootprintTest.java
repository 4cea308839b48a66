package io.s4sigma.fields.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.api.Test;

class FootprintTest {
  private static final int SIZE = 250_000;
  private static final String LONG = "x".repeat(SIZE);

  @Test
  void noPartOfASchemaIsFree() {
    Schema text = Schema.STRING_SCHEMA;
    SchemaBuilder struct = SchemaBuilder.struct().field("f", text);
    BigDecimal number = new BigDecimal(BigInteger.ONE.shiftLeft(Byte.SIZE * SIZE));
    Stream<Schema> heavy =
        Stream.of(
            SchemaBuilder.int8().name(LONG),
            SchemaBuilder.int8().parameter(LONG, ""),
            SchemaBuilder.struct().field(LONG, text),
            SchemaBuilder.array(SchemaBuilder.int8().doc(LONG)),
            SchemaBuilder.map(SchemaBuilder.int8().parameter("", LONG), text),
            SchemaBuilder.bytes().defaultValue(new byte[SIZE]),
            Decimal.builder(0).defaultValue(number),
            SchemaBuilder.array(text).defaultValue(List.of(LONG)),
            SchemaBuilder.map(text, text).defaultValue(Map.of("", LONG)),
            struct.defaultValue(new Struct(struct).put("f", LONG)));
    assertThat(heavy.map(Footprint::of)).allMatch(bytes -> bytes > SIZE && bytes < 3 * SIZE);
  }

  @Test
  void aCodecForgetsLargeTypesSoonerThanSmallOnes() {
    assertThat(remembersTheFirstOfFifty("short")).isTrue();
    assertThat(remembersTheFirstOfFifty(LONG)).isFalse();
  }

  @SuppressWarnings("ReferenceEquality")
  private static boolean remembersTheFirstOfFifty(String doc) {
    FieldCodec codec = new FieldCodec();
    Schema first = decoded(codec, doc, 0);
    for (int version = 1; version < 50; version++) {
      assertThat(decoded(codec, doc, version).version()).isEqualTo(version);
    }
    return decoded(codec, doc, 0) == first;
  }

  private static Schema decoded(FieldCodec codec, String doc, int version) {
    Schema type = SchemaBuilder.bool().doc(doc).version(version).build();
    return codec.decode(codec.encode(type, true)).schema();
  }

  @Test
  void theNewestEntryIsKeptHoweverLarge() {
    LruCache<String, Object> cache = new LruCache<>((key, value) -> 1L << 40);
    Object first = cache.get("a", key -> new Object());
    assertThat(cache.get("a", key -> new Object())).isSameAs(first);
    assertThat(cache.get("b", key -> "b")).isEqualTo("b");
    assertThat(cache.get("a", key -> new Object())).isNotSameAs(first);
  }
}
