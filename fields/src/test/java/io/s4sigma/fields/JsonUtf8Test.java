package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.ALLOW;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HexFormat;
import java.util.List;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Versions of Jackson differ on what is UTF-8, so these also run in the profile {@code oldest}. */
class JsonUtf8Test {
  /** What Jackson 2.15 and 2.19 pass. */
  static final List<String> LAX =
      List.of(
          "c0af",
          "c1bf",
          "e080af",
          "e09fbf",
          "f08080af",
          "f08fbfbf",
          "eda080",
          "eda0bdedb880",
          "f4908080",
          "f7bfbfbf");

  private static final String TYPED =
      "{'schema':{'type':'struct','fields':[],'doc':'$'},'payload':{}}";

  private final Serde<byte[]> serde =
      around(Serdes.ByteArray(), "s4.fields=a", ALLOW, "s4.plaintext=accept");

  /** With these bytes for each {@code $}. */
  private static byte[] with(String hex, String shape) {
    String raw = new String(HexFormat.of().parseHex(hex), ISO_8859_1);
    return json(shape).replace("$", raw).getBytes(ISO_8859_1);
  }

  private String sealed(String shape) {
    return new String(serde.serializer().serialize(TOPIC, with("", shape)), ISO_8859_1);
  }

  private byte[] open(byte[] stored) {
    return serde.deserializer().deserialize(TOPIC, stored);
  }

  @ParameterizedTest
  @FieldSource("LAX")
  @ValueSource(strings = {"80", "c3", "e282", "ff", "f888808080"})
  void aWriterRefusesThemAnywhere(String hex) {
    for (String shape :
        List.of(
            "{'a':'$'}",
            "{'a':{'$':1}}",
            "{'a':1,'b':'$'}",
            "{'a':1,'$':1}",
            "\0\0\0\0\1[{'b':[{'c':'" + "Ã©".repeat(600) + "$'}]}]",
            TYPED)) {
      byte[] value = with(hex, shape);
      assertThat(refusal(Reason.BAD_FIELD, () -> serde.serializer().serialize(TOPIC, value)))
          .contains("UTF-8, near byte");
    }
  }

  @ParameterizedTest
  @FieldSource("LAX")
  void aReaderRefusesThemInANamedFieldAndInASchema(String hex) {
    for (String shape : List.of("{'a':'$'}", "{'a':[{'$':1}]}", "{'a':'9VM0$'}", TYPED)) {
      assertThat(refusal(Reason.BAD_FIELD, () -> open(with(hex, shape)))).contains("UTF-8");
    }
  }

  @ParameterizedTest
  @FieldSource("LAX")
  void aReaderPassesThemOnInOtherStringsWhereTheyWereOnceStored(String hex) {
    for (String shape :
        List.of(
            "{'b':'#\\':#','a':'Ã©','c':['#',{'d':'#'}]}",
            "{'schema':null,'payload':{'b':'#','a':1}}",
            "{'schema':{'type':'#'},'payload':'#'}")) {
      assertThat(open(with(hex, sealed(shape).replace('#', '$'))))
          .isEqualTo(with(hex, shape.replace('#', '$')));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"80", "c3", "e282", "ff"})
  void aReaderRefusesWhatNoWriterEverStored(String hex) {
    assertThat(refusal(Reason.BAD_FIELD, () -> open(with(hex, "{'b':'$'}")))).contains("UTF-8");
  }

  @Test
  void anOverlongNameCannotPutPlaintextBesideAnEncryptedField() {
    byte[] forged = with("c1a1", sealed("{'a':1,'#' :2}").replace('#', '$'));
    assertThat(refusal(Reason.BAD_FIELD, () -> open(forged))).containsAnyOf("UTF-8", "twice");
  }

  @ParameterizedTest
  @ValueSource(strings = {"c280", "dfbf", "e0a080", "ed9fbf", "ee8080", "f0908080", "f48fbfbf"})
  void theEdgesOfUtf8ComeBackAsTheyWere(String hex) {
    byte[] value = with(hex, "\0ÿÀ\u0080\1{'$':'" + "$".repeat(301) + "','a':{'$':'$'}}");
    assertThat(roundTrip(serde, value)).isEqualTo(value);
  }
}
