package io.s4sigma.demo;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoCommandTest {
  @TempDir Path folder;

  /** Standard output and standard error, after a check of the exit code. */
  private static String s4(int exitCode, String... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int actual = Main.run(InputStream.nullInputStream(), out, out, args);
    assertThat(actual).as(out.toString(UTF_8)).isEqualTo(exitCode);
    return out.toString(UTF_8);
  }

  private String demo(int exitCode, byte[] file) throws IOException {
    return s4(exitCode, "demo", Files.write(folder.resolve("my lines"), file).toString());
  }

  private static int figure(String screen, String name) {
    Matcher row = Pattern.compile("(?m)^ +" + name + " +(\\d+)").matcher(screen);
    assertThat(row.find()).as(name).isTrue();
    return Integer.parseInt(row.group(1));
  }

  @Test
  void showsEveryStepOnOneScreen() {
    String screen = s4(0, "demo");
    assertThat(screen)
        .containsPattern(
            "producer +(\\{\"order\":1001.*)\\R +broker's disk +f5533403.*\\R +consumer +\\1")
        .containsPattern("partition 2 +session \\p{XDigit}{16}, sequence 0 to 499")
        .contains("at offset 250", "refused offset 500: not-authentic", "OK: 1500 sent, 1500 came")
        .containsPattern("records missed +0 +1\\R")
        .containsPattern("bytes stored per record +41\\d +29\\d\\R");
    assertThat(figure(screen, "encrypted, with a dictionary"))
        .isGreaterThan(figure(screen, "not encrypted"))
        .isLessThan(figure(screen, "encrypted") / 2);
    assertThat(screen.lines()).hasSizeLessThan(31).allMatch(line -> line.length() <= 80);
  }

  @Test
  void binaryAndHugeLinesComeBackAndCannotSteerTheTerminal() throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.write("\033[2J\n\n".getBytes(UTF_8));
    file.write(new byte[2 << 20]);
    byte[] noise = new byte[5000];
    new Random(1).nextBytes(noise);
    file.write(noise);
    assertThat(demo(0, file.toByteArray())).contains("\\x1b[2J", "OK: ").doesNotContain("\033");
  }

  @Test
  @Tag("slow")
  void oneLineWithAMarkAndWithoutAnEndingIsEnough() throws IOException {
    assertThat(demo(0, "\ufeffnaïve 日本語".getBytes(UTF_8)))
        .containsPattern("consumer +naïve 日本語")
        .contains("too few lines", "gives no dictionary", "OK: 1 sent");
  }

  @Test
  void inputThatCannotBeSentIsRefusedWithItsCause() throws IOException {
    assertThat(demo(2, new byte[0])).contains("is empty");
    assertThat(demo(2, "one".getBytes(UTF_16))).contains("UTF-16", "save it as UTF-8");
    assertThat(demo(2, new byte[Input.MAX_LINE_BYTES + 1])).contains("line 1 is longer", "16 MiB");
    assertThat(demo(2, "\n".repeat(Input.MAX_LINES + 1).getBytes(UTF_8))).contains("a million");
    assertThat(s4(2, "demo", folder.toString())).contains("it is a folder");
    assertThat(s4(2, "demo", folder.resolve("none").toString())).contains("no such file");
  }

  @Test
  void theBrokerNamesAPortThatIsTaken() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(s4(3, "broker", "--port", "" + taken.getLocalPort()))
          .contains(":" + taken.getLocalPort(), "in use", "--port 0");
    }
    assertThat(s4(2, "broker", "--port", "65536")).contains("from 0 to 65535");
  }
}
