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

import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.encoding.ScaledDouble;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonFieldsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          a       | {'a':'x','b':1.10}                     | {'a':#,'b':1.10}
          a       | { 'b' : '\\u00e9é' ,  'a' : 12  }      | { 'b' : '\\u00e9é' ,  'a' : #  }
          a,b     | {'a':true,'b':false,'c':1e999999999999} | {'a':#,'b':#,'c':1e999999999999}
          a       | {'\\u0061':'x'}                        | {'\\u0061':#}
          a       | {'a':{'x':[1,null,{}],'y':'漢😀\\n\\''}} | {'a':#}
          a       | {'a':null}                             | {'a':null}
          a.b     | {'a':null,'b':'x'}                     | {'a':null,'b':'x'}
          a.b     | {'a':[{'b':1},null,[{'b':''}]]}        | {'a':[{'b':#},null,[{'b':#}]]}
          a       | [{'a':1},{'a':[]}]                     | [{'a':#},{'a':#}]
          `a.b`   | {'a.b':1,'a':{'b':2}}                  | {'a.b':#,'a':{'b':2}}
          é       | {'c':1,'c':2,'é':3}                    | {'c':1,'c':2,'é':#}
          a       | null                                   | null
          payload | {'schema':'v1','payload':{'a':1}}      | {'schema':'v1','payload':#}
          payload.a | {'schema':{'type':'object'},'payload':{'a':1}} | {'schema':{'type':'object'},'payload':{'a':#}}
          """)
  void onlyTheNamedFieldsChangeAndTheyComeBack(String paths, String given, String stored) {
    Serde<String> serde = text("s4.fields=" + paths);
    String sealed = seal(serde, json(given));
    assertThat(masked(sealed)).isEqualTo(json(stored));
    assertThat(open(serde, sealed)).isEqualTo(json(given));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\0\0\0\0\7", "\0{\"a\"", "\uFEFF", " \r\n\t", "\0\0\0\1\0\uFEFF "})
  void framingAMarkAndSpaceStayAsTheyWere(String before) {
    Serde<String> serde = text("s4.fields=a");
    String given = before + json("{'a':'x'}\r\n");
    assertThat(masked(seal(serde, given))).isEqualTo(before + json("{'a':#}\r\n"));
    assertThat(roundTrip(serde, given)).isEqualTo(given);
  }

  static Stream<String> numbers() {
    return Stream.concat(
        Stream.of(
            "0 -1 19.99 19.90 100.00 0.1 1.0 -0.0 0.00 -0.50 1E+3 1E+400 1E-400 4.9E-324 2E+23"
                .split(" ", -1)),
        Stream.of(
            "1.2345678E7",
            "12345678.91",
            "0.00012",
            "1.2E-4",
            "0.00000001234567890123456789",
            "9223372036854775807",
            "9223372036854775808",
            "-9223372036854775809",
            "0.30000000000000004",
            "19.989999999999998",
            "9".repeat(1000),
            "-0." + "1".repeat(1000)));
  }

  @ParameterizedTest
  @MethodSource("numbers")
  void aNumberKeepsItsValueAndItsDecimalPlaces(String number) {
    String given = "{\"a\":" + number + ",\"b\":[" + number + "]}";
    assertThat(roundTrip(text("s4.fields=a,b"), given)).isEqualTo(given);
  }

  @Test
  void anyNumberKeepsItsValueAndScale() {
    Serde<String> serde = text("s4.fields=a");
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      BigDecimal number =
          random.nextBoolean()
              ? BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(60) - 30)
              : BigDecimal.valueOf(random.nextGaussian() * Math.pow(10, random.nextInt(600) - 300));
      String back = roundTrip(serde, "{\"a\":" + number + "}");
      assertThat(new BigDecimal(back.substring(5, back.length() - 1))).isEqualTo(number);
      assertThat(joinDigest(serde, back)).isEqualTo(joinDigest(serde, "{\"a\":" + number + "}"));
    }
  }

  @Test
  void aStoredNumberWithItsMarkStaysReadable() {
    byte[] plaintext = HexFormat.of().parseHex("01000d04030007c6");
    assertThat(new FieldCodec().encode(null, new ScaledDouble(new BigDecimal("19.90"))))
        .isEqualTo(plaintext);
    assertThat(new FieldCodec().decode(plaintext, true).value()).isEqualTo(new BigDecimal("19.90"));
    assertThat(new FieldCodec().decode(plaintext).value()).isEqualTo(19.9);
  }

  @Test
  void threeShortFieldsKeepARecordOf178BytesWithin460() {
    String order =
        json(
            "{'id':1001,'name':'Customer 1001','email':'c1001@example.com','card':'4111111111111111',"
                + "'country':'NL','amount':19.99,'currency':'EUR','status':'PAID','items':3,"
                + "'at':17000000000}");
    assertThat(order).hasSize(178);
    assertThat(seal(text("s4.fields=name,email,card"), order)).hasSizeLessThanOrEqualTo(460);
  }

  @Test
  void anAbsentFieldMayBeAllowed() {
    assertThat(masked(seal(text("s4.fields=a,b.c", ALLOW), json("{'a':1}"))))
        .isEqualTo(json("{'a':#}"));
  }

  @Test
  void plaintextIsAcceptedOnlyOnRequestAndThenLeftAsItIs() {
    String plain = json("{'a': { 'x' : '" + SECRET + "' }}");
    assertThat(refusal(Reason.NOT_ENCRYPTED, () -> open(text("s4.fields=a"), plain)))
        .startsWith("not-encrypted: Field 'a': Topic orders. It is not encrypted.");
    assertThat(open(text("s4.fields=a", "s4.plaintext=accept"), plain)).isEqualTo(plain);
  }

  @Test
  void aFieldIsBoundToItsPath() {
    String moved = seal(text("s4.fields=a"), json("{'a':1}")).replace("\"a\"", "\"b\"");
    refusal(Reason.NOT_AUTHENTIC, () -> open(text("s4.fields=b"), moved));
  }

  @Test
  void theJoinDigestSurvivesTheRespellingOfARoundTrip() {
    Serde<String> serde = text("s4.fields=a");
    String given =
        json("{'a':[ '\\u0041', 1e0, 1.50e1, 1.5e0, 1e-07, 9007199254740993e0, -0 ],'b':1}");
    assertThat(roundTrip(serde, given)).isNotEqualTo(given);
    assertThat(joinDigest(serde, roundTrip(serde, given)))
        .isEqualTo(joinDigest(serde, given))
        .isNotEqualTo(joinDigest(serde, given.replace("41", "42")))
        .isNotEqualTo(joinDigest(serde, given.replace(":1}", ":2}")))
        .hasSize(32);
  }
}
