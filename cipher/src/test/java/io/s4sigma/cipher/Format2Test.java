package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.DICTIONARY_KEY;
import static io.s4sigma.cipher.Records.KEY;
import static io.s4sigma.cipher.Records.KEY_2;
import static io.s4sigma.cipher.Records.bytes;
import static io.s4sigma.cipher.Records.order;
import static io.s4sigma.cipher.Records.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.s4sigma.cipher.Records.Style;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.zstd.Compression;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The choices that formats 2 and 3 leave to a writer, which no vector can pin. */
class Format2Test {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3})
  void onlyStreamModeSetsStreamAndIsRemembered(int interval) {
    SessionWriter writer = SessionWriter.ordered(KEY_2, interval);
    RecordReader reader = new RecordReader(KEY_2);
    for (int i = 0; i < 5; i++) {
      byte[] record = writer.seal(order(i));
      assertThat(Header.parse(record).has(Layout.STREAM)).isEqualTo(interval != 1);
      reader.open(record);
    }
    assertThat(reader.sessions()).isEqualTo(interval == 1 ? 0 : 1);
  }

  @Test
  void aFieldStandsAloneWithAFreshRAndIsNeverCompressed() {
    SessionWriter writer = Style.WITH_DICTIONARY.writer(0);
    Context field = Context.NONE.bindField("f");

    assertThat(Header.parse(writer.seal(order(1), field)).flags()).isEqualTo(Layout.ALONE);
    assertThat(Stream.generate(() -> writer.seal(new byte[31], field)).limit(1000).toList())
        .allMatch(record -> record.length == 77)
        .map(record -> HexFormat.of().formatHex(record, Layout.R_AT + 1, Layout.ALONE_BODY_AT))
        .doesNotHaveDuplicates();
    assertThat(Header.parse(writer.seal(order(1))).sequence()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"FORMAT_2, 0", "FORMAT_2, 1", "FORMAT_3, 0", "FORMAT_3, 1", "PERSONAL, 1"})
  void aValueIsCompressedExactlyWhereThatSavesABlock(Style style, int interval) {
    SessionWriter plain = SessionWriter.ordered(style.key, interval);
    SessionWriter compressing = plain.compressing();
    int smaller = 0;
    for (int noise = 0; noise < 100; noise++) {
      for (int zeros = 0; zeros < 100; zeros++) {
        byte[] value = Arrays.copyOf(bytes(noise, noise), noise + zeros);
        byte[] record = style.seal(compressing, value);
        int saved = style.seal(plain, value).length - record.length;
        assertThat(saved).isNotNegative();
        assertThat(Header.parse(record).has(Layout.COMPRESSED)).isEqualTo(saved > 0);
        smaller += saved > 0 ? 1 : 0;
      }
    }
    assertThat(smaller).isBetween(5000, 9000);
  }

  @Test
  void aDictionaryMakesRecordsSmallerButOnlyIfCompressionIsAskedFor() {
    byte[] unasked = SessionWriter.ordered(DICTIONARY_KEY, 1).seal(order(1000));

    assertThat(Header.parse(unasked).has(Layout.COMPRESSED)).isFalse();
    assertThat(Style.WITH_DICTIONARY.writer(1).seal(order(1000)).length)
        .isLessThan(Style.COMPRESSED.writer(1).seal(order(1000)).length);
    assertThatIllegalArgumentException().isThrownBy(SessionWriter.unordered(KEY)::compressing);
  }

  @Test
  void theLimitIsOnTheValueAndNotOnItsFrame() {
    SessionWriter writer = Style.COMPRESSED.writer(1);
    int most = SessionWriter.MAX_VALUE_BYTES;

    assertThat(outcome(() -> writer.seal(new byte[most + 1]))).isEqualTo(Outcome.TOO_LARGE);
    assertThat(new RecordReader(KEY_2).open(writer.seal(new byte[most])).length).isEqualTo(most);
  }

  @Test
  void aDictionaryWithBadTablesFailsEachCallAndIsNotBlamedOnTheRecord() {
    byte[] broken = Records.DICTIONARY.clone();
    Arrays.fill(broken, 8, 100, (byte) -1);
    S4Key key = S4Key.format2(bytes(1, 32), S4Dictionary.of(broken));
    SessionWriter writer = SessionWriter.unordered(key).compressing();
    byte[] frame = Compression.compress(Dictionary.NONE, order(1), 0);
    byte[] record =
        Alone.seal(
            key.schedule,
            new Payload(frame, false, new byte[0], null),
            Layout.ALONE | Layout.COMPRESSED);

    for (int i = 0; i < 2; i++) {
      assertThatIllegalStateException()
          .isThrownBy(() -> new RecordReader(key).open(record))
          .withMessageContaining("tables");
      assertThatIllegalStateException()
          .isThrownBy(() -> writer.seal(order(1)))
          .withMessageContaining("tables");
    }
  }
}
