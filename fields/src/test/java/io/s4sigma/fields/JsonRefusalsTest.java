package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.ALLOW;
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
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.util.List;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonRefusalsTest {
  private final Serde<String> lenient = text("s4.fields=a,p.a", ALLOW);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {'a':null,'a':'$'}                | occurs twice
          {'a':'x','\\u0061':'$'}           | occurs twice
          {'p':{},'p':{'a':'$'}}            | occurs twice
          {'a':{'$':1,'$':2}}               | occurs twice
          {'a':1} {'a':'$'}                 | More follows
          null {'a':'$'}                    | More follows
          {'a':1} x$                        | not JSON in UTF-8, near byte
          {'a':'$'                          | not JSON
          {'a':x4111}                       | not JSON
          {a:'$'}                           | not JSON
          {/*'a':'$'*/}                     | not JSON
          name=$                            | not JSON
          a=$                               | neither a JSON object
          '{\\'a\\':\\'$\\'}'               | neither a JSON object
          4111                              | neither a JSON object
          ~~                                | neither a JSON object
          {'p':'{\\'a\\':\\'$\\'}'}         | 'p' is a string
          ['$']                             | the record's value is a string
          {'a':'$\\ud800'}                  | half of a surrogate pair
          {'a':4111e2147483647}             | exponent
          {'a':4111e99999999999}            | exponent
          {'schema':null,'payload':{},'payload':{'a':'$'}} | occurs twice
          {'schema':null,'payload':{}} {'a':'$'}           | More follows
          """)
  void whatCouldHideANamedFieldIsRefusedUnquoted(String given, String reason) {
    String value = json(given).replace("$", SECRET);
    assertThat(refusal(Reason.BAD_FIELD, () -> seal(lenient, value))).contains(reason);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "ISO-8859-1"})
  void anotherEncodingIsRefusedWithTheOneThatIsNeeded(String charset) throws IOException {
    byte[] value = json("{'a':'é" + SECRET + "'}").getBytes(charset);
    Serde<byte[]> serde = around(Serdes.ByteArray(), "s4.fields=a", ALLOW);
    assertThat(refusal(Reason.BAD_FIELD, () -> serde.serializer().serialize(TOPIC, value)))
        .contains("UTF-8");
  }

  @Test
  void anAbsentFieldFailsOnBothSides() {
    Serde<String> serde = text("s4.fields=p.a");
    String value = json("{'p':[{'A':'" + SECRET + "'}]}");
    assertThat(refusal(Reason.BAD_FIELD, () -> seal(serde, value))).contains("no field 'p.a'");
    assertThat(refusal(Reason.BAD_FIELD, () -> open(serde, value))).contains("no field 'p.a'");
  }

  @Test
  void aReaderRefusesWhatIsNotJsonEvenIfItAcceptsPlaintext() {
    Serde<String> serde = text("s4.fields=a", "s4.plaintext=accept");
    for (String value : List.of(SECRET, "{" + SECRET, "{\"a\":1} " + SECRET)) {
      assertThat(refusal(Reason.BAD_FIELD, () -> open(serde, value))).contains("JSON");
    }
  }

  @Test
  void aValueThatIsEncryptedWholeIsNamedAsThat() {
    byte[] whole = new S4Serializer<>(new StringSerializer(), settings()).serialize(TOPIC, "{}");
    assertThat(refusal(Reason.BAD_FIELD, () -> lenient.deserializer().deserialize(TOPIC, whole)))
        .contains("S4Deserializer");
  }

  @ParameterizedTest
  @CsvSource({"a, 64, 64 levels", "p, 63, 64 levels", "other, 999, 1000 levels"})
  void nestingStopsAtItsLimit(String name, int most, String reason) {
    assertThat(roundTrip(lenient, nested(name, most))).isEqualTo(nested(name, most));
    for (int levels : new int[] {most + 1, 1_000_000}) {
      assertThat(refusal(Reason.BAD_FIELD, () -> seal(lenient, nested(name, levels))))
          .contains(reason);
    }
  }

  private static String nested(String name, int levels) {
    return "{\"" + name + "\":" + "[".repeat(levels) + "]".repeat(levels) + "}";
  }

  @ParameterizedTest
  @ValueSource(ints = {1001, 10_000_000})
  void aLongerNumberIsRefusedOnlyInANamedField(int digits) {
    String number = "7".repeat(digits);
    assertThat(refusal(Reason.BAD_FIELD, () -> seal(lenient, "{\"a\":" + number + "}")))
        .contains("1000 digits");
    assertThat(seal(lenient, "{\"b\":" + number + "}")).hasSize(digits + 6);
  }

  @Test
  void nothingIsWrittenThatIsTooLargeToRead() {
    String grows = "{\"b\":\"" + "x".repeat((64 << 20) - 20) + "\",\"a\":1}";
    assertThat(refusal(Reason.TOO_LARGE, () -> seal(lenient, grows))).contains("64 MiB");
    String large = grows + " ".repeat(20);
    assertThat(refusal(Reason.TOO_LARGE, () -> open(lenient, large))).contains("64 MiB");
  }
}
