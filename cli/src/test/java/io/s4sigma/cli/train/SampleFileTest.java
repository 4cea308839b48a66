package io.s4sigma.cli.train;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleFileTest {
  @TempDir Path folder;

  private List<byte[]> read(byte[] content) throws IOException {
    return SampleFile.read(Files.write(folder.resolve("samples"), content));
  }

  private static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream zip = new GZIPOutputStream(out)) {
      zip.write(content);
    }
    return out.toByteArray();
  }

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }

  @Test
  void aMarkCrlfAndBlankLinesReadLikeACleanFile() throws IOException {
    byte[] saved = "\ufeffcafé\r\n\r\n \t\r\ntwo".getBytes(UTF_8);
    byte[][] values = {"café".getBytes(UTF_8), "two".getBytes(UTF_8)};
    assertThat(read(saved)).containsExactly(values);
    assertThat(read(gzip(saved))).containsExactly(values);
  }

  @Test
  void valuesAfterLengthsMayHoldAnyBytes() throws IOException {
    byte[] saved = hex("00000003 000a0d 00000000 00000001 ff");
    assertThat(read(saved)).containsExactly(hex("000a0d"), hex("ff"));
    assertThat(read(gzip(saved))).containsExactly(hex("000a0d"), hex("ff"));
  }

  @Test
  void everyMemberOfAPipedGzipIsRead() throws IOException {
    InputStream pipe =
        new SequenceInputStream(
            new ByteArrayInputStream(gzip(hex("610a"))), new ByteArrayInputStream(gzip(hex("62"))));
    assertThat(SampleFile.read(pipe, "pipe")).containsExactly(hex("61"), hex("62"));
  }

  @Test
  void aDamagedFileIsRefusedWithItsCause() throws IOException {
    for (String rest : List.of("00000002 ff", "0000", "ffffffff", "7fffffff")) {
      assertThatThrownBy(() -> read(hex("00000001 aa" + rest)))
          .hasMessageContaining("the value at byte 5 is cut short");
    }
    byte[] zipped = gzip(hex("610a620a"));
    assertThatThrownBy(() -> read(Arrays.copyOf(zipped, zipped.length - 3)))
        .hasMessageContaining("damaged or cut short");
    assertThatThrownBy(() -> SampleFile.read(folder)).hasMessageContaining("it is a folder");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[\n  {\n    \"a\": 1",
        "\ufeff{\r\n\r\n\"a\": 1\r\n}",
        "[{\"a\":1},\n{\"a\":2}]",
        "[\n1\n]",
        "<a>\n <b>1</b>\n</a>"
      })
  void jsonOrXmlOverSeveralLinesIsNotTakenForValues(String text) {
    assertThatThrownBy(() -> read(text.getBytes(UTF_8))).hasMessageContaining("over several lines");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"[1]\n[2]", "{\"a\":1}\n{\"a\":2}", "[INFO] up\n[INFO] down", "{a\nb", "1\n2"})
  void linesThatOnlyStartLikeItAreValues(String text) throws IOException {
    assertThat(read(text.getBytes(UTF_8))).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void utf16AndUtf32AreNotTakenForValues(Charset charset) {
    for (String mark : List.of("", "\ufeff")) {
      assertThatThrownBy(() -> read((mark + "one\ntwo\n").getBytes(charset)))
          .extracting("hint")
          .asString()
          .contains("UTF-8 text (not UTF-16)");
    }
  }

  @Test
  void aFilePastTheLimitsIsRefusedHoweverSmallItsGzip() {
    assertThatThrownBy(() -> read(gzip(new byte[DictionaryTrainer.MAX_BYTES + 1])))
        .hasMessageContaining("more than 64 MiB");
    assertThatThrownBy(() -> read("a\n".repeat(1_000_001).getBytes(UTF_8)))
        .hasMessageContaining("more than a million");
  }
}
