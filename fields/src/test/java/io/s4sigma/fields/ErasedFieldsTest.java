package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a reader makes of an erased person's fields. A test erases once, as that takes a wait. */
class ErasedFieldsTest {
  private final TestStore store;

  ErasedFieldsTest(@TempDir Path folder) throws IOException {
    store = new TestStore(folder);
  }

  @AfterEach
  void close() throws Exception {
    store.close();
  }

  /** A value that was written with {@code id} as its person, and read back once. */
  private final class Stored<T> {
    private final byte[] bytes;
    private final Deserializer<T> reader;

    Stored(Serde<T> serde, T value, String paths) {
      String fields = "s4.fields=" + paths;
      bytes =
          store.writer(serde.serializer(), fields, "s4.person=field:id").serialize(TOPIC, value);
      reader = store.reader(serde.deserializer(), fields);
      assertThat(read()).isEqualTo(value);
    }

    T read() {
      return reader.deserialize(TOPIC, bytes);
    }

    void isErased() {
      refusal(Reason.ERASED, this::read);
    }
  }

  private Stored<String> text(String value, String paths) {
    return new Stored<>(Serdes.String(), json(value), paths);
  }

  @Test
  void withoutASchemaEachBecomesNullAndOtherPeopleStay() throws Exception {
    String shape = "{'id':%s,'n':%s,'all':%s,'items':[{'a':%s},{'a':null}],'shop':'oslo'}";
    String other = shape.formatted("'bo'", "2", "[]", "false");
    var al = text(shape.formatted("'al'", "1", "[{'b':2}]", "true"), "id,n,all,items.a");
    var bo = text(other, "id,n,all,items.a");
    store.erase("al");

    assertThat(al.read()).isEqualTo(json(shape.formatted("null", "null", "null", "null")));
    assertThat(bo.read()).isEqualTo(json(other));
    assertThat(store.total("fields-erased")).isEqualTo(4);
    assertThat(store.total("records-erased")).isZero();
  }

  private static String envelope(String type, String value) {
    return ("{'schema':{'type':'struct','fields':[{'type':'string','optional':false,'field':'id'},"
            + "{'type':'struct','fields':[{%s,'field':'a'}],'optional':true,'field':'row'}],"
            + "'optional':true},'payload':{'id':'al','row':{'a':%s}}}")
        .formatted(type, value);
  }

  @Test
  void inAnEnvelopeOnlyAnOptionalFieldBecomesNullAndItLosesItsDefault() throws Exception {
    String optional = "'type':'int32','optional':true";
    var plain = text(envelope(optional, "7"), "row.a");
    var withDefault = text(envelope(optional + ",'default':9", "7"), "row.a");
    var required = text(envelope("'type':'int32','optional':false", "7"), "id,row.a");
    var preset = text(envelope("'type':'int32','optional':false,'default':9", "7"), "row.a");
    store.erase("al");

    assertThat(List.of(plain.read(), withDefault.read()))
        .containsOnly(json(envelope(optional, "null")));
    required.isErased();
    preset.isErased();
    assertThat(store.total("records-erased")).isEqualTo(2);
  }

  /** Such a schema comes from a converter that has read Avro, and has no clear type. */
  @Test
  void aStoredDefaultAndAnEmptyUnionDoNotStandInForTheField() throws Exception {
    var source = text("{'id':'al','row':{'a':'secret'}}", "row.a");
    String sealed = new String(source.bytes, UTF_8).replaceAll(".*(\"9VM0[^\"]+\").*", "$1");
    String type = "'type':'string','optional':true";
    String union =
        envelope(type, sealed)
            .replace(
                "'optional':true,'field':'row'",
                "'name':'io.confluent.connect.avro.Union','field':'row'");
    Deserializer<String> reader =
        store.reader(Serdes.String().deserializer(), "s4.fields=row.a", "s4.plain.topics=" + TOPIC);
    assertThat(reader.deserialize(TOPIC, json(union).getBytes(UTF_8))).contains("secret");
    store.erase("al");

    byte[] withDefault = json(envelope(type + ",'default':'n/a'", sealed)).getBytes(UTF_8);
    assertThat(reader.deserialize(TOPIC, withDefault)).isEqualTo(json(envelope(type, "null")));
    refusal(Reason.ERASED, () -> reader.deserialize(TOPIC, json(union).getBytes(UTF_8)));
  }

