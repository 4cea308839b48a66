package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.KEY;
import static io.s4sigma.cipher.Records.bytes;
import static io.s4sigma.cipher.Records.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TamperingTest {
  private static final byte[] VALUE = {0, 0, 0, 0, 9, 1, 2, 3};
  private static final Context BOUND = Context.NONE.bindTopic("t").bindRecordKey(new byte[] {1});

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyBitFlipAndTruncationIsRefusedAndLeavesTheSessionAlone(boolean prefixed) {
    SessionWriter writer = SessionWriter.ordered(KEY, 2);
    RecordReader reader = new RecordReader(KEY);
    // The three leads in turn: warm-up, link and window.
    for (int sequence = 0; sequence < 3; sequence++) {
      byte[] record =
          prefixed ? writer.sealAfterSchemaPrefix(VALUE, BOUND) : writer.seal(VALUE, BOUND);
      for (int bit = 0; bit < record.length * 8; bit++) {
        byte[] changed = record.clone();
        changed[bit / 8] ^= (byte) (1 << (bit % 8));
        assertRefused(reader, changed);
      }
      for (int length = 0; length < record.length; length++) {
        assertRefused(reader, Arrays.copyOf(record, length));
        assertRefused(reader, Arrays.copyOfRange(record, length + 1, record.length));
        assertRefused(reader, Arrays.copyOf(record, record.length + length + 1));
      }
      assertThat(reader.open(record, BOUND)).isEqualTo(VALUE);
    }
  }

  private static void assertRefused(RecordReader reader, byte[] record) {
    assertThat(outcome(() -> reader.open(record, BOUND)))
        .isNotNull()
        .isNotEqualTo(Outcome.NOT_SYNCHRONIZED);
  }

  @Test
  void aRecordOpensInItsOwnContextAlone() {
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
            Context.NONE.bindField("x").bindExtra(x),
            Context.NONE.bindTopic("x").bindRecordKey(x));
    for (Context written : contexts) {
      byte[] record = SessionWriter.unordered(KEY).seal(VALUE, written);
      for (Context read : contexts) {
        assertThat(outcome(() -> new RecordReader(KEY).open(record, read)))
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
