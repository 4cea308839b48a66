package io.s4sigma.it.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.TestKafka;
import java.io.File;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The archive's launcher, in scripts that are saved as UTF-8. */
@Tag("slow")
class LauncherIT extends ToolCase {
  private static final String FIFTY =
      IntStream.rangeClosed(1, 50).mapToObj(n -> n + "\n").collect(joining());

  /** Its one jar points to the classes under test. */
  @BeforeEach
  void unpack() throws Exception {
    Files.copy(
        Path.of("../../dist/src/archive/bin/s4"),
        Files.createDirectory(folder.resolve("bin")).resolve("s4"));
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest
        .getMainAttributes()
        .put(
            Attributes.Name.CLASS_PATH,
            Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !entry.contains("logback"))
                .map(entry -> Path.of(entry).toUri().toString())
                .collect(joining(" ")));
    Path jar = Files.createDirectory(folder.resolve("lib")).resolve("all.jar");
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
  }

  private Tool.Result sh(int exitCode, String script) throws Exception {
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    Files.writeString(folder.resolve("script"), script);
    ProcessBuilder shell =
        new ProcessBuilder("sh", "-e", "script")
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    shell.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Process process = shell.start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    Tool.Result result = new Tool.Result(Files.readString(out), Files.readString(err));
    assertThat(process.exitValue()).as("%s", result).isEqualTo(exitCode);
    return result;
  }

  @ParameterizedTest
  @ValueSource(strings = {"C", "xx_XX.UTF-8"})
  void markersAndPathsAreReadAsTypedWithoutALocale(String locale) throws Exception {
    sh(
        0,
        """
        cp s4.keyring clé
        trap 'rm clé' EXIT
        echo 'k→∅' | LC_ALL=%s sh bin/s4 produce --bootstrap-server %s --topic %s \\
          --keyring clé --key-separator → --null-marker ∅
        """
            .formatted(locale, TestKafka.bootstrapServers(), s4.topic));
    assertThat(s4.run(0, ALL + " --json").out()).endsWith("\"key\":\"k\",\"value\":null}\n");
  }

  /** Stores the numbers to 50, and returns a command that reads them in a group. */
  private String groupOfFifty() {
    s4.pipe(0, FIFTY, "produce --partition 0");
    return "sh bin/s4 consume --bootstrap-server %1$s --topic %2$s --group %2$s --keyring s4.keyring --from-beginning"
        .formatted(TestKafka.bootstrapServers(), s4.topic);
  }

  private String restOfGroup() {
    return s4.run(0, ALL + " --group " + s4.topic).out();
  }

  @Test
  void aGroupPassesWhatWentIntoAPipeOnlyIfItsReaderStays() throws Exception {
    String consume = groupOfFifty() + " --to-end";
    Tool.Result left = sh(0, "{ " + consume + " || echo exit $? >&2; } | head -1");
    assertThat(left.out()).isEqualTo("1\n");
    assertThat(left.err()).contains("reader has left", "exit 3");
    // This one has not taken a byte when it leaves.
    String late = "{ " + consume + " || echo exit $? >&2; } | sleep 12";
    assertThat(sh(0, late).err()).contains("exit 3");
    assertThat(sh(0, consume + " | cat").out()).isEqualTo(FIFTY);
    assertThat(restOfGroup()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"TERM, cat, true", "TERM, head -50, false", "KILL, cat, false"})
  void aSignalCommitsOnlyIfTheReaderIsStillThere(String signal, String reader, boolean commits)
      throws Exception {
    Files.writeString(folder.resolve("config"), "session.timeout.ms=6000");
    sh(
        0,
        """
        mkfifo pipe
        : >got
        %s <pipe >got &
        %s --command-config config >pipe &
        for i in $(seq 900); do grep -q 50 got && break; sleep 0.1; done
        sleep 1
        kill -%s $!
        wait
        """
            .formatted(reader, groupOfFifty(), signal));
    assertThat(folder.resolve("got")).hasContent(FIFTY);
    assertThat(restOfGroup()).isEqualTo(commits ? "" : FIFTY);
  }

  @Test
  void anArgumentThatIsNotTextIsRefused() throws Exception {
    assertThat(sh(2, "LC_ALL=C sh bin/s4 keys new \"$(printf 'cl\\351')\"").err())
        .contains("argument 3 is not text");
  }

  @Test
  void javasOwnWarningsStayOutOfTheResult() throws Exception {
    // A young generation that is larger than the heap draws one.
    Tool.Result result =
        sh(0, "S4_OPTS='-XX:+UseSerialGC -Xms64m -Xmx64m -XX:NewSize=99m' sh bin/s4 keys new k");
    assertThat(result.out()).matches("\\p{XDigit}{16}\n");
    assertThat(result.err()).contains("[warning]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"large", "- < large"})
  void aFileThatIsTooLargeIsRefusedUnread(String file) throws Exception {
    try (RandomAccessFile large = new RandomAccessFile(folder.resolve("large").toFile(), "rw")) {
      large.setLength(300_000_000);
    }
    assertThat(sh(2, "S4_OPTS=-Xmx96m sh bin/s4 inspect --file " + file).err())
        .contains("has more than");
  }
}
