package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.ALLOW;
import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.joinDigest;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.masked;
import static io.s4sigma.fields.Fields.open;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static io.s4sigma.fields.Fields.seal;
import static io.s4sigma.fields.Fields.text;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Envelopes that JsonConverter would not write. The plugin's tests compare those that it does. */
class EnvelopeTest {
  private final Serde<String> serde = text("s4.fields=a", ALLOW);

  private static String envelope(String type, String payload) {
    return json(
        "{'schema':{'type':'struct','fields':[{%s,'field':'a'}],'optional':false},'payload':%s}"
            .formatted(type, payload));
  }

  @Test
  void theSchemaMayFollowThePayloadAndOtherBytesStay() {
    String schema = "{'type':'struct','fields':[{%s,'field':'a'}],'optional':false}";
    String shape =
        "\0\0\0\0\1 { 'payload' : { 'b':1.10, 'a' : %s } , 'schema' : " + schema + " }\n";
    String given = json(shape.formatted("7", "'type':'int32','optional':false,'default':4111"));
    assertThat(masked(seal(serde, given)))
        .isEqualTo(
            json(
                shape.formatted(
                    "#", "'type':'string','optional':false,'parameters':{'s4.type':'AQMA'}")));
    assertThat(roundTrip(serde, given)).isEqualTo(given);
  }

  @Test
  void aNullSchemaStaysNull() {
    String given = json("{'schema':null,'payload':{'a':19.90}}");
    assertThat(masked(seal(serde, given))).isEqualTo(json("{'schema':null,'payload':{'a':#}}"));
    assertThat(roundTrip(serde, given)).isEqualTo(given);
  }

  @Test
  void aNamedMemberThatTheSchemaLacksIsEncryptedToo() {
    String given = envelope("'type':'int8','optional':true", "{'b':'" + SECRET + "'}");
    Serde<String> both = text("s4.fields=a,b", ALLOW);
    assertThat(seal(both, given)).doesNotContain(SECRET);
    assertThat(roundTrip(both, given)).isEqualTo(given);
  }

  @Test
  void aTombstoneShowsNoDefault() {
    String given = envelope("'type':'string','default':'" + SECRET + "'", "null");
    assertThat(seal(serde, given)).doesNotContain(SECRET).contains("s4.type");
    assertThat(seal(text("s4.fields=b"), given)).isEqualTo(json("{'schema':null,'payload':null}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          payload.a | {'schema':null,'payload':{'a':'$'}}
          payload.a | {'schema':null,'payload':{'a':'$','payload':null}}
          a         | {'schema':null,'payload':{'a':'$'},'trace':1}
          a         | {'a':null,'payload':[{'b':1},{'a':'$'}]}
          """)
  void noShapeMovesThePathsAwayFromAField(String path, String shape) {
    String value = json(shape).replace("$", SECRET);
    Serde<String> auto = text("s4.fields=" + path, ALLOW);
    assertThat(refusal(Reason.BAD_FIELD, () -> seal(auto, value))).contains("s4.fields.envelope");
    assertThat(refusal(Reason.BAD_FIELD, () -> open(auto, value))).contains("s4.fields.envelope");
  }

  @Test
  void aSettingSaysWhereThePathsStart() {
    String value = json("{'schema':null,'payload':{'payload':1}}");
    Serde<String> always = text("s4.fields=payload", "s4.fields.envelope=always");
    assertThat(masked(seal(always, value))).isEqualTo(value.replace("1", "#"));
    assertThat(refusal(Reason.BAD_FIELD, () -> seal(always, json("{'payload':1}"))))
        .contains("not Connect's envelope");
    assertThat(masked(seal(text("s4.fields=payload", "s4.fields.envelope=never"), value)))
        .isEqualTo(json("{'schema':null,'payload':#}"));
  }

  /** Comparing two of these schemas would take 2^100 steps. */
  @Test
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void equalSchemasWithNestedDefaultsAreNeverCompared() {
    String type = "'type':'int8','optional':true";
    for (int level = 0; level < 100; level++) {
      type =
          "'type':'struct','fields':[{"
              + type
              + ",'field':'k'}],'optional':true,'default':{'k':null}";
    }
    String value = envelope(type, "{'a':null}");
    Serde<String> other = text("s4.fields=b", ALLOW);
    assertThat(open(other, value)).isEqualTo(value);
    assertThat(open(other, value.replace("\"int8", " \"int8"))).isEqualTo(value);
  }

  @Test
  void aReaderGivesNoTypeToWhatIsNotCiphertext() {
    String misfit =
        envelope("'type':'map','keys':{'type':'int8'},'values':{'type':'int8'}", "{'a':[1]}");
    refusal(Reason.NOT_ENCRYPTED, () -> open(serde, misfit));
  }

  @Test
  void decimalsComeBackInTheFormatThatIsSet() {
    String given =
        envelope(
            "'type':'bytes','optional':false,'name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}",
            "{'a':19.90}");
    assertThat(roundTrip(serde, given)).isEqualTo(given.replace("19.90", "\"B8Y=\""));
    assertThat(roundTrip(text("s4.fields=a", "s4.fields.decimal.format=numeric"), given))
        .isEqualTo(given);
    assertThat(joinDigest(serde, roundTrip(serde, given))).isEqualTo(joinDigest(serde, given));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          'type':'int8'                | {'a':4111}       | says INT8
          'type':'int32'               | {'a':4111.5}     | says INT32
          'type':'int64'               | {'a':4111e999999999} | says INT64
          'type':'int32'               | {'a':'4111'}     | says INT32
          'type':'float'               | {'a':4111e99}    | says FLOAT32
          'type':'string'              | {'a':4111}       | says STRING
          'type':'bytes'               | {'a':'4111-!'}   | says BYTES
          'type':'struct','fields':[]  | {'a':{'4111':1}} | says STRUCT
          'type':'string'              | [{'a':'4111'}]   | says STRUCT
          'type':'string'              | {'a':null}       | not optional
          'type':'string','default':'' | {}               | leaves out a field
          'type':'struct','fields':[{'type':'int8','optional':true,'field':'b'}] | {'a':{}} | leaves out a field
          'type':'text4111'            | {'a':'4111'}     | not one that JsonConverter writes
          """)
  void aValueThatWouldBeBentToFitIsRefused(String type, String payload, String reason) {
    assertThat(refusal(Reason.BAD_FIELD, () -> seal(serde, envelope(type, payload))))
        .contains(reason);
  }

  @Test
  void aReaderTakesNoForgedDefaultForARequiredField() {
    String forged = envelope("'type':'string','default':'" + SECRET + "'", "{'a':null}");
    assertThat(refusal(Reason.BAD_FIELD, () -> open(serde, forged))).contains("not optional");
  }

  @Test
  void aSchemaPastItsLimitsIsRefused() {
    String preset = "'type':'array','items':{'type':'int8'},'default':[" + "0,".repeat(4096) + "0]";
    assertThat(refusal(Reason.TOO_LARGE, () -> open(serde, envelope(preset, "{}"))))
        .contains("4096 values");
    String given = envelope("'type':'int8','doc':'" + "x".repeat(1 << 20) + "'", "{'a':1}");
    assertThat(refusal(Reason.TOO_LARGE, () -> seal(serde, given))).contains("1 MiB");
  }
}
