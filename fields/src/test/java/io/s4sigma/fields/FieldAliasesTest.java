package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.open;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static io.s4sigma.fields.Fields.seal;
import static io.s4sigma.fields.Fields.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4SerializationException.Reason;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FieldAliasesTest {
  @Test
  void aFieldThatAnAvroAliasRenamedOpensOnceTheReaderNamesItsEarlierPath() {
    Schema before = Avro.record("{'name':'mail','type':'string'}");
    Schema after = Avro.record("{'name':'email','aliases':['mail'],'type':'string'}");
    GenericRecord record = Avro.value(before, "{'mail':'" + SECRET + "'}");
    byte[] stored =
        around(Avro.serde(before), "s4.fields=mail").serializer().serialize(TOPIC, record);
    Serde<GenericRecord> untold = around(Avro.serde(before, after), "s4.fields=email");
    assertThat(
            refusal(Reason.NOT_AUTHENTIC, () -> untold.deserializer().deserialize(TOPIC, stored)))
        .contains("'email'", "renamed", "s4.fields.aliases")
        .doesNotContain("forged", "seek past");
    Serde<GenericRecord> told =
        around(Avro.serde(before, after), "s4.fields=email", "s4.fields.aliases=email=mail");
    assertThat(told.deserializer().deserialize(TOPIC, stored).get("email")).hasToString(SECRET);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a-b | c   | a_b | c   | a_b=a-b
          a   | c-d | a   | c_d | x=y , a.c_d = a.c-d
          a-b | c-d | a_b | c_d | a_b=a-b,a_b.c_d=a-b.c-d
          a.b | c=d | ab  | cd  | ab.cd=`a.b`.`c=d`
          """)
  void anAliasIsThatOfTheFieldOrOfItsNearestParent(
      String parent, String name, String newParent, String newName, String aliases) {
    String before = json("{'" + parent + "':{'" + name + "':");
    String after = json("{'" + newParent + "':{'" + newName + "':");
    String stored = seal(text("s4.fields=`" + parent + "`.`" + name + "`"), before + "7}}");
    Serde<String> reader =
        text("s4.fields=" + newParent + "." + newName, "s4.fields.aliases=" + aliases);
    assertThat(open(reader, stored.replace(before, after))).isEqualTo(after + "7}}");
    assertThat(roundTrip(reader, after + "8}}"))
        .as("under its present path")
        .isEqualTo(after + "8}}");
  }

  @Test
  void anAliasOpensNoOtherFieldAndItsOwnMustBeNamed() {
    String stored = seal(text("s4.fields=a,b"), json("{'a':1,'b':2}"));
    String moved = stored.replace("\"a\"", "\"cc\"");
    refusal(
        Reason.NOT_AUTHENTIC,
        () -> open(text("s4.fields=b,cc", "s4.fields.aliases=c=a,cc=b"), moved));
    refusal(Reason.MISCONFIGURED, () -> open(text("s4.fields=b", "s4.fields.aliases=cc=a"), moved));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "a,b", "a=", "=b", "a=b=c", "a=b,a=c", "a=,b=c"})
  void aListThatIsNotOfPairsIsRefused(String aliases) {
    assertThatThrownBy(() -> text("s4.fields=a", "s4.fields.aliases=" + aliases))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("s4.fields.aliases");
  }
}
