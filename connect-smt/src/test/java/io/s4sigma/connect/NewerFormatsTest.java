package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.AS_BYTES;
import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Plugins.refusal;
import static io.s4sigma.connect.Plugins.settings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.KeyDictionary;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What differs under a key of format 2 or 3. */
@ParameterizedClass
@ValueSource(ints = {2, 3})
class NewerFormatsTest {
  private static final String CARD = "s4.fields=card";
  private static final String LONG = SECRET.repeat(20);
  private static final Schema ORDER =
      SchemaBuilder.struct().field("card", Schema.STRING_SCHEMA).build();

  private final int format;
  private final String prefix;
  private final String bare;
  private final String withDictionary;

  NewerFormatsTest(int format) {
    this.format = format;
    prefix = "S4K" + format;
    bare = "s4.key=" + prefix + "-" + KEY;
    withDictionary = Plugins.WITH_DICTIONARY.replace("format-2", "format-" + format);
  }

  private static String sealedField(String value, String... lines) {
    SinkRecord order = record(ORDER, new Struct(ORDER).put("card", value));
    SinkRecord sealed = encrypt(lines).apply(order);
    assertThat(decrypt(lines).apply(sealed)).isEqualTo(order);
    return ((Struct) sealed.value()).getString("card");
  }

  @ParameterizedTest
  @CsvSource({
    "false, auto, false",
    "false, zstd, true",
    "true, auto, true",
    "true, none, false",
  })
  void wholeValuesAreCompressedAsTheSettingSaysAndReadersTakeItToo(
      boolean dictionary, String setting, boolean compressed) {
    String[] lines = {dictionary ? withDictionary : bare, "s4.compression=" + setting, AS_BYTES};
    for (byte[] sealed :
        List.of(
            (byte[]) encrypt(lines).apply(record(null, LONG)).value(),
            converter(lines).fromConnectData(TOPIC, null, LONG))) {
      assertThat(Header.parse(sealed).has(Layout.COMPRESSED)).isEqualTo(compressed);
      assertThat(decrypt(lines).apply(record(null, sealed)).value())
          .isEqualTo(converter(lines).toConnectData(TOPIC, sealed).value())
          .isEqualTo(LONG.getBytes(UTF_8));
    }
  }

  @Test
  void aFieldStandsAloneAndIsNeverCompressed() {
    String field = sealedField(LONG, withDictionary, CARD, "s4.compression=zstd");
    assertThat(Header.parse(Base64.getDecoder().decode(field)).flags()).isEqualTo(Layout.ALONE);
  }

  @ParameterizedTest
  @CsvSource({
    "8, 268, 104, 104",
    "25, 268, 104, 148",
    "40, 312, 148, 148",
    "57, 312, 148, 188",
    "72, 356, 188, 188",
    "89, 356, 188, 232"
  })
  void aFieldHasTheSizeThatTheDocsGive(int bytes, int inFormat1, int inFormat2, int inFormat3) {
    String value = "x".repeat(bytes);
    SinkRecord order = record(ORDER, new Struct(ORDER).put("card", value));
    Transformation<SinkRecord> first = encrypt(CARD);
    // A session's first record is shorter than the others.
    first.apply(order);
    assertThat(((Struct) first.apply(order).value()).getString("card")).hasSize(inFormat1);
    assertThat(sealedField(value, bare, CARD)).hasSize(format == 2 ? inFormat2 : inFormat3);
  }

  @Test
  void everyChangedOrMissingByteOfAFieldIsRefusedEvenWherePlaintextIsAccepted() {
    byte[] field = Base64.getDecoder().decode(sealedField(SECRET, bare, CARD));
    Transformation<SinkRecord> decrypt = decrypt(bare, CARD, "s4.plaintext=accept");
    for (int at = 3; at < field.length; at++) {
      byte[] changed = field.clone();
      changed[at] ^= 1;
      for (byte[] bad : List.of(changed, Arrays.copyOf(field, at))) {
        Map<String, String> value = Map.of("card", Base64.getEncoder().encodeToString(bad));
        assertThat(refusal(() -> decrypt.apply(record(null, value)))).doesNotContain(SECRET);
      }
    }
  }

  @Test
  void aDictionaryThatZstdRefusesFailsTheTaskAndNotTheRecord() {
    KeyDictionary noTables =
        KeyDictionary.of(Arrays.copyOf(HexFormat.of().parseHex("37a430ec01"), 99));
    KeyEntry key = new KeyEntry(Secret.parse(prefix + "D-" + KEY), noTables, true, List.of());
    Transformation<SinkRecord> source =
        encrypt("s4.keyring=" + KeyringWriter.reveal(new Keyring(List.of(key), null)));

    assertThat(fatal(() -> source.apply(record(null, LONG)))).contains("dictionary");
  }

  @Test
  void oneSinkAlsoReadsFieldsOfFormat1() {
    List<KeyEntry> keys =
        Stream.of(KEY, prefix + "-" + KEY)
            .map(key -> new KeyEntry(Secret.parse(key), false, List.of()))
            .toList();
    Transformation<SinkRecord> sink =
        decrypt(CARD, "s4.keyring=" + KeyringWriter.reveal(new Keyring(keys, null)));
    SinkRecord order = record(ORDER, new Struct(ORDER).put("card", SECRET));

    assertThat(sink.apply(encrypt(CARD).apply(order))).isEqualTo(order);
    assertThat(sink.apply(encrypt(CARD, bare).apply(order))).isEqualTo(order);
  }

  @Test
  void aStreamModeRecordIsReadOnlyIfItHasAWindow() {
    SessionWriter stream = SessionWriter.ordered(Secret.parse(prefix + "-" + KEY).toKey(), 0);
    S4Converter reader = converter(bare);
    assertThat(reader.toConnectData(TOPIC, stream.seal(new byte[1])).value())
        .isEqualTo(new byte[1]);
    assertThat(refusal(() -> reader.toConnectData(TOPIC, stream.seal(new byte[1]))))
        .contains("cannot seek");
  }

  @Test
  void validationShowsNeitherAKeyNorADictionary() throws IOException {
    String keyring = Files.readString(Path.of(withDictionary.replaceFirst(".*=", "")));
    String dictionary = keyring.replaceFirst("(?s).*\ndictionary \\S+ (\\S+).*", "$1");
    String unpadded = KEY.replace("=", "");
    for (String line :
        List.of(
            "s4.key=" + prefix + "D-" + unpadded,
            "s4.key=" + prefix + "-" + unpadded + "xx",
            "s4.keyring=" + keyring.replace("\nend", ""),
            "s4.keyring=" + keyring.replace(dictionary, dictionary + "!"),
            "s4.keyring=" + keyring.replaceFirst("\ndictionary \\S+ ", "\n"),
            "s4.keyring=" + keyring.replaceFirst("\ndictionary \\S+", "\ndictionary"))) {
      var values = new S4Encrypt<SinkRecord>().config().validate(settings(line));
      assertThat(values).anyMatch(value -> !value.errorMessages().isEmpty());
      assertThat(values.toString()).doesNotContain(unpadded, dictionary.substring(10, 30));
    }
  }
}
