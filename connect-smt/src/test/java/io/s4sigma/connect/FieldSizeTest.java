package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.record;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keeps the rule under "Sizes" in docs/reference/field-rules.md true. */
class FieldSizeTest {
  private final Random random = new Random(15);

  private record Sample(Schema schema, Object value) {}

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void noFieldIsLongerThanTheRuleSaysAndSomeComeClose(int format) throws IOException {
    int overhead = overhead(format);
    int leastSlack = Integer.MAX_VALUE;
    try (Transformation<SinkRecord> source = source(format)) {
      for (int i = 0; i < 5000; i++) {
        Sample sample = sample();
        int slack = 4 * sum(sample) / 3 + overhead - characters(source, "f", sample);
        assertThat(slack).as("sample %d", i).isNotNegative();
        leastSlack = Math.min(leastSlack, slack);
      }
    }
    assertThat(leastSlack).isLessThan(16);
  }

  @ParameterizedTest
  @CsvSource({"1, 312, 330", "2, 148, 165", "3, 148, 188"})
  void aDefaultCountsAndTheFieldsOwnNameDoesNot(int format, int actual, int limit)
      throws IOException {
    Schema schema = SchemaBuilder.string().optional().defaultValue("d".repeat(13)).build();
    Sample sample = new Sample(schema, "v".repeat(13));
    assertThat(4 * sum(sample) / 3 + overhead(format)).isEqualTo(limit);
    for (String name : List.of("f", "f".repeat(200))) {
      try (Transformation<SinkRecord> source = source(format, name)) {
        // In format 1, a session's first record is shorter than the others.
        characters(source, name, sample);
        assertThat(characters(source, name, sample)).isEqualTo(actual);
      }
    }
  }

  private static int overhead(int format) throws IOException {
    Matcher row =
        Pattern.compile("\\| " + format + " \\| 4\\*n\\*/3 \\+ (\\d+) \\|")
            .matcher(Files.readString(Path.of("..", "docs", "reference/field-rules.md")));
    assertThat(row.find()).as("the rule for format %d", format).isTrue();
    return Integer.parseInt(row.group(1));
  }

  /** The page's <i>n</i>. */
  private static int sum(Sample sample) {
    Schema schema = sample.schema();
    List<Object> parts = new ArrayList<>();
    parts.add(sample.value());
    parts.add(schema.defaultValue());
    parts.add(schema.name());
    parts.add(schema.doc());
    if (schema.parameters() != null) {
      parts.addAll(schema.parameters().keySet());
      parts.addAll(schema.parameters().values());
    }
    return parts.stream().filter(Objects::nonNull).mapToInt(part -> bytes(part) + 4).sum();
  }

  private static int bytes(Object part) {
    if (part instanceof String text) {
      return text.getBytes(UTF_8).length;
    } else if (part instanceof byte[] array) {
      return array.length;
    }
    return part instanceof BigDecimal decimal ? Math.max(10, decimal.precision()) : 10;
  }

  private static Transformation<SinkRecord> source(int format) {
    return source(format, "f");
  }

  private static Transformation<SinkRecord> source(int format, String name) {
    return encrypt(
        "s4.fields=" + name, "s4.key=" + (format == 1 ? "" : "S4K" + format + "-") + KEY);
  }

  private static int characters(Transformation<SinkRecord> source, String name, Sample sample) {
    Schema row = SchemaBuilder.struct().field(name, sample.schema()).build();
    SinkRecord sealed = source.apply(record(row, new Struct(row).put(name, sample.value())));
    return ((Struct) sealed.value()).getString(name).length();
  }

  @SuppressWarnings("JavaUtilDate") // Connect's own type.
  private Sample sample() {
    return switch (random.nextInt(8)) {
      case 0 -> sample(SchemaBuilder.bytes(), () -> text().getBytes(UTF_8));
      case 1 -> sample(SchemaBuilder.int64(), random::nextLong);
      case 2 -> sample(SchemaBuilder.float64(), random::nextDouble);
      case 3 -> sample(SchemaBuilder.bool(), random::nextBoolean);
      case 4 -> sample(Timestamp.builder(), () -> new java.util.Date(random.nextLong()));
      case 5 ->
          sample(
              Decimal.builder(2),
              () -> new BigDecimal(new BigInteger(random.nextInt(300), random), 2));
      default -> sample(SchemaBuilder.string(), this::text);
    };
  }

  private Sample sample(SchemaBuilder type, Supplier<Object> values) {
    if (random.nextBoolean()) {
      type.optional();
    }
    if (type.name() == null && random.nextBoolean()) {
      type.name("n" + text());
    }
    if (type.version() == null && random.nextBoolean()) {
      type.version(random.nextInt(Integer.MAX_VALUE) >> random.nextInt(31));
    }
    if (random.nextInt(4) == 0) {
      type.doc(text());
    }
    for (int i = random.nextInt(8) - 4; i > 0; i--) {
      type.parameter(i + text(), text());
    }
    if (random.nextBoolean()) {
      type.defaultValue(values.get());
    }
    return new Sample(type.build(), values.get());
  }

  /** Lengths whose counts take one, two and three bytes. */
  private String text() {
    int limit = random.nextInt(50) == 0 ? 20_000 : random.nextBoolean() ? 40 : 300;
    return (random.nextInt(4) == 0 ? "é" : "x").repeat(random.nextInt(limit));
  }
}
