package io.s4sigma.cli.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cli.shell.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinesTest {
  private static List<String> read(byte[] input, Charset charset) throws IOException {
    Lines lines = new Lines(new ByteArrayInputStream(input), 20, "");
    List<String> all = new ArrayList<>();
    for (byte[] line = lines.next(); line != null; line = lines.next()) {
      all.add(new String(line, charset));
    }
    return all;
  }

  @Test
  void aMarkAndCrlfReadLikeACleanFile() throws IOException {
    assertThat(read("\ufeffé\r\n\r\nlast".getBytes(UTF_8), UTF_8)).containsExactly("é", "", "last");
    assertThat(read("\ufeff".getBytes(UTF_8), UTF_8)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-32LE, true",
    "UTF-32BE, true",
    "UTF-16LE, false",
    "UTF-16BE, false"
  })
  void utf16AndUtf32AreRefusedBeforeAnyLine(Charset charset, boolean mark) {
    byte[] file = ((mark ? "\ufeff" : "") + "hunter2\r\ntwo").getBytes(charset);
    assertThatThrownBy(new Lines(new ByteArrayInputStream(file), 20, "")::next)
        .hasMessage("the input starts as UTF-16 or UTF-32 does; save it as UTF-8");
  }

  @Test
  void aValueInConfluentsFramingIsNotTakenForUtf16() throws IOException {
    assertThat(read("\0\0\0\0A{}\n".getBytes(UTF_8), UTF_8)).containsExactly("\0\0\0\0A{}");
  }

  @Test
  void crAloneEndsTheLinesOfAFileWithoutLf() throws IOException {
    assertThat(read("\ufeffé\r\rz".getBytes(UTF_8), UTF_8)).containsExactly("é", "", "z");
    // Longer than a line may be, and than the buffer.
    assertThat(read(("\ufeff" + "ab\r".repeat(30_000)).getBytes(UTF_8), UTF_8))
        .hasSize(30_000)
        .containsOnly("ab");
  }

  @Test
  void anLfAfterLinesThatEndWithCrIsRefused() {
    assertThatThrownBy(() -> read(("ab\r".repeat(20) + "\n").getBytes(UTF_8), UTF_8))
        .hasMessageStartingWith("line 21 has an LF");
  }

  @Test
  void aCrInsideALineIsRemarkedOn() throws IOException {
    Lines lines = new Lines(new ByteArrayInputStream("a\r\nb\rc\n".getBytes(UTF_8)), 20, "");
    lines.next();
    assertThat(lines.remark()).isEmpty();
    assertThat(lines.next()).asString(UTF_8).isEqualTo("b\rc");
    assertThat(lines.remark().orElseThrow()).contains("line 2 has a CR");
  }

  @Test
  void otherBytesAreKeptAsTheyAre() throws IOException {
    assertThat(read("ÿ\0\r \n\nÿþ\n".getBytes(ISO_8859_1), ISO_8859_1))
        .containsExactly("ÿ\0\r ", "", "ÿþ");
    assertThat(read(new byte[0], UTF_8)).isEmpty();
  }

  @Test
  void theLimitLeavesOutTheMarkAndTheLineEnding() throws IOException {
    assertThat(read(("\ufeff" + "x".repeat(20) + "\r\n").getBytes(UTF_8), UTF_8)).hasSize(1);
    assertThatThrownBy(() -> read(("\n" + "x".repeat(21)).getBytes(UTF_8), UTF_8))
        .hasMessage("line 2 is longer than 20 bytes");
  }

  @Test
  void anEndlessLineIsRefused() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return 0;
          }

          @Override
          public int read(byte[] bytes, int at, int length) {
            return length;
          }
        };
    assertThatThrownBy(new Lines(endless, 1000, "")::next).isInstanceOf(Failure.class);
  }
}
