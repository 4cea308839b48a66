package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.AS_BYTES;
import static io.s4sigma.connect.Plugins.JSON;
import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.Plugins.keyring;
import static io.s4sigma.connect.Plugins.tolerable;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which topics are plain, and to which a value is bound. */
class TopicsTest {
  private static final String PLAIN = "s4.plain.topics=clicks,log-*";
  private static final String CARD = "s4.fields=card";
  private static final String KAFKAS = "org.apache.kafka.connect.transforms.";
  private static final String UNWRAP = "io.debezium.transforms.ExtractNewRecordState";
  private static final String STORED_AS_JSON =
      "value.converter=org.apache.kafka.connect.json.JsonConverter";
  private static final Schema ORDER =
      SchemaBuilder.struct()
          .name("Order")
          .field("card", SchemaBuilder.int64().optional().defaultValue(0L).build())
          .build();
  private static final Struct PAID = new Struct(ORDER).put("card", 4111L);

  /** The plugin goes by the simple name, and Kafka's own class is in the worker's jar. */
  static final class ByteArrayConverter {}

  private static S4Encrypt<SourceRecord> source(String... lines) {
    S4Encrypt<SourceRecord> encrypt = new S4Encrypt<>();
    encrypt.configure(Task.settings(lines));
    return encrypt;
  }

  private static SourceRecord polled(String topic, Schema schema, Object value) {
    return new SourceRecord(null, null, topic, schema, value);
  }

  private static SinkRecord read(String topic, Schema schema, Object value) {
    return new SinkRecord(topic, 0, null, null, schema, value, 7);
  }

  private static SinkRecord read(SourceRecord sent) {
    return read(sent.topic(), sent.valueSchema(), sent.value());
  }

  private static SinkRecord routed(SinkRecord record, String to) {
    return record.newRecord(to, 0, null, null, record.valueSchema(), record.value(), null);
  }

  private static boolean isBound(Object record) {
    return Header.parse((byte[]) record).has(Layout.TOPIC);
  }

  @Test
  void onlyTheConverterBindsTheTopicByDefault() {
    assertThat(isBound(converter().fromConnectData("orders", null, SECRET))).isTrue();
    assertThat(isBound(converter().fromConnectData(null, null, SECRET))).isFalse();
    assertThat(isBound(converter("s4.bind=none").fromConnectData("orders", null, SECRET)))
        .isFalse();
    for (String bind : List.of("", "none", "topic")) {
      var sealed = source(AS_BYTES, "s4.bind=" + bind).apply(polled("orders", null, SECRET));
      assertThat(isBound(sealed.value())).isEqualTo(bind.equals("topic"));
      assertThat(decrypt("s4.bind=" + bind).apply(read(sealed)).value())
          .isEqualTo(SECRET.getBytes(UTF_8));
    }
  }

  @Test
  void aConvertersValueOpensInAMirrorAndNotInAnotherTopic() {
    byte[] sealed = converter(JSON).fromConnectData("payroll", ORDER, PAID);
    assertThat(converter(JSON).toConnectData("east.payroll", sealed).value()).isEqualTo(PAID);
    assertThat(decrypt(JSON).apply(read("east.payroll", null, sealed)).value()).isEqualTo(PAID);
    tolerable(() -> converter(JSON).toConnectData("newsletter", sealed));
    tolerable(() -> decrypt(JSON).apply(routed(read("newsletter", null, sealed), "payroll")));
  }

  @Test
  void theConverterNeedsNoKeyForAPlainTopicAndReadsBothKindsThere() {
    S4Converter keyless =
        converter(
            JSON, PLAIN, "s4.bind=topic", "s4.keyring=" + keyring(KEY).replace("write", "read"));
    byte[] plain = keyless.fromConnectData("log-eu", ORDER, PAID);
    assertThat(new String(plain, UTF_8)).endsWith("\"payload\":{\"card\":4111}}");
    assertThat(keyless.fromConnectData("log-eu", ORDER, null)).isNull();
    for (byte[] value : List.of(plain, converter(JSON).fromConnectData("log-eu", ORDER, PAID))) {
      assertThat(keyless.toConnectData("log-eu", value)).isEqualTo(new SchemaAndValue(ORDER, PAID));
    }
    for (String other : List.of("orders", "east.clicks", "clicks-dlt")) {
      assertThat(fatal(() -> keyless.fromConnectData(other, ORDER, PAID))).contains("no-writing");
      assertThat(tolerable(() -> keyless.toConnectData(other, plain))).contains("s4.plain.topics");
    }
  }

