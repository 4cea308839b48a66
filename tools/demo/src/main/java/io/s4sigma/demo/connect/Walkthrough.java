package io.s4sigma.demo.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.shell.Printable;
import io.s4sigma.local.broker.LogFiles;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.WorkerException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** The demo's screen: two pipelines, each with what the broker stored and what came back. */
final class Walkthrough {
  private static final int LINES = 1000;
  private static final String CARD = "4111-1111-1111-";

  private final DemoCluster cluster;
  private final PrintWriter out;

  Walkthrough(DemoCluster cluster, PrintWriter out) {
    this.cluster = cluster;
    this.out = out;
  }

  void run() throws IOException {
    List<String> lines =
        IntStream.range(0, LINES)
            .mapToObj(i -> String.format(Locale.ROOT, "%s%04d", CARD, i))
            .toList();
    Path input = Files.write(cluster.home().file("cards.txt"), lines);
    show(
        "1. Whole values: file source > S4Encrypt > broker > S4Decrypt > file sink",
        cluster.pipeline("whole", input).wholeValues(cluster.keyring()),
        stored -> HexFormat.of().formatHex(stored, 0, 24) + "... (" + stored.length + " bytes)");
    show(
        "2. One field: each line is the field \"card\" of a JSON object",
        cluster
            .pipeline("field", input)
            .oneField(cluster.keyring())
            .both("value.converter.schemas.enable", "false"),
        stored -> Printable.of(stored).replaceAll("(9VM0.{20})[^\"]*", "$1..."));
    out.printf("%nOK: both copies of %d lines are byte for byte the same.%n", LINES);
  }

  private void show(String title, Pipeline pipeline, Function<byte[], String> shown)
      throws IOException {
    out.printf("%n%s%n", title);
    pipeline.source().entrySet().stream()
        .filter(setting -> setting.getKey().matches("transforms\\.encrypt\\..*|value\\.converter"))
        .forEach(setting -> out.printf("   %s%n", setting));
    pipeline.run(cluster.worker());
    DemoCluster.requireEqualFiles(pipeline);
    DemoCluster.require(
        !LogFiles.contain(cluster.kafka().logDirectories(), pipeline.topic(), CARD.getBytes(UTF_8)),
        "the broker's files hold plaintext");
    out.printf("%n   source file  %s%n", Files.readAllLines(pipeline.input()).get(0));
    out.printf("   broker       %s%n", shown.apply(firstStored(pipeline.topic())));
    out.printf("   sink file    %s%n", Files.readAllLines(pipeline.output()).get(0));
    out.printf("   No card number is in the broker's files.%n");
  }

  private byte[] firstStored(String topic) {
    Map<String, Object> settings = cluster.kafka().clientSettings();
    settings.put("auto.offset.reset", "earliest");
    settings.put("fetch.max.wait.ms", 50);
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(List.of(new TopicPartition(topic, 0)));
      ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMinutes(1));
      if (records.isEmpty()) {
        throw new WorkerException("the broker did not return the topic " + topic);
      }
      return records.iterator().next().value();
    }
  }
}
