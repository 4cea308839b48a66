package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.KEY;
import static io.s4sigma.cipher.Records.bytes;
import static io.s4sigma.cipher.Records.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.s4sigma.cipher.Records.Style;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TamperingTest {
  private static final byte[] VALUE = Records.order(1);
  private static final Context BOUND = Context.NONE.bindTopic("t").bindRecordKey(new byte[] {1});

  @ParameterizedTest
  @EnumSource
  void everyBitFlipAndTruncationIsRefusedAndLeavesTheSessionAlone(Style style) {
    for (boolean prefixed : List.of(false, true)) {
      SessionWriter writer = style.writer(2);
      RecordReader reader = style.reader();
      // The three leads in turn: warm-up, link and window.
      for (int sequence = 0; sequence < 3; sequence++) {
        assertOpensOnlyUnchanged(style, writer, reader, prefixed, BOUND);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FORMAT_2", "FORMAT_3", "PERSONAL"})
  void everyBitFlipAndTruncationOfAFieldIsRefused(Style style) {
    for (boolean prefixed : List.of(false, true)) {
      assertOpensOnlyUnchanged(
          style, style.writer(1), style.reader(), prefixed, BOUND.bindField("f"));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FORMAT_3", "PERSONAL"})
  void everyBitFlipAndTruncationOfAHeaderIsRefused(Style style) {
    assertOpensOnlyUnchanged(style, style.writer(1), style.reader(), false, BOUND.bindHeader("h"));
  }

  private static void assertOpensOnlyUnchanged(
      Style style, SessionWriter writer, RecordReader reader, boolean prefixed, Context context) {
    byte[] record = style.seal(writer, VALUE, prefixed, context);
    for (int bit = 0; bit < record.length * 8; bit++) {
      byte[] changed = record.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));
      assertRefused(reader, changed, context);
    }
    for (int length = 0; length < record.length; length++) {
      assertRefused(reader, Arrays.copyOf(record, length), context);
      assertRefused(reader, Arrays.copyOfRange(record, length + 1, record.length), context);
      assertRefused(reader, Arrays.copyOf(record, record.length + length + 1), context);
    }
    assertThat(reader.open(record, context)).isEqualTo(VALUE);
  }

  private static void assertRefused(RecordReader reader, byte[] record, Context context) {
    assertThat(outcome(() -> reader.open(record, context)))
        .isNotNull()
        .isNotEqualTo(Outcome.NOT_SYNCHRONIZED);
  }

  @ParameterizedTest
  @EnumSource
  void aRecordOpensInItsOwnContextAlone(Style style) {
    byte[] x = {'x'};
    List<Context> contexts =
        List.of(
            Context.NONE,
            Context.NONE.bindTopic("x"),
            Context.NONE.bindTopic("y"),
            Context.NONE.bindRecordKey(x),
            Context.NONE.bindRecordKey(null),
            Context.NONE.bindRecordKey(new byte[0]),
            Context.NONE.bindField("x"),
            Context.NONE.bindExtra(x),
            Context.NONE.bindHeader("x"),
            Context.NONE.bindHeader("X"),
            Context.NONE.bindTopic("x").bindHeader("x"),
            Context.NONE.bindField("x").bindExtra(x),
            Context.NONE.bindTopic("x").bindRecordKey(x));
    for (Context written : contexts) {
      if (written.bindsHeader() && !style.sealsHeaders()) {
        continue;
      }
      byte[] record = style.seal(style.writer(1), VALUE, false, written);
      for (Context read : contexts) {
        assertThat(outcome(() -> style.reader().open(record, read)))
            .isEqualTo(read.equals(written) ? null : Outcome.NOT_AUTHENTIC);
      }
    }
  }

  @Test
  void aReaderThatOffersItsTopicReadsBoundAndUnboundRecords() {
    SessionWriter writer = SessionWriter.unordered(KEY);
    RecordReader reader = new RecordReader(KEY);
    Context offered = Context.NONE.offerTopic("t").offerRecordKey(new byte[] {1});
    assertThat(reader.open(writer.seal(VALUE, BOUND), offered)).isEqualTo(VALUE);
    assertThat(reader.open(writer.seal(VALUE), offered)).isEqualTo(VALUE);
  }

  @Test
  void contextItemsThatWouldBindNothingOrAmbiguouslyAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> Context.NONE.bindTopic(""));
    assertThatIllegalArgumentException().isThrownBy(() -> Context.NONE.bindField(""));
    assertThatIllegalArgumentException().isThrownBy(() -> Context.NONE.bindField("\uD800"));
    assertThatIllegalArgumentException().isThrownBy(() -> Context.NONE.bindExtra(new byte[0]));
    assertThatIllegalArgumentException().isThrownBy(() -> Context.NONE.bindHeader(""));
    assertThatIllegalArgumentException().isThrownBy(() -> Context.NONE.bindHeader("\uD800"));
  }

  @Test
  void anotherKeyDoesNotOpenARecordEvenIfItIsGivenForThatId() {
    byte[] record = SessionWriter.unordered(KEY).seal(VALUE);
    S4Key other = S4Key.of(bytes(2, 32));
    assertThat(outcome(() -> new RecordReader(other).open(record))).isEqualTo(Outcome.UNKNOWN_KEY);
    assertThat(outcome(() -> new RecordReader(id -> other).open(record)))
        .isEqualTo(Outcome.NOT_AUTHENTIC);
  }
}
