package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.ALLOW;
import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static io.s4sigma.fields.Fields.settings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.kafka.S4Serde;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Avro without framing can look like anything. Its serde tells what it is. */
class AvroKindTest {
  private static final Schema PLAIN =
      Avro.record("{'name':'id','type':'int'},{'name':'a','type':'string'}");
  private static final Schema MAIL =
      Avro.record(
          "{'name':'email','type':['null','string']},{'name':'id','type':'int'},{'name':'body','type':'string'}");

  private static GenericRecord mail(int id, String body) {
    GenericRecord record = Avro.value(MAIL, "{'email':null,'id':" + id + ",'body':''}");
    record.put("body", json(body));
    return record;
  }

  /** These ids make the first byte a brace, a bracket, an n, a space and a zero. */
  @ParameterizedTest
  @ValueSource(ints = {-62, -46, 55, 16, 0})
  void aRecordThatStartsAsJsonDoesIsStillAvro(int id) {
    String value = "{'id':" + id + ",'a':'$'}";
    assertThat(Avro.checkHidden(PLAIN, value, "s4.fields=a").get("id")).isEqualTo(id);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"{}", "[]", "null", "[1]", "{'email':null}", "{'email':'x'}", "{'email':'9VM0!'}"})
  void aRecordThatEndsInJsonAfterFiveBytesIsStillAvro(String body) {
    for (String absent : new String[] {"s4.fields.absent=fail", ALLOW}) {
      Serde<GenericRecord> serde = around(Avro.serde(MAIL), "s4.fields=email", absent);
      GenericRecord record = mail(70000, body);
      assertThat(roundTrip(serde, record)).as("as a reader's first").isEqualTo(record);
      assertThat(roundTrip(serde, record)).isEqualTo(record);
    }
  }

  @Test
  void aSealedFieldAfterFiveBytesIsNotAValueThatIsEncryptedWhole() {
    Schema schema =
        Avro.record(
            "{'name':'note','type':['null','string']},{'name':'id','type':'int'},{'name':'scan','type':['null','bytes']}");
    GenericRecord record = Avro.value(schema, "{'note':null,'id':7,'scan':{'bytes':'abc'}}");
    Serde<GenericRecord> serde = around(Avro.serde(schema), "s4.fields=scan");
    assertThat(Header.isRecord(serde.serializer().serialize(TOPIC, record))).isTrue();
    assertThat(roundTrip(serde, record)).isEqualTo(record);
  }

  @Test
  void allThatIsWrittenIsReadByANewReader() {
    Random random = new Random(1);
    Serde<GenericRecord> writer = around(Avro.serde(MAIL), "s4.fields=email");
    for (int i = 0; i < 300; i++) {
      String body = new String[] {"{}", "null", " [2]", "{'email':3}", "n", "{"}[random.nextInt(6)];
      GenericRecord record = mail(random.nextInt() >> random.nextInt(32), body);
      try (Serde<GenericRecord> reader = around(Avro.serde(MAIL), "s4.fields=email")) {
        assertThat(
                reader
                    .deserializer()
                    .deserialize(TOPIC, writer.serializer().serialize(TOPIC, record)))
            .isEqualTo(record);
      }
    }
  }

  @Test
  void aValueThatIsEncryptedWholeIsRefusedEvenIfAvroMakesARecordOfIt() {
    GenericRecord harmless = mail(1, "");
    byte[] whole = new S4Serde<>(Serdes.String(), settings()).serializer().serialize(TOPIC, "x");
    var reader = new S4FieldDeserializer<>((topic, bytes) -> harmless, settings("s4.fields=email"));
    assertThat(refusal(Reason.BAD_FIELD, () -> reader.deserialize(TOPIC, whole)))
        .contains("encrypted whole");
  }

  @Test
  void whileItsRegistryIsDownSuchARecordIsNotCalledBad() {
    Deserializer<GenericRecord> down =
        (topic, bytes) -> {
          throw new TimeoutException();
        };
    var reader = new S4FieldDeserializer<>(down, settings("s4.fields=email"));
    refusal(Reason.WRAPPED_SERDE, () -> reader.deserialize(TOPIC, Avro.write(mail(70000, "{}"))));
  }

  @Test
  void bytesThatAreBothJsonAndAvroBringNoPlaintextPastTheReader() {
    byte[] bytes = json("{\n'b':'" + SECRET + "'}").getBytes(UTF_8);
    assertThat(Avro.serde(PLAIN).deserializer().deserialize(TOPIC, bytes).get("a"))
        .hasToString("\"b\":\"");
    Serde<GenericRecord> serde = around(Avro.serde(PLAIN), "s4.fields=a", ALLOW);
    refusal(Reason.NOT_ENCRYPTED, () -> serde.deserializer().deserialize(TOPIC, bytes));
  }

  @Test
  void avrosJsonEncodingComesBack() {
    Serde<GenericRecord> asJson =
        Serdes.serdeFrom(
            (topic, record) -> record.toString().getBytes(UTF_8),
            (topic, bytes) -> Avro.value(PLAIN, new String(bytes, UTF_8)));
    GenericRecord record = Avro.value(PLAIN, "{'id':7,'a':'" + SECRET + "'}");
    Serde<GenericRecord> serde = around(asJson, "s4.fields=a");
    assertThat(new String(serde.serializer().serialize(TOPIC, record), UTF_8))
        .doesNotContain(SECRET);
    assertThat(roundTrip(serde, record)).isEqualTo(record);
  }
}
