package io.s4sigma.core.keyring;

import static io.s4sigma.core.keyring.LockedKeyringTest.LOCKED;
import static io.s4sigma.core.keyring.LockedKeyringTest.MAIN;
import static io.s4sigma.core.keyring.LockedKeyringTest.PLAIN;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.s4sigma.kafka.S4KmsException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs its seeds as a plain test, and fuzzes from them when JAZZER_FUZZ=1. */
@Tag("slow")
class LockedFuzzTest {
  private static final LockedKeyring GENUINE = LockedParser.parse(LOCKED);

  static Stream<Arguments> seeds() {
    return Stream.of(
            LOCKED.getBytes(UTF_8),
            LOCKED.replace('\n', ';').getBytes(UTF_8),
            LOCKED.replace("\n", " #\r\n").getBytes(UTF_16),
            PLAIN.getBytes(UTF_8))
        .map(bytes -> Arguments.of((Object) bytes));
  }

  @MethodSource("seeds")
  @FuzzTest(maxExecutions = 200_000, maxDuration = "30s")
  void anyInputIsRefusedInPlainWordsOrIsTheGenuineFile(byte[] input) {
    if (input == null) {
      return;
    }
    String text = KeyringText.decode(input);
    try {
      assertThat(LockedKeyringTest.open(text, MAIN)).isEqualTo(PLAIN);
      assertThat(LockedParser.parse(text)).isEqualTo(GENUINE);
    } catch (KeyringException | S4KmsException e) {
      assertThat(e.getMessage()).matches("[ -~]{10,250}").doesNotContainPattern("[\\w+/]{30}");
    }
  }
}
