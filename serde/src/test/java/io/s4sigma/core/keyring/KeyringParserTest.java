package io.s4sigma.core.keyring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyringParserTest {
  private static final Secret JOIN = Secret.parse("am9pbmpvaW5qb2luam9pbmpvaW5qb2luam9pbmpvaW4=");
  private static final KeyEntry ONE =
      new KeyEntry(Secret.parse("b25lb25lb25lb25lb25lb25lb25lb25lb25lb25lb24="), true, List.of());
  private static final KeyEntry TWO =
      new KeyEntry(
          Secret.parse("dHdvdHdvdHdvdHdvdHdvdHdvdHdvdHdvdHdvdHdvdHc="), false, List.of("a.*", "b"));
  private static final String CLEAN =
      String.join(
          "\n", "s4-keyring 1", "join " + JOIN.reveal(), ONE.revealLine(), TWO.revealLine(), "end");

  private static void assertClean(String text) {
    Keyring keyring = KeyringParser.parse(text);
    assertThat(keyring.entries())
        .map(KeyEntry::revealLine)
        .containsExactly(ONE.revealLine(), TWO.revealLine());
    assertThat(keyring.join().sameAs(JOIN)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "windows-1252"})
  void readsTheSameHoweverItWasSaved(String encoding) {
    String untidy =
        "\n # Schlüssel; für alle\n\n"
            + CLEAN.replace(" ", " \t ").replace("\n", "  # why\n\n  ")
            + " \n";
    for (String mark : encoding.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
      for (String lineBreak : List.of("\n", "\r\n", "\r")) {
        for (String text : List.of(CLEAN, untidy)) {
          assertClean(
              KeyringText.decode(
                  (mark + text.replace("\n", lineBreak)).getBytes(Charset.forName(encoding))));
        }
      }
    }
  }

  @Test
  void readsTheSameOnOneLineOrPastedFromAWebPage() {
    assertClean(CLEAN.replace("\n", "; ") + ";");
    assertClean("\uFEFF" + CLEAN.replace(" ", "\u00A0").replace("\n", "\u200B\n"));
    assertClean(CLEAN.replace("a.* b", "a.*, b"));
  }

  @Test
  void everyTruncationIsRefused() {
    for (int length = 0; length < CLEAN.length(); length++) {
      String cut = CLEAN.substring(0, length);
      assertThatThrownBy(() -> KeyringParser.parse(cut)).isInstanceOf(KeyringException.class);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      s4-keyring 1 | s4-keyring 4     | Line 1: This release reads
      s4-keyring 1 | ${file:a}        | Line 1: No ConfigProvider
      s4-keyring 1 | ''               | Line 2: A keyring starts with
      'join '      | ''               | Line 2: A line starts with
      ' write '    | ' writes '       | Line 3: Write
      b25lb24=     | b25lb28=         | Line 3: The id is not that of the secret
      b25lb24=     | ''               | Line 3: The secret has 27 bytes
      a.* b        | a.+              | Line 4: A topic pattern
      a.* b        | ,                | Line 4: A topic pattern
      a.* b        | b;end            | Line 4: More follows
      """)
  void anErrorGivesTheLineAndNoSecret(String right, String wrong, String message) {
    assertThatThrownBy(() -> KeyringParser.parse(CLEAN.replace(right, wrong)))
        .isInstanceOf(KeyringException.class)
        .hasMessageStartingWith(message)
        .hasMessageNotContainingAny("am9pbm", "b25lb2", "dHdvdH")
        .hasNoCause();
  }

  @Test
  void aKeyListedTwiceAndTwoWritersOfTheSameTopicsAreRefused() {
    String rival = new KeyEntry(TWO.secret(), true, List.of("*")).revealLine();

    assertThatThrownBy(() -> KeyringParser.parse(CLEAN.replace(TWO.revealLine(), ONE.revealLine())))
        .hasMessageContaining("listed twice");
    assertThatThrownBy(() -> KeyringParser.parse(CLEAN.replace(TWO.revealLine(), rival)))
        .hasMessageStartingWith("Line 4: An earlier key writes");
  }

  @Test
  void nothingPrintsASecret() {
    assertThat(
            KeyringParser.parse(CLEAN).entries() + " " + KeyringText.lines(CLEAN).toList() + JOIN)
        .doesNotContain("am9pbm", "b25lb2", "dHdvdH");
  }

  @Test
  void patternsMatchAsTheirRegularExpressionsDo() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      String pattern = word(random, "ab.*");
      String topic = word(random, "ab.");
      assertThat(TopicPattern.matches(pattern, topic))
          .as("%s on %s", pattern, topic)
          .isEqualTo(Pattern.matches(pattern.replace(".", "\\.").replace("*", ".*"), topic));
    }
  }

  private static String word(Random random, String letters) {
    StringBuilder word = new StringBuilder();
    random
        .ints(random.nextInt(7), 0, letters.length())
        .forEach(i -> word.append(letters.charAt(i)));
    return word.toString();
  }
}
