package io.s4sigma.cli.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cli.shell.Failure;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PropertiesFileTest {
  @TempDir Path folder;

  private Map<String, String> read(byte[] bytes) throws IOException {
    return PropertiesFile.read(Files.write(folder.resolve("client.properties"), bytes));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\ufeff"})
  void readsTheSameWithAMarkCrlfAndStraySpaces(String mark) throws IOException {
    String text = "a.b = SSL \r\n# note\r\n\r\n\u00a0login=user \\ \r\n  password=\"é\";\u00a0";
    assertThat(read((mark + text).getBytes(UTF_8)))
        .isEqualTo(Map.of("a.b", "SSL", "login", "user password=\"é\";"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"\ufeff", "\ufeff\ufeff", "\ufeff  ", "\ufeffa=b\r\n\ufeff", "# note\n\ufeff"})
  void aMarkAtTheStartOfAnyLineHidesNoSetting(String before) throws IOException {
    assertThat(read((before + "s4.bind=topic\n").getBytes(UTF_8)))
        .containsEntry("s4.bind", "topic");
  }

  @ParameterizedTest
  @ValueSource(strings = {"password=hunter2", "password=", "# hunter2"})
  void aMarkedFileThatIsJoinedToAnUnendedLineIsRefused(String last) {
    assertThatThrownBy(() -> read(("a=b\n" + last + "\ufeffs4.bind=topic\n").getBytes(UTF_8)))
        .hasMessageMatching("line 2 of .* has a byte-order mark inside")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-16, s4.bind=topic",
    "UTF-16LE, s4.bind=topic",
    "UTF-16BE, s4.bind=topic",
    "UTF-32, s4.bind=topic",
    "ISO-8859-1, password=hunter2é"
  })
  void anotherEncodingIsRefusedAlsoAfterLinesInUtf8(Charset charset, String text)
      throws IOException {
    for (String before : List.of("", "a=b\n")) {
      Path file = Files.writeString(folder.resolve("joined.properties"), before);
      Files.writeString(file, text, charset, StandardOpenOption.APPEND);
      assertThatThrownBy(() -> PropertiesFile.read(file))
          .hasMessage(file + " is not UTF-8 text; it may be UTF-16 or Latin-1")
          .isInstanceOfSatisfying(Failure.class, e -> assertThat(e.hint()).contains("as UTF-8"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "path=C:\\users\\hunter2, write / for",
    "s4-keyring 1, --keyring",
    "{\"hunter2\": 1}, NAME=VALUE"
  })
  void whatIsNotSettingsIsRefusedWithoutBeingQuoted(String text, String fix) {
    assertThatThrownBy(() -> read(text.getBytes(UTF_8)))
        .hasMessageNotContaining("hunter2")
        .isInstanceOfSatisfying(Failure.class, e -> assertThat(e.hint()).contains(fix));
  }
}
