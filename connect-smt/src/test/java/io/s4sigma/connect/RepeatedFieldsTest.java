package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A named field must not stand a second time, in the value, the record key or a key's header. */
class RepeatedFieldsTest {
  private static final Struct EVENT = struct("after", struct("email", SECRET));
  private static final String[] FIELDS = {
    "s4.fields=before.email,after.email,after.cards.number", "s4.fields.absent=allow"
  };

  private final Transformation<SinkRecord> encrypt = Plugins.encrypt(FIELDS);

  private static Struct struct(String name, Object value) {
    Schema type = value instanceof Struct inner ? inner.schema() : Schema.STRING_SCHEMA;
    return new Struct(SchemaBuilder.struct().field(name, type).build()).put(name, value);
  }

  private static SinkRecord record(Object key, Object value) {
    return new SinkRecord(TOPIC, 0, null, key, null, value, 0);
  }

  private String refusal(SinkRecord record) {
    String trace = Plugins.refusal(() -> encrypt.apply(record));
    assertThat(trace).contains("misconfigured").doesNotContain(SECRET);
    return trace;
  }

  private void checkPasses(Object key) {
    assertThat(encrypt.apply(record(key, EVENT)).value().toString()).contains("9VM0");
  }

  static Stream<Object> revealingKeys() {
    return Stream.of(
        struct("email", SECRET),
        struct("user", struct("email", "another")),
        struct("renamed", SECRET),
        Map.of("payload", Map.of("email", SECRET)),
        SECRET,
        "Struct{email=" + SECRET + "}",
        SECRET.getBytes(UTF_8),
        ByteBuffer.wrap(SECRET.getBytes(UTF_8)));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("revealingKeys")
  void aKeyThatRepeatsAFieldIsRefusedEachTimeUnlessASettingAllowsIt(Object key) {
    for (int i = 0; i < 3; i++) {
      assertThat(refusal(record(key, EVENT)))
          .contains("'email'", "the record key", "message.key.columns");
    }
    var told = Plugins.encrypt(FIELDS[0], FIELDS[1], "s4.fields.in.record.key=allow");
    assertThat(told.apply(record(key, EVENT)).key()).isSameAs(key);
  }

  static Stream<Object> harmlessKeys() {
    Map<String, Object> circle = new HashMap<>(Map.of("id", 7));
    circle.put("self", circle);
    return Stream.of(
        struct("id", "7"),
        struct("after", "7"),
        new TreeMap<>(Map.of(1, 2)),
        "email",
        7,
        true,
        circle);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("harmlessKeys")
  void afterAnyOtherKeyAMatchPassesButAFieldOfThatNameDoesNot(Object key) {
    checkPasses(key);
    checkPasses(SECRET);
    refusal(record(struct("email", SECRET), EVENT));
  }

  @Test
  void tombstonesAndEmptyKeysDoNotShowThatAStreamIsHealthy() {
    checkPasses(null);
    checkPasses("");
    checkPasses(Collections.singletonMap("email", null));
    assertThat(encrypt.apply(record(SECRET, null)).value()).isNull();
    refusal(record(struct("email", SECRET), null));
    refusal(record(SECRET, EVENT));
    refusal(record(SECRET, struct("before", struct("email", SECRET))));
  }

  @Test
  void aKeyIsFoundInAnArrayAndInAnotherType() {
    var cards = List.of(Map.of("number", 4000L), Map.of("number", 4111L));
    assertThat(refusal(record("4111", Map.of("after", Map.of("cards", cards)))))
        .contains("'number'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"__debezium.oldkey", "__debezium.newkey"})
  void debeziumsHeadersKeepAKeyThatATransformHasReplaced(String name) {
    SinkRecord record = record(struct("id", "7"), EVENT);
    record.headers().addStruct(name, struct("email", SECRET));
    assertThat(refusal(record)).contains("'email'", name);
  }

  @Test
  void aChangeEventWithOneSideNamedIsRefusedAtItsFirstUpdate() {
    var half = Plugins.encrypt("s4.fields=after.email");
    assertThat(half.apply(record(null, EVENT)).value().toString()).doesNotContain(SECRET);
    var update = Map.of("before", struct("email", SECRET), "after", struct("email", "new"));
    assertThat(Plugins.refusal(() -> half.apply(record(null, update))))
        .contains("misconfigured", "'before.email'")
        .doesNotContain(SECRET);
  }
}
