package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.masked;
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
import org.junit.jupiter.params.provider.ValueSource;

/** A reader hands out a sealed field only if it was told to. */
class UnopenedFieldsTest {
  private static final String EMAIL = "s4.fields=email";
  private static final String ORDER =
      json("{'email':'a','cards':[{'no.':'" + SECRET + "'}],'note':''}");
  private final Serde<String> writer = text(EMAIL + ",cards.`no.`");
  private final String stored = seal(writer, ORDER);
  private final String sealedCard = stored.replaceAll(".*\"no.\":\"([^\"]*)\".*", "$1");

  @Test
  void aReaderThatNamesFewerFieldsIsRefusedWithBothFixes() {
    String inEnvelope = json("{'schema':null,'payload':") + stored + "}";
    String escaped = stored.replace(sealedCard, "\\u0039" + sealedCard.substring(1));
    for (String value : new String[] {stored, inEnvelope, escaped}) {
      assertThat(refusal(Reason.MISCONFIGURED, () -> open(text(EMAIL), value)))
          .contains("'cards.`no.`'", "s4.fields ", "s4.fields.sealed");
    }
    refusal(
        Reason.MISCONFIGURED, () -> open(text(EMAIL, "s4.fields.sealed=cards.other,note"), stored));
  }

  @ParameterizedTest
  @ValueSource(strings = {"cards.`no.`", "cards, absent", " * "})
  void aSealedPathPassesAsItIsEncryptedOrNot(String paths) {
    Serde<String> reader = text(EMAIL, "s4.fields.sealed=" + paths);
    assertThat(open(reader, stored)).isEqualTo(ORDER.replace(SECRET, sealedCard));
    assertThat(roundTrip(reader, ORDER)).as("before the writer names it").isEqualTo(ORDER);
  }

  @Test
  void whatIsPassedOnSealedOpensLater() {
    Serde<String> relay = text(EMAIL, "s4.fields.sealed=*");
    assertThat(open(writer, seal(relay, open(relay, stored)))).isEqualTo(ORDER);
  }

  @Test
  void textThatOnlyLooksSealedStopsNothing() {
    String otherKey = "s4.key=S4K2-" + "A".repeat(42) + "E=";
    String unknown =
        seal(text("s4.fields=note", otherKey), ORDER).replaceAll(".*\"note\":\"(.*)\"}", "$1");
    assertThat(masked('"' + unknown + '"')).isEqualTo("#");
    for (String note :
        new String[] {sealedCard, unknown, "9VM0", "9VM0!", sealedCard.substring(0, 40)}) {
      String order = ORDER.replace("\"\"", '"' + note + '"');
      assertThat(roundTrip(writer, order)).isEqualTo(order);
    }
  }

  @Test
  void aPathIsNotBothOpenedAndLeftSealed() {
    assertThatThrownBy(() -> text("s4.fields=card", "s4.fields.sealed=card.number"))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("'card.number' is in s4.fields.sealed");
    assertThat(open(text("s4.fields=cards.`no.`", "s4.fields.sealed=cards,email"), stored))
        .contains(SECRET);
  }

  @ParameterizedTest
  @ValueSource(strings = {"string", "bytes"})
  void avroIsCheckedByPathAndThroughItsAliases(String type) {
    String fields = "{'name':'email','type':'string'},{'name':%s,'type':'" + type + "'}";
    Schema schema = Avro.record(fields.formatted("'card'"));
    GenericRecord record = Avro.value(schema, "{'email':'a','card':'" + SECRET + "'}");
    byte[] bytes =
        around(Avro.serde(schema), EMAIL + ",card").serializer().serialize(TOPIC, record);
    for (String name : new String[] {"'card'", "'pan','aliases':['card']"}) {
      Serde<GenericRecord> inner = Avro.serde(schema, Avro.record(fields.formatted(name)));
      refusal(
          Reason.MISCONFIGURED,
          () -> around(inner, EMAIL).deserializer().deserialize(TOPIC, bytes));
      Serde<GenericRecord> told = around(inner, EMAIL, "s4.fields.sealed=card,pan");
      assertThat(told.deserializer().deserialize(TOPIC, bytes).get("email")).hasToString("a");
    }
  }
}
