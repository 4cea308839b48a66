package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.AS_BYTES;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Plugins.tolerable;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.storage.StringConverter;
import org.junit.jupiter.api.Test;

/** Whole values between a transform and the converter or the connector that comes after it. */
class WholeValueEncodingTest {
  private static final byte[] BYTES = SECRET.getBytes(UTF_8);
  private static final String STRINGS = "value.converter=" + StringConverter.class.getName();
  private static final String RAW = "value.converter=" + ByteArrayConverter.class.getName();
  private static final String ALL = "errors.tolerance=all";

  /** The real one is in the worker's jar. */
  static final class ByteArrayConverter {}

  private static SourceRecord sent(String... lines) {
    S4Encrypt<SourceRecord> encrypt = new S4Encrypt<>();
    encrypt.configure(Task.settings(lines));
    return encrypt.apply(new SourceRecord(null, null, TOPIC, null, SECRET));
  }

  private static Converter json(boolean schemas) {
    Converter json = new JsonConverter();
    json.configure(Map.of("schemas.enable", schemas), false);
    return json;
  }

  private static Object openedAfter(Converter converter, SourceRecord sent) {
    byte[] stored = converter.fromConnectData(TOPIC, sent.valueSchema(), sent.value());
    SchemaAndValue read = converter.toConnectData(TOPIC, stored);
    return decrypt().apply(record(read.schema(), read.value())).value();
  }

  @Test
  void whatAnyConverterStoresByDefaultOpensAfterTheSameOne() {
    for (Converter converter : List.of(new StringConverter(), json(true), json(false))) {
      assertThat(openedAfter(converter, sent())).isEqualTo(BYTES);
      String named = "value.converter=" + converter.getClass().getName();
      assertThat(openedAfter(converter, sent(named, ALL))).isEqualTo(BYTES);
    }
  }

  @Test
  void bytesThatJsonConverterStoredOpenWithOrWithoutASchema() {
    assertThat(openedAfter(json(true), sent(AS_BYTES))).isEqualTo(BYTES);
    assertThat(openedAfter(json(false), sent(AS_BYTES))).isEqualTo(BYTES);
  }

  @Test
  void aSourceGetsBytesOnlyOnRequestOrForItsOwnByteArrayConverter() {
    assertThat(sent(RAW).value()).isInstanceOf(byte[].class);
    assertThat(sent("s4.encoding=BYTES").value()).isInstanceOf(byte[].class);
    assertThat(sent(RAW, "s4.encoding=base64").value()).asString().startsWith("9VM0");
    assertThat(sent(STRINGS).value()).asString().startsWith("9VM0");
  }

  @Test
  void aTolerantSourceMustSayWhatItsConverterTakes() {
    assertThat(fatal(() -> sent(ALL))).contains("Name value.converter", "s4.encoding");
    assertThat(sent(ALL, "s4.encoding=base64").value()).isInstanceOf(String.class);
  }

  @Test
  void aSinkThatPrintsValuesPrintsWhatOpensWhateverItsConverter() {
    S4Encrypt<SinkRecord> encrypt = new S4Encrypt<>();
    encrypt.configure(Task.settings(RAW));
    String printed = encrypt.apply(record(null, BYTES)).value().toString();
    assertThat(decrypt().apply(record(null, printed)).value()).isEqualTo(BYTES);
  }

  @Test
  void textIsOpenedAsBytesTooAndNeverPassedOnAsPlaintext() {
    byte[] framed = {0, -1, -1, -1, -1, 7};
    for (String prefix : List.of("s4.schema.prefix=encrypt", "s4.schema.prefix=clear")) {
      String text = (String) encrypt(prefix).apply(record(null, framed)).value();
      byte[] stored = text.getBytes(UTF_8);
      String accept = "s4.plaintext=accept";
      assertThat(decrypt(accept).apply(record(null, text)).value()).isEqualTo(framed);
      assertThat(decrypt(accept).apply(record(null, stored)).value()).isEqualTo(framed);
      assertThat(converter(accept).toConnectData(TOPIC, stored).value()).isEqualTo(framed);
      assertThat(tolerable(() -> decrypt(accept).apply(record(null, text + "!"))))
          .contains("malformed");
    }
  }

  @Test
  void bytesThatWereReadAsTextAreTheSinksFaultAndPlainTextIsTheRecords() {
    byte[] sealed = (byte[]) sent(RAW).value();
    for (String ruined : List.of(new String(sealed, UTF_8), new String(sealed, ISO_8859_1))) {
      assertThat(fatal(() -> decrypt().apply(record(null, ruined)))).contains("ByteArrayConverter");
    }
    assertThat(tolerable(() -> decrypt().apply(record(null, SECRET)))).contains("not-encrypted");
    assertThat(fatal(() -> decrypt("s4.plaintext=accept").apply(record(null, SECRET))))
        .contains("never taken for plaintext");
  }

  @Test
  void aSourceThatDecryptsHandsBytesToNoConverterThatMayPrintThem() {
    assertThat(fatal(() -> opened(ALL))).contains("s4.converter", "s4.encoding=bytes");
    assertThat(fatal(() -> opened(ALL, STRINGS))).contains("s4.converter");
    assertThat(opened(RAW)).isEqualTo(BYTES);
    assertThat(opened(AS_BYTES)).isEqualTo(BYTES);
    assertThat(opened(STRINGS, STRINGS.replace("value.", "s4."))).isEqualTo(SECRET);
  }

  private static Object opened(String... lines) {
    S4Decrypt<SourceRecord> decrypt = new S4Decrypt<>();
    decrypt.configure(Task.settings(lines));
    return decrypt.apply(sent()).value();
  }
}
