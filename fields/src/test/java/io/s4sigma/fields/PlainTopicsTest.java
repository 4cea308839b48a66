package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.open;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static io.s4sigma.fields.Fields.seal;
import static io.s4sigma.fields.Fields.settings;
import static io.s4sigma.fields.Fields.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainTopicsTest {
  private static final String CARD = "s4.fields=card";
  private static final String PLAIN = "s4.plain.topics=" + TOPIC;
  private static final String ORDER = json("{'card':'" + SECRET + "'}");

  private final Serde<String> serde = text(CARD, PLAIN);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'card':'1'}",
        "{'url':'/'}",
        "{'url':'/9VM0AgEAAAAAAAAAAAAA'}",
        "{ broken",
        "no 9VM0AgEAAAAAAAAAAAAA",
        "9VM0AgEAAAAAAAAAAAAA is text",
        ""
      })
  void anyValuePassesAsItIs(String value) {
    assertThat(seal(serde, json(value))).isEqualTo(json(value));
    assertThat(open(serde, json(value))).isEqualTo(json(value));
  }

  @Test
  void sealedFieldsAreOpenedThereAndNeverHandedOut() {
    String stored = seal(text(CARD), ORDER);

    assertThat(open(serde, stored)).isEqualTo(ORDER);
    refusal(Reason.MISCONFIGURED, () -> open(text("s4.fields=email", PLAIN), stored));
  }

  @Test
  void aFieldThatWasEscapedOrCutIsNotTakenForText() {
    String stored = seal(text(CARD), ORDER);

    assertThat(open(serde, stored.replace("9VM0A", "9VM0\\u0041"))).isEqualTo(ORDER);
    refusal(Reason.MALFORMED, () -> open(serde, json("{'card':'9VM0AgEAAAAA'}")));
  }

  @Test
  void aSealedFieldThatIsNullGetsItsTypeBack() {
    String field = "{'type':'int32','optional':true,'field':'card'}";
    String given =
        json(
            "{'schema':{'type':'struct','fields':["
                + field
                + "],'optional':false},'payload':{'card':null}}");

    assertThat(open(serde, seal(text(CARD), given))).isEqualTo(given);
  }

  @Test
  void otherTopicsStayStrict() {
    byte[] stored = serde.serializer().serialize("payments", ORDER);

    assertThat(new String(stored, UTF_8)).doesNotContain(SECRET);
    refusal(
        Reason.NOT_ENCRYPTED,
        () -> serde.deserializer().deserialize("payments", ORDER.getBytes(UTF_8)));
    refusal(
        Reason.BAD_FIELD, () -> serde.deserializer().deserialize("payments", "{}".getBytes(UTF_8)));
  }

  @Test
  void fieldsAreNotBoundToTheirTopicByDefault() {
    assertThat(serde.deserializer().deserialize("routed", seal(text(CARD), ORDER).getBytes(UTF_8)))
        .isEqualTo(ORDER);
  }

  @Test
  void avroOfEitherKindAndOfAnotherSchemaIsRead() {
    Schema schema = Avro.record("{'name':'card','type':'string'}");
    var order = Avro.value(schema, ORDER);
    var both = around(Avro.serde(schema), CARD, PLAIN);
    byte[] sealed = around(Avro.serde(schema), CARD).serializer().serialize(TOPIC, order);
    Schema other = Avro.record("{'name':'url','type':'string'}");
    var click = Avro.value(other, "{'url':'/9VM0AgEAAAAAAAAAAAAA'}");

    assertThat(both.serializer().serialize(TOPIC, order)).isEqualTo(Avro.write(order));
    assertThat(roundTrip(both, order)).isEqualTo(order);
    assertThat(both.deserializer().deserialize(TOPIC, sealed)).isEqualTo(order);
    refusal(Reason.BAD_FIELD, () -> serde.deserializer().deserialize(TOPIC, sealed));
    assertThat(roundTrip(around(Avro.serde(other), CARD, PLAIN), click)).isEqualTo(click);
  }

  @Test
  void aClientThatNamesOtherFieldsThanTheConstructorIsRefused() {
    var serializer = new S4FieldSerializer<>(new StringSerializer(), settings("s4.fields=email"));

    assertThatThrownBy(() -> serializer.configure(Map.of("s4.fields", "email,card"), false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("values for s4.fields");
  }
}
