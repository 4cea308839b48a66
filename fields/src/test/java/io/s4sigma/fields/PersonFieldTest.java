package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.ALLOW;
import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.PersonField;
import io.s4sigma.fields.search.ObjectSearch;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whose record it is, for a writer of fields. */
class PersonFieldTest {
  private final TestStore store;

  PersonFieldTest(@TempDir Path folder) throws IOException {
    store = new TestStore(folder);
  }

  @AfterEach
  void close() throws Exception {
    store.close();
  }

  private Serializer<String> writer(String person) {
    return store.writer(new StringSerializer(), "s4.fields=card", ALLOW, "s4.person=" + person);
  }

  private static String withCard(String members) {
    return json("{'card':'$',%s}".formatted(members)).replace("$", SECRET);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          id             | 'id':' Åse '                                 | Åse
          id             | 'id':-42                                     | -42
          id             | 'id':123456789012345678901234567890          | 123456789012345678901234567890
          id             | 'id':7,'payload':{'id':8}                    | 7
          card           | 'id':7                                       | 4111-1111
          `a.b`.id       | 'a.b':{'id':'x'}                             | x
          items.id       | 'items':[{'id':7},{},{'id':null},{'id':'7'}] | 7
          was.id, now.id | 'was':null,'now':{'id':7}                    | 7
          was.id, now.id | 'was':{'id':7},'now':null                    | 7
          was.id, now.id | 'was':{'id':7},'now':{'id':7}                | 7
          """)
  void theNameInJson(String paths, String members, String name) {
    writer("field:" + paths).serialize(TOPIC, withCard(members));

    assertThat(store.knows(name)).isTrue();
    assertThat(store.people()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'ID':'$'",
        "'id':null",
        "'id':' '",
        "'id':true",
        "'id':4111.0",
        "'id':4111e1",
        "'id':{'name':'$'}",
        "'id':[]",
        "'id':['$','other']",
        "'id':'$\\n'",
        "'id':'$','id':'other'",
        "'id':'$','now':{'id':'other'}",
        "'id':'$','now':'text'"
      })
  void jsonWithoutOneNameIsRefusedAndNotQuoted(String members) {
    Serializer<String> writer = writer("field:id,now.id");

    assertThat(refusal(Reason.NO_PERSON, () -> writer.serialize(TOPIC, withCard(members))))
        .contains("the field id,now.id");
    assertThat(store.people()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'type':'int32' | 65     | 65
          'type':'bytes' | 'QQ==' | A
          'type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'0'} | 'QQ==' | 65
          """)
  void anEnvelopesNameHasItsSchemasType(String type, String id, String name) {
    String envelope =
        "{'schema':{'type':'struct','fields':[{%s,'field':'id'},{'type':'string','field':'card'}]},"
            + "'payload':{'id':%s,'card':'c'}}";
    writer("field:id").serialize(TOPIC, json(envelope.formatted(type, id)));

    assertThat(store.knows(name)).isTrue();
  }

  private void writeAvro(String type, String id) {
    GenericRecord record =
        Avro.value(
            Avro.record("{'name':'id','type':%s},{'name':'card','type':'string'}".formatted(type)),
            "{'id':%s,'card':'%s'}".formatted(id, SECRET));
    store
        .writer(Avro.serde(record.getSchema()).serializer(), "s4.fields=card", "s4.person=field:id")
        .serialize(TOPIC, record);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'string'          | 'Åse'          | Åse
          ['null','string'] | {'string':'a'} | a
          'long'            | 65             | 65
          'bytes'           | 'A'            | A
          {'type':'bytes','logicalType':'decimal','precision':9} | 'A' | 65
          {'type':'array','items':{'type':'bytes','logicalType':'decimal','precision':9}} | ['A'] | 65
          {'type':'fixed','name':'U','size':16,'logicalType':'uuid'} | 'JJJJJJJJJJJJJJJK' | 4a4a4a4a-4a4a-4a4a-4a4a-4a4a4a4a4a4b
          """)
  void theNameInAvro(String type, String id, String name) {
    writeAvro(type, id);

    assertThat(store.knows(name)).isTrue();
  }

  @Test
  void anAvroFieldMayHoldAUuidObject() {
    UUID id = new UUID(0xABCL, 0xDEFL);
    GenericRecord record =
        Avro.value(
            Avro.record(
                "{'name':'id','type':{'type':'string','logicalType':'uuid'}},"
                    + "{'name':'card','type':'string'}"),
            "{'id':'','card':'c'}");
    record.put("id", id);
    Serializer<GenericRecord> converting = (topic, data) -> data.toString().getBytes(UTF_8);
    store.writer(converting, "s4.fields=card", "s4.person=field:id").serialize(TOPIC, record);

    assertThat(store.knows(id.toString())).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ['null','string']                          | null
          'double'                                   | 4111
          'bytes'                                    | '\\u00ff'
          {'type':'enum','name':'E','symbols':['A']} | 'A'
          {'type':'bytes','logicalType':'decimal','precision':9,'scale':1} | 'A'
          {'type':'fixed','name':'D','size':12,'logicalType':'duration'} | 'AAAAAAAAAAAA'
          """)
  void avroWithoutANameIsRefused(String type, String id) {
    refusal(Reason.NO_PERSON, () -> writeAvro(type, id));
  }

