package io.s4sigma.connect.internal.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.fields.paths.FieldTree;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordKeyWarningTest {
  private static final String SECRET = "ada@example.com";
  private static final Struct EVENT = struct("after", struct("email", SECRET));

  private final List<String> log = new ArrayList<>();
  private final RecordKeyWarning warning = naming("before.email,after.email,after.cards.number");

  private RecordKeyWarning naming(String paths) {
    return new RecordKeyWarning(FieldTree.parse(paths), log::add);
  }

  private static Struct struct(String name, Object value) {
    Schema type = value instanceof Struct inner ? inner.schema() : Schema.STRING_SCHEMA;
    return new Struct(SchemaBuilder.struct().field(name, type).build()).put(name, value);
  }

  private static SourceRecord record(Object key, Object value) {
    return new SourceRecord(null, null, "customers", null, null, key, null, value);
  }

  static Stream<Object> revealingKeys() {
    return Stream.of(
        struct("email", SECRET),
        struct("user", struct("email", SECRET)),
        Map.of("id", 7, "email", SECRET),
        Map.of("payload", Map.of("email", SECRET)),
        SECRET,
        SECRET.getBytes(UTF_8),
        ByteBuffer.wrap(SECRET.getBytes(UTF_8)));
  }

  @ParameterizedTest
  @MethodSource("revealingKeys")
  void aKeyThatRepeatsAFieldBringsOneWarningWithTheFixAndNoValue(Object key) {
    for (int i = 0; i < 3; i++) {
      warning.check(record(key, EVENT));
    }

    assertThat(log)
        .singleElement()
        .asString()
        .contains("'email'", "'customers'", "the record key", "message.key.columns")
        .doesNotContain(SECRET);
  }

  static Stream<Object> harmlessKeys() {
    return Stream.of(
        null,
        struct("id", "7"),
        struct("after", "7"),
        Map.of("id", 7),
        Collections.singletonMap("email", null),
        new TreeMap<>(Map.of(1, 2)),
        "email",
        7,
        true);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("harmlessKeys")
  void otherKeysBringNoneAndDoNotUseItUp(Object key) {
    warning.check(record(key, EVENT));
    assertThat(log).isEmpty();

    warning.check(record(SECRET, EVENT));
    assertThat(log).hasSize(1);
  }

  @Test
  void aTombstonesKeyIsSearchedToo() {
    warning.check(record(SECRET, null));
    assertThat(log).isEmpty();

    warning.check(record(struct("email", SECRET), null));
    assertThat(log).hasSize(1);
  }

  @Test
  void aPrimitiveKeyIsFoundInAnArrayAndInAnotherType() {
    var cards = List.of(Map.of("number", 4000L), Map.of("number", 4111L));
    warning.check(record("4111", Map.of("after", Map.of("cards", cards))));

    assertThat(log).singleElement().asString().contains("'number'").doesNotContain("4111");
  }

  @Test
  void anEmptyKeyRevealsNothing() {
    warning.check(record("", struct("after", struct("email", ""))));

    assertThat(log).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"__debezium.oldkey", "__debezium.newkey"})
  void debeziumsHeadersKeepAKeyThatATransformHasReplaced(String name) {
    Struct original = struct("email", SECRET);
    SourceRecord record = record(struct("id", "7"), EVENT);
    record.headers().addStruct("another", original);
    warning.check(record);
    assertThat(log).isEmpty();

    record.headers().addStruct(name, original);
    warning.check(record);
    assertThat(log).singleElement().asString().contains("'email'", name).doesNotContain(SECRET);
  }

  @Test
  void eachFieldHasAWarningOfItsOwn() {
    warning.check(record(Map.of("number", 1), EVENT));
    warning.check(record(Map.of("number", 1, "email", SECRET), EVENT));

    assertThat(log)
        .satisfiesExactly(
            first -> assertThat(first).contains("'number'"),
            second -> assertThat(second).contains("'email'"));
  }

  @Test
  void wholeValuesNameNoField() {
    naming("").check(record(SECRET, SECRET));

    assertThat(log).isEmpty();
  }

  @Test
  void aKeyOrAValueThatHoldsItselfIsSearchedToAnEnd() {
    Map<String, Object> key = new HashMap<>();
    key.put("self", key);
    List<Object> value = new ArrayList<>();
    value.add(value);
    warning.check(record(key, EVENT));
    warning.check(record(SECRET, value));

    assertThat(log).isEmpty();
  }
}
