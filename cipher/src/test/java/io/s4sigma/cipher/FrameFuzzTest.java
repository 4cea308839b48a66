package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.DICTIONARY_KEY;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.zstd.Compression;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Any frame under a good tag, as a faulty writer might send. It fuzzes when JAZZER_FUZZ=1. */
class FrameFuzzTest {
  private static final RecordReader READER = new RecordReader(DICTIONARY_KEY);

  static Stream<Arguments> seeds() {
    return Stream.of(new byte[0], Records.order(1), Records.bytes(1, 300), new byte[200_000])
        .map(value -> Compression.compress(DICTIONARY_KEY.schedule.dictionary(), value, 0))
        .map(frame -> Arguments.of((Object) frame));
  }

  @MethodSource("seeds")
  @FuzzTest(maxExecutions = 100_000, maxDuration = "15s")
  void aFrameDecodesOrIsRefusedAndHarmsNoLaterRecord(byte[] frame) {
    if (frame == null) {
      return;
    }
    assertThat(Records.outcome(() -> open(frame))).isIn(null, Outcome.MALFORMED, Outcome.TOO_LARGE);

    byte[] order = Records.order(2);
    assertThat(open(Compression.compress(DICTIONARY_KEY.schedule.dictionary(), order, 0)))
        .isEqualTo(order);
  }

  private static byte[] open(byte[] frame) {
    int flags = Layout.ALONE | Layout.COMPRESSED;
    return READER.open(
        Alone.seal(
            DICTIONARY_KEY.schedule,
            new byte[16],
            new Payload(frame, false, new byte[0], null),
            flags));
  }
}
