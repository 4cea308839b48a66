package io.s4sigma.core.keyring;

import static io.s4sigma.core.keyring.LockedKeyringTest.LOCKED;
import static io.s4sigma.core.keyring.LockedKeyringTest.LOCKED_2;
import static io.s4sigma.core.keyring.LockedKeyringTest.MAIN;
import static io.s4sigma.core.keyring.LockedKeyringTest.PLAIN;
import static io.s4sigma.core.keyring.LockedKeyringTest.PLAIN_3;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.s4sigma.kafka.S4KmsException;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs its seeds as a plain test, and fuzzes from them when JAZZER_FUZZ=1. */
@Tag("slow")
class LockedFuzzTest {
  private static final Map<LockedKeyring, String> GENUINE =
      Map.of(LockedParser.parse(LOCKED), PLAIN, LockedParser.parse(LOCKED_2), PLAIN_3);

  static Stream<Arguments> seeds() {
    return Stream.of(
            LOCKED.getBytes(UTF_8),
            LOCKED.replace('\n', ';').getBytes(UTF_8),
            LOCKED.replace("\n", " #\r\n").getBytes(UTF_16),
            LOCKED_2.getBytes(UTF_8),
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
      assertThat(LockedKeyringTest.open(text, MAIN))
          .isEqualTo(GENUINE.get(LockedParser.parse(text)));
    } catch (KeyringException | S4KmsException e) {
      assertThat(e.getMessage()).matches("[ -~]{10,250}").doesNotContainPattern("[\\w+/]{30}");
    }
  }
}