  @Test
  void connectsDataHasANameWithOrWithoutASchemaButNotInADefault() {
    PersonField field = new PersonField(FieldTree.parse("id"));
    Schema id = SchemaBuilder.string().optional().defaultValue("nobody").build();
    Struct row = new Struct(SchemaBuilder.struct().field("id", id).build());
    try (Sealer sealer = new Sealer(Settings.parse(store.settings("s4.person=field:id")))) {
      Function<Object, Object> name =
          value -> field.nameIn(TOPIC, new ObjectSearch(value), sealer.people());

      refusal(Reason.NO_PERSON, () -> name.apply(row));
      assertThat(name.apply(row.put("id", "a"))).isEqualTo("a");
      assertThat(name.apply(Map.of("id", 7L))).isEqualTo(7L);
    }
  }

  @Test
  void theRecordKeyOrAHeaderMayNameThePerson() {
    Headers headers = new RecordHeaders().add("who", "h".getBytes(UTF_8));
    writer("header:who").serialize(TOPIC, headers, withCard("'id':1"));
    Serializer<String> byKey = writer("key");
    try (var keys = new S4KeySerializer<>(new LongSerializer(), store.settings())) {
      keys.serialize(TOPIC, headers, 42L);
      byKey.serialize(TOPIC, headers, withCard("'id':1"));
    }

    assertThat(List.of("h", "42")).allMatch(store::knows);
    refusal(
        Reason.NO_PERSON,
        () -> writer("header:other").serialize(TOPIC, headers, withCard("'id':1")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"field:id", "header:who"})
  void tombstonesAndPlainTopicsNeedNoPerson(String person) {
    Serializer<String> writer =
        store.writer(
            new StringSerializer(), "s4.fields=card", "s4.person=" + person, "s4.plain.topics=p");

    assertThat(writer.serialize(TOPIC, new RecordHeaders(), null)).isNull();
    for (String tombstone : List.of("null", json("{'schema':null,'payload':null}"))) {
      assertThat(writer.serialize(TOPIC, new RecordHeaders(), tombstone))
          .asString(UTF_8)
          .isEqualTo(tombstone);
    }
    assertThat(writer.serialize("p", new RecordHeaders(), "{}")).asString(UTF_8).isEqualTo("{}");
    assertThat(store.people()).isZero();
  }

  @Test
  void aRecordWithNothingToSealNeedsNoPersonAndBringsNoneBack() {
    Serializer<String> writer =
        store.writer(
            new StringSerializer(), "s4.fields=card", "s4.headers=ip", "s4.person=field:id");
    String nameless = json("{'id':null,'card':null}");
    String named = json("{'id':'al','card':null}");

    for (String value : List.of(nameless, named)) {
      assertThat(writer.serialize(TOPIC, new RecordHeaders().add("ip", null), value))
          .asString(UTF_8)
          .isEqualTo(value);
    }
    assertThat(store.people()).isZero();

    Headers headers = new RecordHeaders().add("ip", new byte[1]);
    refusal(Reason.NO_PERSON, () -> writer.serialize(TOPIC, headers, nameless));
    writer.serialize(TOPIC, headers, named);
    assertThat(store.knows("al")).isTrue();
  }

  @Test
  void aRequiredFieldThatStandsForItsDefaultIsThePersonsToo() {
    writer("field:id")
        .serialize(
            TOPIC,
            json(
                "{'schema':{'type':'struct','fields':[{'type':'string','field':'id'},"
                    + "{'type':'string','default':'d','field':'card'}]},"
                    + "'payload':{'id':'al','card':null}}"));

    assertThat(store.knows("al")).isTrue();
  }

  @Test
  void aRecordThatThePathsOrAGuardRefuseGetsNoKey() {
    Serializer<String> text =
        store.writer(new StringSerializer(), "s4.fields=after.a,b", "s4.person=field:id");
    GenericRecord record = Avro.value(Avro.record("{'name':'id','type':'int'}"), "{'id':1}");
    Serializer<GenericRecord> avro =
        store.writer(
            Avro.serde(record.getSchema()).serializer(), "s4.fields=b", "s4.person=field:id");

    refusal(Reason.BAD_FIELD, () -> text.serialize(TOPIC, json("{'id':1,'after':{'a':1}}")));
    refusal(
        Reason.MISCONFIGURED,
        () -> text.serialize(TOPIC, json("{'id':1,'before':{'a':1},'after':{'a':1},'b':1}")));
    refusal(Reason.BAD_FIELD, () -> avro.serialize(TOPIC, record));
    assertThat(store.people()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"s4.person=field:a..b", "s4.person=field:,", "s4.fields.absent=allow"})
  void aStoreWithoutAUsablePersonIsRefusedAtStartUp(String setting) {
    assertThatThrownBy(() -> store.writer(new StringSerializer(), "s4.fields=card", setting))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("s4.person");
  }
}
