package io.s4sigma.cipher;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Any bytes as a record key, to hide and to open. It fuzzes when JAZZER_FUZZ=1. */
class RecordKeyFuzzTest {
  private static final RecordKeyCipher CIPHER = new RecordKeyCipher(Records.bytes(1, 32));
  private static final List<byte[]> GENUINE =
      Stream.of(0, 15, 16, 40).map(length -> CIPHER.hide(Records.bytes(2, length))).toList();

  static Stream<Arguments> seeds() {
    return Stream.concat(GENUINE.stream(), Stream.of(new byte[0], Records.order(1)))
        .map(key -> Arguments.of((Object) key));
  }

  @MethodSource("seeds")
  @FuzzTest(maxExecutions = 100_000, maxDuration = "15s")
  void anyKeyComesBackAndOnlyGenuineOnesOpen(byte[] input) {
    if (input == null) {
      return;
    }
    assertThat(CIPHER.open(CIPHER.hide(input))).isEqualTo(input);
    assertThat(Records.outcome(() -> CIPHER.open(input)) == null)
        .isEqualTo(GENUINE.stream().anyMatch(genuine -> Arrays.equals(genuine, input)));
  }
}