  @Test
  void aRecordWithoutATopicIsNeverPlain() {
    String all = "s4.plain.topics=*";
    assertThat(isBound(converter(all).fromConnectData(null, null, SECRET))).isFalse();
    assertThat(isBound(source(all, AS_BYTES).apply(polled(null, null, SECRET)).value())).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {CARD, JSON})
  void theTransformsHandOnAnyRecordOfAPlainTopicAsItIs(String what) {
    List<SourceRecord> records =
        List.of(
            polled("clicks", ORDER, PAID),
            polled("clicks", ORDER, null),
            polled("clicks", null, Map.of("other", 1)),
            polled("clicks", Schema.STRING_SCHEMA, "text"),
            polled("clicks", Schema.BYTES_SCHEMA, new byte[] {1}),
            new SourceRecord(null, null, "clicks", ORDER, PAID, ORDER, PAID));
    for (SourceRecord record : records) {
      assertThat(source(what, PLAIN, STORED_AS_JSON).apply(record)).isSameAs(record);
      SinkRecord stored = read(record);
      assertThat(decrypt(what, PLAIN, STORED_AS_JSON).apply(stored)).isSameAs(stored);
    }
    assertThat(source(what, PLAIN).apply(polled("orders", ORDER, PAID)).value()).isNotEqualTo(PAID);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {AS_BYTES, "value.converter=io.s4sigma.connect.TopicsTest$ByteArrayConverter"})
  void whereOnlyBytesAreKeptAPlainValueStillGoesThroughTheInnerConverter(String bytes) {
    SourceRecord sent = source(JSON, PLAIN, bytes).apply(polled("clicks", ORDER, PAID));
    assertThat(sent.value())
        .isEqualTo(converter(JSON, PLAIN).fromConnectData("clicks", ORDER, PAID));
    assertThat(decrypt(JSON, PLAIN, bytes).apply(read(sent)).value()).isEqualTo(PAID);
    assertThat(source(JSON, PLAIN, bytes).apply(polled("clicks", ORDER, null)).valueSchema())
        .isNull();
    assertThat(fatal(() -> decrypt(JSON, PLAIN).apply(read(sent))))
        .contains("Name value.converter");
  }

  @ParameterizedTest
  @ValueSource(strings = {CARD, JSON})
  void whatWasEncryptedOnAPlainTopicIsOpenedWithItsSchema(String what) {
    for (Struct order : List.of(PAID, new Struct(ORDER).put("card", null))) {
      SinkRecord stored = read(source(what).apply(polled("clicks", ORDER, order)));
      SinkRecord opened = decrypt(what, PLAIN).apply(stored);
      assertThat(opened).isEqualTo(decrypt(what).apply(stored));
      assertThat(opened.valueSchema().field("card").schema().type()).isEqualTo(Schema.Type.INT64);
    }
  }

  @Test
  void noCiphertextPassesForThePlaintextOfAPlainTopic() {
    byte[] whole = converter().fromConnectData("clicks", null, SECRET);
    tolerable(() -> decrypt(PLAIN).apply(read("clicks", null, Arrays.copyOf(whole, 9))));
    fatal(() -> decrypt(PLAIN).apply(read("clicks", null, new String(whole, UTF_8))));
    tolerable(() -> decrypt(PLAIN, CARD).apply(read("clicks", null, whole)));

    SinkRecord field = read(source(CARD).apply(polled("clicks", null, Map.of("card", SECRET))));
    assertThat(decrypt(PLAIN, "s4.fields=card,pin").apply(field).value())
        .isEqualTo(Map.of("card", SECRET));
    assertThat(fatal(() -> decrypt(PLAIN, "s4.fields=pin").apply(field))).contains("'card'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"s4.fields=", CARD})
  void aSinkGoesByTheTopicThatItReadWhateverARouterMadeOfIt(String what) {
    Object value = what.equals(CARD) ? Map.of("card", "forged") : "forged";
    var sink = decrypt(what, PLAIN, "transforms=r", "transforms.r.type=" + KAFKAS + "RegexRouter");
    assertThat(tolerable(() -> sink.apply(routed(read("orders", null, value), "clicks"))))
        .contains("not-encrypted");
    assertThat(sink.apply(routed(read("clicks", null, value), "orders")).value()).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {KAFKAS + "RegexRouter", KAFKAS + "TimestampRouter", "my.Cast", UNWRAP})
  void aTransformThatMayRouteRulesOutPlainTopicsWhereTheNameOfTheMomentWouldDecide(String type) {
    for (String order : List.of("ours, other", "other, ours")) {
      String[] lines = {
        PLAIN,
        "transforms=" + order,
        "transforms.ours.type=" + S4Encrypt.class.getName(),
        "transforms.other.type=" + type,
        "transforms.other.route.by.field=destination",
        Plugins.DEAD_LETTERS
      };
      assertThatThrownBy(() -> source(lines))
          .isInstanceOf(ConfigException.class)
          .hasMessageContainingAll("s4.plain.topics", "[other]");
      S4Decrypt<SourceRecord> mirror = new S4Decrypt<>();
      mirror.configure(Task.settings(lines));
      assertThat(fatal(() -> mirror.apply(polled("clicks", null, "forged")))).contains("[other]");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {KAFKAS + "Cast$Value", KAFKAS + "Filter", UNWRAP})
  void aTransformThatIsKnownToKeepTheTopicDoesNot(String type) {
    SourceRecord record = polled("clicks", null, SECRET);
    assertThat(source(PLAIN, "transforms=other", "transforms.other.type=" + type).apply(record))
        .isSameAs(record);
  }

  @Test
  void aConnectorThatCannotBeSeenMayRoute() {
    assertThatThrownBy(() -> Plugins.encrypt(PLAIN)).hasMessageContaining("cannot see");
  }

  @Test
  void theConsumersWayPastAForgedKeyPointsToConnects() {
    assertThatThrownBy(() -> decrypt("s4.forged.keys=*"))
        .hasMessageContaining("s4.tolerated.records");
  }
}
