package io.s4sigma.core.keyring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Layout;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyringVersion2Test {
  private static final String SECRET = "b25lb25lb25lb25lb25lb25lb25lb25lb25lb25lb24=";
  private static final KeyEntry OLD = new KeyEntry(Secret.parse(SECRET), true, List.of());
  private static final KeyEntry ONE = withDictionary(Secret.parse("S4K2D-" + SECRET), 20);
  private static final KeyEntry TWO = withDictionary(Secret.random(Format.V2, true), 20);
  private static final String CLEAN = text(OLD, ONE, TWO);

  private static KeyDictionary dictionary(int size) {
    return KeyDictionary.of(Arrays.copyOf(HexFormat.of().parseHex("37a430ec01"), size));
  }

  private static KeyEntry withDictionary(Secret secret, int size) {
    return new KeyEntry(secret, dictionary(size), false, List.of("orders"));
  }

  private static String text(KeyEntry... keys) {
    return KeyringWriter.reveal(new Keyring(List.of(keys), null));
  }

  @Test
  void aKeyringIsWrittenInTheOldestVersionThatHoldsItAndWithEachDictionaryOnce() {
    assertThat(text(OLD)).startsWith("s4-keyring 1\n");
    assertThat(CLEAN)
        .startsWith("s4-keyring 2\n")
        .containsOnlyOnce("N6Qw")
        .contains("dictionary " + ONE.key() + "," + TWO.key() + " ");
    assertThat(KeyringParser.parse(CLEAN).entries().toString()).doesNotContain("N6Qw", "b25lb2");
  }

  @Test
  void readsTheSameHoweverItWasSaved() {
    String untidy =
        CLEAN
            .replace(",", " , ")
            .replace("=", "")
            .replace(
                "dictionary " + ONE.key(), ("dictionary " + ONE.key()).toUpperCase(Locale.ROOT))
            .replace("\n", " # why\r\n");
    for (String saved :
        List.of(
            KeyringText.decode(untidy.getBytes(StandardCharsets.UTF_16)),
            CLEAN.replace("\n", ";"))) {
      assertThat(KeyringWriter.reveal(KeyringParser.parse(saved))).isEqualTo(CLEAN);
    }
  }

  @Test
  void everyTruncationIsRefused() {
    for (int length = 0; length < CLEAN.length() - 1; length++) {
      String cut = CLEAN.substring(0, length);
      assertThatThrownBy(() -> KeyringParser.parse(cut)).isInstanceOf(KeyringException.class);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      s4-keyring 2 | s4-keyring 1 | Line 3: A format-2 key needs
      dictionary   | # dictionary | Line 3: The key has a dictionary, but no
      S4K2D-b25l   | S4K2-b25l    | Line 3: The dictionary in line 5 names this key
      S4K2D-b25l   | S4K9-b25l    | Line 3: The secret is not Base64
      N6Qw7AEA     | N6Qw7AIA     | Line 3: The id is not that of the secret and the dictionary
      N6Qw7AEA     | N6Qw 7AEA    | Line 5: Write 'dictionary
      N6Qw7AEA     | N6Qw7A?A     | Line 5: The dictionary is not Base64
      N6Qw7AEA     | N6Qw7AAA     | Line 5: The dictionary's id is zero
      """)
  void anErrorGivesTheLineAndNoSecret(String right, String wrong, String message) {
    assertThatThrownBy(() -> KeyringParser.parse(CLEAN.replace(right, wrong)))
        .isInstanceOf(KeyringException.class)
        .hasMessageStartingWith(message)
        .hasMessageNotContainingAny("b25lb2", "N6Qw")
        .hasNoCause();
  }

  @Test
  void theLimitsAreThoseOfTheVersion() {
    String comment = "#" + "x".repeat(KeyringText.MAX_BYTES_OF_1);
    assertThat(KeyringParser.parse(CLEAN + comment).entries()).hasSize(3);
    assertThatThrownBy(() -> KeyringParser.parse(text(OLD) + comment))
        .hasMessageContaining("larger than 1 MiB");
    assertThatThrownBy(() -> KeyringParser.parse(CLEAN + comment.repeat(16)))
        .hasMessageContaining("larger than 16 MiB");
    assertThatThrownBy(() -> KeyringParser.parse("x ".repeat(KeyringText.MAX_BYTES / 2)))
        .hasMessageContaining("500,000 words");

    assertThat(dictionary(Layout.MAX_DICTIONARY_BYTES).size()).isEqualTo(128 << 10);
    assertThatThrownBy(() -> dictionary(Layout.MAX_DICTIONARY_BYTES + 1))
        .hasMessageContaining("128 KiB");
  }
}
