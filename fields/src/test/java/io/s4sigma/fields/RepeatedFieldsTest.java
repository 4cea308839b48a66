package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static io.s4sigma.fields.Fields.seal;
import static io.s4sigma.fields.Fields.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A named field must not stand a second time, in the value or in the record key. */
class RepeatedFieldsTest {
  private static final String CARD = json("{'card':'" + SECRET + "'}");
  private final Serde<String> serde = text("s4.fields=card");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          after.a                  | before.a   | {'before':{'a':'$'},'after':{'a':1}}
          before.a                 | after.a    | {'before':null,'after':{'a':{'b':['$']}}}
          after.a,after.b,before.a | before.b   | {'after':null,'before':{'a':1,'b':'$'}}
          after,before.a           | before     | {'after':null,'before':{'a':1,'b':'$'}}
          after.a                  | before.a   | {'schema':null,'payload':{'after':null,'b\\u0065fore':{'a':'$'}}}
          x.NewImage.a             | x.OldImage.a | {'x':[{'NewImage':null,'OldImage':{'a':'$'}}]}
          data.a                   | old.a      | {'data':{'a':1},'old':{'a':'$'}}
          """)
  void aChangeEventWhoseOtherSideIsNotNamedIsRefused(String paths, String other, String event) {
    String value = json(event.replace("$", SECRET));
    assertThat(refusal(Reason.MISCONFIGURED, () -> seal(text("s4.fields=" + paths), value)))
        .contains("'" + other + "' would be stored in the clear");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          fullDocument.a             | {'fullDocument':{'a':'$'}             | {'a':'$'}
          fullDocument.a.b           | {'fullDocument':{'a':[{'b':'$'}]}     | {'a.0.b':'$'}
          fullDocumentBeforeChange.a | {'fullDocumentBeforeChange':{'a':1}   | {'a':'$'}
          after                      | {'after':'{a: $}'                     | '{a: $}'
          """)
  void mongoDbRepeatsWhatAnUpdateChanged(String paths, String row, String updated) {
    String changes = "updateDescription.updatedFields";
    String update = row + ",'updateDescription':{'updatedFields':" + updated + "}}";
    String value = json(update.replace("$", SECRET));
    assertThat(refusal(Reason.MISCONFIGURED, () -> seal(text("s4.fields=" + paths), value)))
        .contains("'" + changes + "' would be stored in the clear");

    Serde<String> both = text("s4.fields=" + paths + "," + changes);
    assertThat(seal(both, value)).doesNotContain(SECRET);
    assertThat(roundTrip(both, value)).isEqualTo(value);
    String insert = json(row.replace("$", SECRET) + ",'updateDescription':null}");
    assertThat(roundTrip(text("s4.fields=" + paths), insert)).isEqualTo(insert);
    assertThat(roundTrip(both, insert)).isEqualTo(insert);
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "{'a':null,'b':1}", "{'b':{'a':1}}", "7"})
  void anotherSideWithoutTheFieldIsNoObstacle(String before) {
    String value = json("{'before':" + before + ",'after':{'a':1}}");
    assertThat(roundTrip(text("s4.fields=after.a"), value)).isEqualTo(value);
  }

  @Test
  void inAvroTheOtherSideMayBeTagged() {
    Schema schema =
        Avro.record(
            "{'name':'before','type':{'type':'record','name':'Row','fields':[{'name':'a','type':'string','confluent:tags':['PII']}]}},{'name':'after','type':'Row'}");
    String event = "{'before':{'a':'$'},'after':{'a':'$'}}";
    GenericRecord record = Avro.value(schema, event.replace("$", SECRET));
    refusal(
        Reason.MISCONFIGURED,
        () -> roundTrip(around(Avro.serde(schema), "s4.fields=after.a"), record));
    Avro.checkHidden(schema, event, "s4.fields=after.a", "s4.fields.tags=PII");
  }

  /** As a producer does. */
  private static <K, V> byte[] send(
      Serializer<K> keys, Serde<V> values, String topic, K key, V value) {
    Headers headers = new RecordHeaders();
    new S4KeySerializer<>(keys).serialize(topic, headers, key);
    return values.serializer().serialize(topic, headers, value);
  }

  private byte[] send(String topic, String key) {
    return send(new StringSerializer(), serde, topic, key, CARD);
  }

  @ParameterizedTest
  @ValueSource(strings = {SECRET, "user:" + SECRET, "{\"card\":7}"})
  void aRecordKeyThatHasAlwaysHeldTheFieldIsRefused(String key) {
    assertThat(send(TOPIC, null)).isNotEmpty();
    assertThat(send("another", "7")).isNotEmpty();
    for (int i = 0; i < 3; i++) {
      assertThat(refusal(Reason.MISCONFIGURED, () -> send(TOPIC, key)))
          .contains("'card'", "record key", "s4.fields.in.record.key=allow");
    }
    Serde<String> told = text("s4.fields=card", "s4.fields.in.record.key=allow");
    assertThat(send(new StringSerializer(), told, TOPIC, key, CARD)).isNotEmpty();
  }

  @Test
  void matchesInAHealthyStreamStopNothing() {
    for (String key : new String[] {"7", SECRET, SECRET, "{\"card\":7}"}) {
      assertThat(send(TOPIC, key)).isNotEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"{\"card\":null}", "{\"card\":\"\"}"})
  void aRecordWithoutAValueDoesNotEndTheCheck(String valueless) {
    for (int round = 0; round < 3; round++) {
      for (int i = 0; i < 60; i++) {
        assertThat(send(new StringSerializer(), serde, TOPIC, SECRET, valueless)).isNotEmpty();
      }
      refusal(Reason.MISCONFIGURED, () -> send(TOPIC, SECRET));
    }
  }

  @Test
  void theFirstValueOfARareFieldDoesNotStallALongStream() {
    for (int i = 0; i < 100; i++) {
      send(new StringSerializer(), serde, TOPIC, "id-" + i, "{\"card\":null}");
    }
    assertThat(send(TOPIC, SECRET)).isNotEmpty();
  }

  @Test
  void onlyThePayloadOfAKeysEnvelopeHasFields() {
    Serde<String> names = text("s4.fields=name");
    String key = json("{'schema':{'type':'struct','name':'Id'},'payload':{'%s':7}}");
    String value = json("{'name':'Alice'}");
    assertThat(send(new StringSerializer(), names, "a", key.formatted("id"), value)).isNotEmpty();
    refusal(
        Reason.MISCONFIGURED,
        () -> send(new StringSerializer(), names, "b", key.formatted("name"), value));
  }

  @Test
  void aCustomersPastedCiphertextIsOnlyAValue() {
    Schema schema = Avro.record("{'name':'card','type':'string'}");
    String pasted = new String(send("another", null), UTF_8).split("\"", -1)[3];
    GenericRecord record = Avro.value(schema, "{'card':'" + pasted + "'}");
    Serde<GenericRecord> values = around(Avro.serde(schema), "s4.fields=card");
    byte[] stored = send(new StringSerializer(), values, TOPIC, "7", record);
    assertThat(values.deserializer().deserialize(TOPIC, stored)).isEqualTo(record);
  }

  @Test
  void aNumberIsFoundInAnyTypeButNotInsideAnother() {
    refusal(
        Reason.MISCONFIGURED, () -> send(new LongSerializer(), serde, TOPIC, 42L, "{\"card\":42}"));
    assertThat(send(new LongSerializer(), serde, TOPIC, 1420L, "{\"card\":42}")).isNotEmpty();
  }

  @Test
  void anAvroKeyWithATaggedOrNamedFieldIsRefused() {
    Schema schema = Avro.record("{'name':'pin','type':'string','confluent:tags':['PII']}");
    GenericRecord record = Avro.value(schema, "{'pin':'12'}");
    Serializer<GenericRecord> keys = Avro.serde(schema).serializer();
    for (String selection : new String[] {"s4.fields=pin", "s4.fields.tags=PII"}) {
      Serde<GenericRecord> values = around(Avro.serde(schema), selection);
      refusal(Reason.MISCONFIGURED, () -> send(keys, values, TOPIC, record, record));
    }
  }
}
