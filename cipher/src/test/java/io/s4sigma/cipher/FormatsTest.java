package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.bytes;
import static io.s4sigma.cipher.Records.order;
import static io.s4sigma.cipher.Records.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each format's records bear out what {@link Format} says of it. */
class FormatsTest {
  private static final Context FIELD = Context.NONE.bindField("card");

  private static S4Key key(Format format) {
    return S4Key.inFormat(format, bytes(1, 32), null);
  }

  @ParameterizedTest
  @EnumSource
  void aWriterUsesJustTheFlagsOfItsFormat(Format format) {
    SessionWriter writer = SessionWriter.ordered(key(format), 0);
    Header first = Header.parse(writer.seal(order(1)));

    assertThat(first.format()).isEqualTo(format);
    assertThat(first.has(Layout.STREAM)).isEqualTo(format.marksStreamMode());
    assertThat(Header.parse(writer.seal(order(1), FIELD)).has(Layout.ALONE))
        .isEqualTo(format.standsAlone());
    if (format.compresses()) {
      assertThat(Header.parse(writer.compressing().seal(order(1))).has(Layout.COMPRESSED)).isTrue();
    } else {
      assertThatIllegalArgumentException().isThrownBy(writer::compressing);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aValueShorterThanAnyRecordOfItsFormatIsNotTakenForOne(Format format) {
    SessionWriter writer = SessionWriter.ordered(key(format), 0);
    writer.seal(new byte[0]);
    byte[] record = writer.seal(new byte[0], FIELD);
    // Our writers give a record with a link two blocks, where the format asks for one.
    int shortest = record.length - (format.standsAlone() ? 0 : Layout.BLOCK_BYTES);

    assertThat(Header.isRecord(Arrays.copyOf(record, shortest))).isTrue();
    assertThat(Header.mayBeRecord(Arrays.copyOf(record, shortest))).isTrue();
    assertThat(Header.mayBeRecord(Arrays.copyOf(record, shortest - 1))).isFalse();
  }

  @Test
  void aVersionAfterTheNewestIsUnsupportedButNotPlaintext() {
    byte[] record = SessionWriter.unordered(key(Format.NEWEST)).seal(order(1));
    record[3]++;

    assertThat(outcome(() -> Header.parse(record))).isEqualTo(Outcome.UNSUPPORTED_VERSION);
    assertThat(Header.mayBeRecord(record)).isTrue();
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "V1")
  void whatHidesPastedKeysKnowsEachPrefix(Format format) {
    assertThat(format.keyPrefix(false)).matches(Format.ANY_KEY_PREFIX);
    assertThat(format.keyPrefix(true)).matches(Format.ANY_KEY_PREFIX);
  }
}
