package io.s4sigma.it.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.S4LineReader;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestKafka;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Runs the command lines of docs/guides/console-tools.md, with the classes that Kafka's scripts
 * start.
 */
class ConsoleToolsIT extends ToolCase {
  private String run(String script, String mainClass, String in, String more) throws Exception {
    String page =
        Files.readString(Path.of("../../docs/guides/console-tools.md")).replace("\\\n", "");
    Matcher documented = Pattern.compile("(?m)^" + script + " (.*)").matcher(page);
    assertThat(documented.find()).isTrue();
    String arguments =
        documented
            .group(1)
            .replace("127.0.0.1:9092", TestKafka.bootstrapServers())
            .replace("--topic orders", "--topic " + s4.topic);
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-cp", classPath(), mainClass));
    command.addAll(List.of((arguments + " " + more).split(" +")));
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectInput(Files.writeString(folder.resolve("in"), in).toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(err)).isZero();
    } finally {
      process.destroyForcibly();
    }
    return Files.readString(out, UTF_8);
  }

  /** Of ours, only the documented jars. The tests' logger would write to standard output. */
  private static String classPath() {
    Path checkout = Path.of("../..").toAbsolutePath().normalize();
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(entry -> !entry.contains("logback") && !entry.contains("picocli"))
        .filter(
            entry ->
                !Path.of(entry).startsWith(checkout)
                    || Stream.of("cipher", "serde", "cli")
                        .anyMatch(module -> Path.of(entry).startsWith(checkout.resolve(module))))
        .collect(joining(File.pathSeparator));
  }

  @Test
  void aLineThatCannotBeParsedIsNotQuoted() {
    S4LineReader reader = new S4LineReader();
    reader.configure(Map.of("topic", "t", "parse.key", "true", "s4.key", Secret.random().reveal()));
    var records = reader.readRecords(new ByteArrayInputStream("k\tv\ncard 4111\n".getBytes(UTF_8)));

    assertThatThrownBy(() -> records.forEachRemaining(record -> {}))
        .hasMessageStartingWith("Line 2 ")
        .hasMessageNotContaining("4111")
        .cause()
        .hasMessageNotContaining("4111");
    reader.close();
  }

  @Test
  void aLineThatIsNotUtf8IsRefusedAfterThoseBeforeIt() {
    try (S4LineReader reader = new S4LineReader()) {
      reader.configure(Map.of("topic", "t", "s4.key", Secret.random().reveal()));
      var records =
          reader.readRecords(new ByteArrayInputStream("tea\ncaf\u00e9\n".getBytes(ISO_8859_1)));

      assertThat(records.next().value()).isNotEmpty();
      assertThatThrownBy(records::next).hasMessageStartingWith("Line 2 is not UTF-8");
    }
  }

  @Test
  void theLineReaderCompressesIfAsked() {
    Secret key = Secret.random(Format.V2);
    byte[] line = "la ".repeat(200).getBytes(UTF_8);
    try (S4LineReader reader = new S4LineReader()) {
      reader.configure(Map.of("topic", "t", "s4.key", key.reveal(), "s4.compression", "zstd"));
      byte[] record = reader.readRecords(new ByteArrayInputStream(line)).next().value();

      assertThat(record).hasSizeLessThan(line.length / 2);
      assertThat(new RecordReader(key.toKey()).open(record, Context.NONE.bindTopic("t")))
          .isEqualTo(line);
    }
  }

  @Test
  void aMarkerThatTheLocaleDamagedIsRefused() {
    try (S4LineReader reader = new S4LineReader()) {
      assertThatThrownBy(() -> reader.configure(Map.of("topic", "t", "null.marker", "\uFFFD")))
          .hasMessageContainingAll("null.marker", "LC_ALL");
    }
  }

  @Test
  void kafkasConsoleToolsEncryptAndDecrypt() throws Exception {
    run(
        "kafka-console-producer.sh",
        "org.apache.kafka.tools.ConsoleProducer",
        "k\tcard 4111-1111\nk\t-\nk\tlast\n",
        "--reader-property parse.key=true --reader-property null.marker=-");
    assertThat(TestKafka.diskContains(s4.topic, "4111-1111")).isFalse();
    assertThat(s4.run(0, "consume --from-beginning --to-end --print-key").out())
        .isEqualTo("k\tcard 4111-1111\nk\tnull\nk\tlast\n");
    String printed =
        run(
            "kafka-console-consumer.sh",
            "org.apache.kafka.tools.consumer.ConsoleConsumer",
            "",
            "--max-messages 3 --skip-message-on-error");
    assertThat(printed.lines()).containsExactly("card 4111-1111", "last");
  }
}
