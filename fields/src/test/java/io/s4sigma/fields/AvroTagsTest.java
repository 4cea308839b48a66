package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.ALLOW;
import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.open;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static io.s4sigma.fields.Fields.seal;
import static io.s4sigma.fields.Fields.text;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AvroTagsTest {
  private static final String PII = "s4.fields.tags=PII";

  /** {@code !} is the tag, and {@code @} a record with a tagged field. */
  private static Schema schema(String fields) {
    return Avro.record(
        fields
            .replace("@", "{'type':'record','name':'S','fields':[{'name':'b','type':'string',!}]}")
            .replace("!", "'confluent:tags':['OTHER','PII']"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          'type':'string',!                              | '$'
          'type':['null','bytes'],!                      | {'bytes':'$'}
          'type':{'type':'array','items':'string'},!     | ['$']
          'type':['null',{'type':'string',!}]            | {'string':'$'}
          'type':'string','confluent:tags':'PII'         | '$'
          'type':['null',{'type':'array','items':@}]     | {'array':[{'b':'$'}]}
          """)
  void aTagPicksItsFieldsAtAnyDepth(String field, String value) {
    Schema schema = schema("{'name':'open','type':'string'},{'name':'a'," + field + "}");
    GenericRecord stored = Avro.checkHidden(schema, "{'open':'x','a':" + value + "}", PII);
    assertThat(stored.get("open")).hasToString("x");
  }

  @Test
  void inARecursiveSchemaEachLevelHasItsOwnPath() {
    Schema schema = schema("{'name':'a','type':'string',!},{'name':'next','type':['null','R']}");
    String list = "{'a':'$','next':{'R':{'a':'$','next':{'R':{'a':'z','next':null}}}}}";
    byte[] stored = Avro.write(Avro.checkHidden(schema, list, PII));
    Serde<GenericRecord> byPath = around(Avro.serde(schema), "s4.fields=a,next.a,next.next.a");
    assertThat(byPath.deserializer().deserialize(TOPIC, stored))
        .isEqualTo(Avro.value(schema, list.replace("$", SECRET)));

    GenericRecord circle = Avro.value(schema, "{'a':'x','next':null}");
    circle.put("next", circle);
    assertThat(refusal(Reason.BAD_FIELD, () -> roundTrip(around(Avro.serde(schema), PII), circle)))
        .contains("64 levels");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          'type':{'type':'map','values':@}                 | {}        | under a map
          'type':{'type':'map','values':'string'},!        | {}        | under a map
          'type':{'type':'string','logicalType':'uuid'},!  | '$'       | with a logical type
          'type':['null','string','int'],!                 | null      | anything but null
          'type':['null','int',@]                          | null      | anything but null
          'type':'long',!                                  | 4111      | of type long
          'type':@,!                                       | {'b':'$'} | of type record
          'type':'string','confluent:tags':['pii']         | '$'       | no field with the tag 'PII'
          """)
  void aSchemaThatCannotBeProtectedIsRefused(String field, String value, String reason) {
    assertThat(Avro.refusalOf(schema("{'name':'a'," + field + "}"), "{'a':" + value + "}", PII))
        .contains(reason);
  }

  @Test
  void aRecordThatIsSafeInOnePlaceIsStillRefusedUnderAMap() {
    Schema schema = schema("{'name':'a','type':@},{'name':'m','type':{'type':'map','values':'S'}}");
    assertThat(Avro.refusalOf(schema, "{'a':{'b':'$'},'m':{}}", PII))
        .contains("'S.b'", "under a map");
  }

  @Test
  void aTagThatOnlyANestedRecordsOwnSchemaHasIsNotPassedOver() {
    Schema stale =
        schema(
            "{'name':'c','type':'string',!},{'name':'a','type':{'type':'record','name':'S','fields':[{'name':'b','type':'string'}]}}");
    GenericRecord record = Avro.value(stale, "{'c':'x','a':{'b':''}}");
    record.put(
        "a", Avro.value(schema("{'name':'a','type':@}"), "{'a':{'b':'" + SECRET + "'}}").get("a"));
    assertThat(refusal(Reason.BAD_FIELD, () -> roundTrip(around(Avro.serde(stale), PII), record)))
        .contains("'S.b'", "same version");
  }

  @Test
  void eachTagMustBeFoundAndPathsAddToTags() {
    Schema schema = schema("{'name':'a','type':'string',!},{'name':'b','type':'string'}");
    String value = "{'a':'$','b':'$'}";
    assertThat(Avro.refusalOf(schema, value, PII + ", PCI")).contains("the tag 'PCI'");
    Avro.checkHidden(schema, value, PII + ", PCI", ALLOW, "s4.fields=a,b");
  }

  @ParameterizedTest
  @CsvSource({"string, 'string'", "bytes, 'bytes'", "string, 'bytes'", "bytes, 'string'"})
  void aReaderWhoseSchemaLacksTheTagHandsOutNoCiphertext(String written, String read) {
    String first = "{'name':'a','type':'string',!},";
    Schema writer = schema(first + "{'name':'b','type':'" + written + "',!}");
    Schema reader = schema(first + "{'name':'b','type':'" + read + "'}");
    GenericRecord record = Avro.value(writer, "{'a':'x','b':'" + SECRET + "'}");
    Serde<GenericRecord> serde =
        around(Avro.serde(writer, reader), PII, ALLOW, "s4.plaintext=accept");
    assertThat(refusal(Reason.MISCONFIGURED, () -> roundTrip(serde, record)))
        .contains("Field 'b'", "s4.fields.sealed");
  }

  @Test
  void ciphertextThatIsPastedIntoAnotherFieldIsOnlyText() {
    Schema schema = schema("{'name':'a','type':'string',!},{'name':'note','type':'string'}");
    Object sealed = Avro.checkHidden(schema, "{'a':'$','note':'9VM0 is only text'}", PII).get("a");
    assertThat(Avro.checkHidden(schema, "{'a':'$','note':'" + sealed + "'}", PII).get("note"))
        .isEqualTo(sealed);
  }

  @Test
  void jsonHasNoTagsSoItIsRefused() {
    Serde<String> serde = text(PII, "s4.fields=a", ALLOW);
    assertThat(refusal(Reason.BAD_FIELD, () -> seal(serde, "{}"))).contains("s4.fields.tags");
    assertThat(refusal(Reason.BAD_FIELD, () -> open(serde, "{}"))).contains("s4.fields.tags");
  }
}
