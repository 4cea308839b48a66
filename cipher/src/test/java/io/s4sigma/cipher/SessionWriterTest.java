package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.KEY;
import static io.s4sigma.cipher.Records.bytes;
import static io.s4sigma.cipher.Records.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Session;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SessionWriterTest {
  private static final byte[] VALUE = {1, 2, 3};

  @ParameterizedTest
  @CsvSource({"0, W----W-", "1, WWWWWWW", "3, W--W-WW"})
  void windowsComeAtTheIntervalAndOnRequest(int interval, String expected) {
    SessionWriter writer = SessionWriter.ordered(KEY, interval);
    StringBuilder windows = new StringBuilder();
    for (int i = 0; i < 7; i++) {
      if (i == 5) {
        writer.repeatWindow();
      }
      windows.append(Header.parse(writer.seal(VALUE)).has(Layout.WINDOW) ? 'W' : '-');
    }
    assertThat(windows).hasToString(expected);
  }

  @Test
  void eachWriterHasItsOwnIdAndState() {
    byte[] first = SessionWriter.unordered(KEY).seal(VALUE);
    byte[] second = SessionWriter.unordered(KEY).seal(VALUE);
    Header header = Header.parse(first);
    assertThat(header.sessionId()).isNotEqualTo(Header.parse(second).sessionId());
    assertThat(Arrays.copyOfRange(first, header.bodyAt(), header.tagAt()))
        .isNotEqualTo(Arrays.copyOfRange(second, header.bodyAt(), header.tagAt()));
  }

  @Test
  void aSessionEndsBeforeItsSequenceWraps() {
    Session session = Session.open(KEY.schedule);
    SessionWriter writer = new SessionWriter(KEY, Layout.ORDERED, 0, false, session);
    RecordReader reader = new RecordReader(KEY);
    reader.open(writer.seal(VALUE));
    session.skipTo(0xFFFFFFFFL);
    byte[] last = writer.seal(VALUE);
    byte[] next = writer.seal(VALUE);
    assertThat(Header.parse(last).sequence()).isEqualTo(0xFFFFFFFFL);
    assertThat(Header.parse(next).sequence()).isZero();
    assertThat(Header.parse(next).sessionId()).isNotEqualTo(Header.parse(last).sessionId());
    assertThat(reader.open(last)).isEqualTo(VALUE);
    assertThat(reader.open(next)).isEqualTo(VALUE);
  }

  @Test
  void aValueWithoutFramingIsRefusedAndUsesNoSequenceNumber() {
    SessionWriter writer = SessionWriter.ordered(KEY, 0);
    for (byte[] value : new byte[][] {{0, 0, 0, 0}, {1, 0, 0, 0, 0}}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> writer.sealAfterSchemaPrefix(value, Context.NONE));
    }
    assertThat(Header.parse(writer.seal(VALUE)).sequence()).isZero();
  }

  @Test
  void theLargestValueComesBackAndALargerOneIsRefusedBothWays() {
    SessionWriter writer = SessionWriter.unordered(KEY);
    RecordReader reader = new RecordReader(KEY);
    assertThat(outcome(() -> writer.seal(new byte[SessionWriter.MAX_VALUE_BYTES + 1])))
        .isEqualTo(Outcome.TOO_LARGE);
    byte[] value = new byte[SessionWriter.MAX_VALUE_BYTES];
    System.arraycopy(bytes(1, 9999), 0, value, value.length - 9999, 9999);
    byte[] record = writer.seal(value);
    assertThat(Arrays.mismatch(reader.open(record), value)).isEqualTo(-1);
    assertThat(outcome(() -> reader.open(Arrays.copyOf(record, record.length + 32))))
        .isEqualTo(Outcome.TOO_LARGE);
  }

  @Test
  void aKeyHasThirtyTwoBytes() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> S4Key.of(new byte[16]))
        .withMessageContaining("has 16");
  }
}
