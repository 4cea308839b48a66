package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.KEY_3;
import static io.s4sigma.cipher.Records.PEOPLE;
import static io.s4sigma.cipher.Records.PERSON;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.OuterLayer;
import io.s4sigma.cipher.internal.Payload;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Any inner record under a good outer tag. It fuzzes when JAZZER_FUZZ=1. */
class InnerFuzzTest {
  private static final byte[] R = Records.bytes(7, 16);
  private static final RecordReader READER = new RecordReader(KEY_3).withPeople(PEOPLE);
  private static final List<byte[]> GENUINE =
      Stream.of(null, PERSON)
          .map(person -> new Payload(new byte[] {1, 2, 3}, false, new byte[0], person))
          .map(payload -> Alone.seal(KEY_3.schedule, R, payload, Layout.ALONE))
          .map(record -> OuterLayer.peel(KEY_3.schedule, record))
          .toList();

  static Stream<Arguments> seeds() {
    return Stream.concat(GENUINE.stream(), Stream.of(new byte[0], new byte[17]))
        .map(inner -> Arguments.of((Object) inner));
  }

  @MethodSource("seeds")
  @FuzzTest(maxExecutions = 100_000, maxDuration = "15s")
  void onlyGenuineInnerRecordsOpenAndAllElseHasAnOutcome(byte[] inner) {
    if (inner == null) {
      return;
    }
    Outcome outcome = Records.outcome(() -> READER.open(OuterLayer.wrap(KEY_3.schedule, R, inner)));

    if (GENUINE.stream().anyMatch(genuine -> Arrays.equals(genuine, inner))) {
      assertThat(outcome).isNull();
    } else {
      assertThat(outcome).isIn(Outcome.MALFORMED, Outcome.UNKNOWN_KEY, Outcome.NOT_AUTHENTIC);
    }
  }
}
