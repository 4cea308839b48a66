package io.s4sigma.it.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.S4Formatter;
import io.s4sigma.cli.S4LineReader;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Runs the command lines of docs/guides/console-tools.md, with the classes that Kafka's scripts
 * start.
 */
class ConsoleToolsIT extends ToolCase {
  private String run(String script, String mainClass, String in, String more) throws Exception {
    return java(0, mainClass, in, arguments(script) + " " + more);
  }

  private String arguments(String script) throws Exception {
    String page =
        Files.readString(Path.of("../../docs/guides/console-tools.md")).replace("\\\n", "");
    Matcher documented = Pattern.compile("(?m)^" + script + " (.*)").matcher(page);
    assertThat(documented.find()).isTrue();
    return documented
        .group(1)
        .replace("127.0.0.1:9092", TestKafka.bootstrapServers())
        .replace("--topic orders", "--topic " + s4.topic);
  }

  private String java(int exitCode, String mainClass, String in, String arguments)
      throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-cp",
            classPath(arguments.contains("s4.person")),
            mainClass));
    command.addAll(List.of(arguments.split(" +")));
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
      assertThat(process.exitValue()).as(Files.readString(err)).isEqualTo(exitCode);
    } finally {
      process.destroyForcibly();
    }
    return Files.readString(out, UTF_8);
  }

  /** Of ours, only the documented jars. The tests' logger would write to standard output. */
  private static String classPath(boolean withStore) {
    Path checkout = Path.of("../..").toAbsolutePath().normalize();
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(entry -> !entry.contains("logback") && !entry.contains("picocli"))
        .filter(
            entry ->
                !Path.of(entry).startsWith(checkout)
                    || (withStore && Path.of(entry).startsWith(checkout.resolve("erasure")))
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

  @ParameterizedTest
  @CsvSource({
    "'a:1, email:ann\tk\tv', space beside the name",
    "'email:ann\t-\t-', neither a record key nor a value"
  })
  void aHeaderThatWouldNotBeSealedOrOpenedIsRefused(String line, String cause) {
    try (S4LineReader reader = new S4LineReader()) {
      Map<String, Object> properties = Map.of("topic", "t", "s4.headers", "email");
      reader.configure(
          Clients.with(
              properties,
              "s4.key",
              Secret.random(Format.V3).reveal(),
              "parse.key",
              "true",
              "parse.headers",
              "true",
              "null.marker",
              "-"));
      var records = reader.readRecords(new ByteArrayInputStream(line.getBytes(UTF_8)));

      assertThatThrownBy(records::next)
          .hasMessageContainingAll("Line 1", cause)
          .hasMessageNotContaining("ann");
    }
  }

  @Test
  void theFormatterPrintsNothingOfARecordWithAClearKeyOrHeader() throws Exception {
    s4.hideRecordKeys();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    var clearKey = new ConsumerRecord<byte[], byte[]>(s4.topic, 0, 0, new byte[1], null);
    var clearHeader = new ConsumerRecord<byte[], byte[]>(s4.topic, 0, 0, null, null);
    clearHeader.headers().add("email", new byte[1]);
    try (S4Formatter formatter = new S4Formatter()) {
      formatter.configure(Map.of("s4.keyring.path", "" + s4.keyring, "s4.headers", "email"));

      for (var record : List.of(clearKey, clearHeader)) {
        assertThatThrownBy(() -> formatter.writeTo(record, new PrintStream(out)))
            .hasMessageContaining("not-encrypted");
      }
    }
    assertThat(out.size()).isZero();
  }

  @Test
  void kafkasConsoleToolsHideAndOpenValuesKeysAndHeaders() throws Exception {
    s4.hideRecordKeys();
    String lines =
        """
        email:h@example.com,via:via-the-web\tk@example.com\tv@example.com
        email:h@example.com\tk@example.com\t-
        email:-\t-\tlast
        """;
    run(
        "kafka-console-producer.sh",
        "org.apache.kafka.tools.ConsoleProducer",
        lines,
        documented("parse.headers")
            + " --reader-property null.marker=- --reader-property s4.bind=key");
    assertThat(TestKafka.diskContains(s4.topic, "@example.com")).isFalse();
    assertThat(TestKafka.diskContains(s4.topic, "via-the-web")).isTrue();
    String ours = " --print-headers --print-key --sealed-header email --null-marker -";
    assertThat(s4.run(0, ALL + ours).out().lines())
        .containsExactlyInAnyOrderElementsOf(lines.lines().toList());
    String printed =
        run(
            "kafka-console-consumer.sh",
            "org.apache.kafka.tools.consumer.ConsoleConsumer",
            "",
            documented("--formatter-property print.key")
                + " --max-messages 3 --formatter-property null.literal=-");
    assertThat(printed.lines()).containsExactlyInAnyOrderElementsOf(lines.lines().toList());
  }

  @Test
  void theLineReaderWantsAPersonForEachValueAndAStoreForThose() {
    String url = "jdbc:sqlite:" + folder.resolve("people.db");
    s4.people("", "init --store " + url);
    Map<String, Object> properties =
        Map.of(
            "topic",
            "t",
            "s4.keyring.path",
            "" + s4.keyring,
            "parse.key",
            "true",
            "null.marker",
            "-");
    try (S4LineReader reader = new S4LineReader()) {
      assertThatThrownBy(() -> reader.configure(Clients.with(properties, "s4.person", "key")))
          .hasMessageContaining("s4.person.store");
      reader.configure(Clients.with(properties, "s4.person", "key", "s4.person.store", url));
      var records = reader.readRecords(new ByteArrayInputStream("-\t-\n-\tv\n".getBytes(UTF_8)));
      assertThat(records.next().value()).isNull();
      assertThatThrownBy(records::next).hasMessageContainingAll("no-person", "Line 2");
    }
  }

  @Test
  @Tag("slow")
  void kafkasConsoleToolsPassOverAnErasedPersonButNotOverAnOutage() throws Exception {
    String store = " --store jdbc:sqlite:" + folder.resolve("people.db");
    s4.people("", "init" + store);
    run(
        "kafka-console-producer.sh",
        "org.apache.kafka.tools.ConsoleProducer",
        "ann\ttea\nbob\tjam\n",
        documented("--reader-property s4.person=key"));
    s4.people("ann", "erase --yes --no-wait -" + store);

    String main = "org.apache.kafka.tools.consumer.ConsoleConsumer";
    String consume =
        arguments("kafka-console-consumer.sh") + " --max-messages 2 --group " + s4.topic + " ";
    // The halted member does not leave its group, so the next one takes its place.
    consume += "--command-property group.instance.id=one ";
    try (Socket deaf = new Socket()) {
      deaf.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String down =
          "--formatter-property s4.person.store=jdbc:postgresql://127.0.0.1:%d/none"
              .formatted(deaf.getLocalPort());
      assertThat(java(3, main, "", consume + "--skip-message-on-error " + down)).isEmpty();
    }
    assertThat(java(3, main, "", consume + "--skip-message-on-error")).as("no store").isEmpty();
    assertThat(java(0, main, "", consume + documented("--formatter-property s4.person.store")))
        .isEqualTo("jam\n");
    assertThat(folder.resolve("err")).content().contains("erased records passed over: 1");
  }

  private static String documented(String options) {
    return new DocPage("guides/console-tools.md")
        .block("text", options)
        .replace("\\\n", "")
        .strip();
  }

  @Test
  @Tag("slow")
  void theDeserializerAloneStillReadsValues() throws Exception {
    s4.pipe(0, "card 4111-1111\n", "produce");
    String printed =
        java(
            0,
            "org.apache.kafka.tools.consumer.ConsoleConsumer",
            "",
            String.join(
                " ",
                "--bootstrap-server " + TestKafka.bootstrapServers() + " --topic " + s4.topic,
                "--from-beginning --max-messages 1",
                "--value-deserializer io.s4sigma.kafka.S4Deserializer",
                "--formatter-property value.deserializer.s4.keyring.path=s4.keyring",
                "--formatter-property value.deserializer.s4.deserializer="
                    + StringDeserializer.class.getName()));
    assertThat(printed).isEqualTo("card 4111-1111\n");
  }
}
