package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.joinDigest;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.util.Utf8;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AvroPathsTest {
  private static Schema holding(String type) {
    String inner = "{'type':'record','name':'S','fields':[{'name':'b','type':'string'}]}";
    return Avro.record(
        "{'name':'id','type':'int'},{'name':'a','type':" + type.replace("@", inner) + "}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          a   | 'string'                                      | '$'
          a   | {'type':'string','avro.java.string':'String'} | '$'
          a   | 'bytes'                                       | '$'
          a   | ['null','int','string','bytes']               | {'bytes':'$'}
          a   | {'type':'array','items':['null','string']}    | [{'string':'$'},null,{'string':''}]
          a.b | @                                             | {'b':'$'}
          a.b | ['null','int',{'type':'array','items':@}]     | {'array':[{'b':'$'},{'b':'$'}]}
          """)
  void stringsAndBytesAreEncryptedUnderTheSameSchema(String path, String type, String value) {
    GenericRecord stored =
        Avro.checkHidden(holding(type), "{'id':7,'a':" + value + "}", "s4.fields=" + path);
    assertThat(stored.get("id")).isEqualTo(7);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          a   | ['null','long']                               | null         | of type long
          a   | ['int','string']                              | {'int':4111} | a java.lang.Integer
          a   | @                                             | {'b':'$'}    | of type record
          a   | {'type':'fixed','name':'F','size':4}          | '4111'       | of type fixed
          a   | {'type':'map','values':'string'}              | {'b':'$'}    | of type map
          a   | {'type':'string','logicalType':'uuid'}        | '$'          | logical type uuid
          a.b | {'type':'map','values':'string'}              | {'b':'$'}    | 'a' is of type map
          a.b | ['string',@]                                  | {'string':'$'} | 'a' is of type string
          a.c | ['null',@]                                    | null         | no field 'a.c'
          a.b | [@,{'type':'record','name':'T','fields':[]}]  | {'T':{}}     | no field 'a.b'
          """)
  void otherTypesAreRefusedWithTheReason(String path, String type, String value, String reason) {
    assertThat(Avro.refusalOf(holding(type), "{'id':7,'a':" + value + "}", "s4.fields=" + path))
        .contains(reason);
  }

  @Test
  void aStringThatIsNotUtf8IsNotAltered() {
    GenericRecord record = Avro.value(holding("'string'"), "{'id':7,'a':''}");
    record.put("a", new Utf8(new byte[] {(byte) 0xFF}));
    Serde<GenericRecord> serde = around(Avro.serde(record.getSchema()), "s4.fields=a");
    assertThat(refusal(Reason.BAD_FIELD, () -> roundTrip(serde, record))).contains("not UTF-8");
  }

  @Test
  void plaintextIsAcceptedOnlyOnRequestAndCiphertextNever() {
    Schema schema = holding("'string'");
    GenericRecord record = Avro.value(schema, "{'id':7,'a':'" + SECRET + "'}");
    byte[] plain = Avro.write(record);
    Serde<GenericRecord> strict = around(Avro.serde(schema), "s4.fields=a");
    refusal(Reason.NOT_ENCRYPTED, () -> strict.deserializer().deserialize(TOPIC, plain));
    String[] lenient = {"s4.fields=a", "s4.plaintext=accept"};
    assertThat(around(Avro.serde(schema), lenient).deserializer().deserialize(TOPIC, plain))
        .isEqualTo(record);
    Serde<GenericRecord> asBytes = around(Avro.serde(schema, holding("'bytes'")), lenient);
    assertThat(refusal(Reason.BAD_FIELD, () -> roundTrip(asBytes, record))).contains("swapped");
  }

  @Test
  void aJoinTakesARecordWhosePlainBytesAreJsonByChance() {
    Schema schema = Avro.record("{'name':'a','type':'string'}");
    assertThat(
            joinDigest(
                around(Avro.serde(schema), "s4.fields=a"), Avro.value(schema, "{'a':'[1,2]'}")))
        .hasSize(32);
  }

  @Test
  void theJoinDigestDependsOnTheValueAlone() {
    Schema schema = holding("'string'");
    Serde<GenericRecord> serde = around(Avro.serde(schema), "s4.fields=a");
    GenericRecord record = Avro.value(schema, "{'id':7,'a':'x'}");
    assertThat(joinDigest(serde, roundTrip(serde, record)))
        .isEqualTo(joinDigest(serde, record))
        .isNotEqualTo(joinDigest(serde, Avro.value(schema, "{'id':7,'a':'y'}")));
  }
}