  private Stored<GenericRecord> avro(String type, String value, String path) {
    Schema schema = Avro.record("{'name':'id','type':'string'},{'name':'a','type':" + type + "}");
    return new Stored<>(
        Avro.serde(schema), Avro.value(schema, "{'id':'al','a':" + value + "}"), path);
  }

  @Test
  void inAvroTheFirstUnionWithNullInsideTheFieldTakesIt() throws Exception {
    String strings = "{'type':'array','items':'string'}";
    var nulls =
        List.of(
            avro("['null','string']", "{'string':'x'}", "a"),
            avro("['bytes','null'],'default':'d'", "{'bytes':'x'}", "a"),
            avro("['null'," + strings + "]", "{'array':['x','y']}", "a"));
    var elements = avro("{'type':'array','items':['null','string']}", "[{'string':'x'}]", "a");
    var required =
        List.of(
            avro("'string','default':'d'", "'x'", "a"),
            avro("['int','string']", "{'string':'x'}", "a"),
            avro(strings, "['x','y']", "a"),
            avro(
                "['null',{'type':'record','name':'P','fields':[{'name':'b','type':'string'}]}]",
                "{'P':{'b':'x'}}",
                "a.b"));
    store.erase("al");

    assertThat(nulls)
        .allSatisfy(one -> assertThat(one.read()).hasToString(json("{'id': 'al', 'a': null}")));
    assertThat(elements.read()).hasToString(json("{'id': 'al', 'a': [null]}"));
    required.forEach(Stored::isErased);
    assertThat(store.total("records-erased")).isEqualTo(required.size());
  }

  /** Reads an erased value by a deserializer that does this at a null. */
  private Stored<String> atNull(Deserializer<String> then) {
    Deserializer<String> strict =
        (topic, bytes) -> {
          String text = new String(bytes, UTF_8);
          return text.contains("null") ? then.deserialize(topic, bytes) : text;
        };
    return new Stored<>(
        Serdes.serdeFrom(Serdes.String().serializer(), strict), json("{'id':'al','a':1}"), "a");
  }

  @Test
  void aClassThatTakesNoNullMakesTheRecordErasedAndNoTombstone() throws Exception {
    var refusing =
        atNull(
            (topic, bytes) -> {
              throw new IllegalArgumentException();
            });
    var vanishing = atNull((topic, bytes) -> null);
    var down =
        atNull(
            (topic, bytes) -> {
              throw new TimeoutException();
            });
    store.erase("al");

    refusing.isErased();
    vanishing.isErased();
    assertThat(store.total("records-erased")).isEqualTo(2);
    assertThat(store.total("failures-wrapped-serde")).isZero();
    refusal(Reason.WRAPPED_SERDE, down::read);
    assertThat(store.total("failures-wrapped-serde")).isEqualTo(1);
  }

  @Test
  void aNamedHeaderIsErasedWithTheFieldsAndThePersonMayComeBack() throws Exception {
    String value = json("{'id':'al','a':1}");
    var writer =
        store.writer(
            Serdes.String().serializer(), "s4.fields=a", "s4.headers=ip", "s4.person=field:id");
    var reader = store.reader(Serdes.String().deserializer(), "s4.fields=a", "s4.headers=ip");
    Headers sent = new RecordHeaders().add("ip", new byte[] {1});
    byte[] stored = writer.serialize(TOPIC, sent, value);
    store.erase("al");

    Headers received = new RecordHeaders().add("ip", sent.lastHeader("ip").value());
    assertThat(reader.deserialize(TOPIC, received, stored)).isEqualTo(json("{'id':'al','a':null}"));
    assertThat(received.lastHeader("ip").value()).isNull();
    byte[] again = writer.serialize(TOPIC, new RecordHeaders(), value);
    assertThat(reader.deserialize(TOPIC, new RecordHeaders(), again)).isEqualTo(value);
  }

  @Test
  void aStoreThatDoesNotKnowThePersonIsNoErasure(@TempDir Path folder) {
    var stored = text("{'id':'al','a':1}", "a");
    String other = "s4.person.store=" + TestStore.newStore(folder.resolve("other.db"));
    var reader = store.reader(Serdes.String().deserializer(), "s4.fields=a", other);

    refusal(Reason.UNKNOWN_KEY, () -> reader.deserialize(TOPIC, stored.bytes));
  }
}
