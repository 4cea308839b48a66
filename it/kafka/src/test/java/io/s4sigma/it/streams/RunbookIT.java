package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the steps of docs/guides/copying.md in a shell, with only the broker and names replaced. */
@Tag("slow")
@Timeout(600)
class RunbookIT {
  private static final String TOOLS =
      """
      run() { "$JAVA" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC "$@"; }
      s4() { run io.s4sigma.cli.Main "$@"; }
      kafka-configs.sh() { run org.apache.kafka.tools.ConfigCommand "$@"; }
      kafka-consumer-groups.sh() { run org.apache.kafka.tools.consumer.group.ConsumerGroupCommand "$@"; }
      kafka-topics.sh() { run org.apache.kafka.tools.TopicCommand "$@"; }
      """;

  private final SessionWriter writer = SessionWriter.ordered(App.OLD.toKey(), 1);
  private final String topic =
      TestKafka.newTopic("runbook", 1, Map.of("cleanup.policy", "compact"));

  @TempDir Path folder;

  private void write(int from, int to) {
    Log.write(
        IntStream.range(from, to)
            .mapToObj(
                n ->
                    new ProducerRecord<>(
                        topic, Log.bytes("k" + n % 3), writer.seal(Log.bytes("v" + n))))
            .toList());
  }

  private void step(String block) throws Exception {
    String script =
        block
            .replace("127.0.0.1:9092", TestKafka.bootstrapServers())
            .replace("orders", topic)
            .replace("billing", topic);
    Path log = folder.resolve("log");
    ProcessBuilder shell =
        new ProcessBuilder("bash", "-ec", TOOLS + script)
            .directory(folder.toFile())
            .redirectInput(Files.writeString(folder.resolve("answer"), "yes\n").toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    shell.environment().put("JAVA", System.getProperty("java.home") + "/bin/java");
    shell.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    shell.environment().put("old", App.OLD.toKey().toString());
    int exitCode = shell.start().waitFor();
    assertThat(exitCode).as("%s%s", script, Files.readString(log)).isZero();
  }

  @Test
  void aTopicIsRekeyedItsGroupMovedAndItsKeyRetired() throws Exception {
    List<String> blocks = new DocPage("guides/copying.md").blocks("sh");
    assertThat(blocks).hasSize(11);
    Path keyring = folder.resolve("s4.keyring");
    Files.writeString(keyring, Keys.keyring(Keys.line(App.OLD, "write", topic)).replace(';', '\n'));
    write(0, 6);

    for (String block : blocks.subList(1, 4)) {
      step(block);
    }
    write(6, 10);
    Log.commit(topic, topic, 0, 8);
    for (String block : blocks.subList(4, 6)) {
      step(block);
    }
    step(new DocPage("guides/keys.md").block("sh", "--forbid-key").replace("orders", "orders-2"));

    List<KeyEntry> keys = KeyringParser.parse(Files.readString(keyring)).entries();
    assertThat(keys).hasSize(1);
    RecordReader reader = new RecordReader(keys.get(0).key());
    long position = Log.positions(topic).get(new TopicPartition(topic + "-2", 0)).offset();
    assertThat(Log.read(topic + "-2"))
        .filteredOn(record -> record.offset() >= position)
        .extracting(
            record -> Log.text(reader.open(record.value(), Context.NONE.bindTopic(record.topic()))))
        .containsExactly("v8", "v9");
    assertThat(Log.topics()).doesNotContain(topic);
  }

  @Test
  void anOldTopicIsMadeErasable() throws Exception {
    Log.write(List.of(new ProducerRecord<>(topic, Log.bytes("ann"), Log.bytes("v"))));

    step("s4 keys new s4.keyring; s4 people init --store jdbc:sqlite:people.db");
    step(new DocPage("guides/copying.md").block("sh", "--person key"));
    step("echo ann | s4 people erase - --yes --no-wait --store jdbc:sqlite:people.db");
    step(
        "s4 streams verify --from orders --to orders-2 --bootstrap-server 127.0.0.1:9092 --keyring s4.keyring --store jdbc:sqlite:people.db");

    assertThat(folder.resolve("log")).content().contains("1 erased, of which the copy holds 1");
  }

  @Test
  void aTopicsRecordKeysAreHiddenAndItsGroupStartsAtTheCopysEnd() throws Exception {
    List<String> blocks = new DocPage("guides/copying.md").blocks("sh");
    String copy = "private-" + topic;
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(topic, Log.bytes("ann@example.com"), Log.bytes("v"));
    record.headers().add("customer", Log.bytes("ann@example.com"));
    Log.write(List.of(record));

    step("s4 keys new s4.keyring");
    step(blocks.get(6));
    step(blocks.get(7));
    Log.write(List.of(record));
    step(blocks.get(8));

    assertThat(Log.read(copy)).hasSize(2);
    assertThat(Log.positions(topic).get(new TopicPartition(copy, 0)).offset())
        .isGreaterThan(Log.read(copy).get(1).offset());
    assertThat(TestKafka.diskContains(topic, "ann@example.com")).isTrue();
    assertThat(Log.read(copy))
        .noneMatch(
            it ->
                (Log.text(it.key()) + Log.text(it.headers().lastHeader("customer").value()))
                    .contains("ann@"));
  }
}
