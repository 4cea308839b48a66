package io.s4sigma.it.connect;

import static io.s4sigma.it.connect.Rig.CARD;
import static io.s4sigma.it.connect.Rig.cards;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TopicReader;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.local.connect.ConnectHome;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** One real worker, which finds the plugin with {@code plugin.discovery=service_load}. */
class StandaloneIT {
  private static final String RETRIES_LOGGED =
      "-Dorg.slf4j.simpleLogger.log.org.apache.kafka.connect.runtime.errors=trace";

  @AutoClose private static Rig rig;
  private static Worker worker;

  @BeforeAll
  static void start() throws IOException {
    rig = new Rig();
    // A task that is retrying stops only when this time is up.
    Map<String, String> settings = Map.of("task.shutdown.graceful.timeout.ms", "1000");
    worker = rig.withUsersClasses().withZstd().start(settings, RETRIES_LOGGED).ready();
  }

  @Test
  void wholeValuesArriveAndAPlainConsumerReadsThemToo() throws IOException {
    Pipeline pipeline = rig.pipeline(500).wholeValues(rig.keyring).transforms("s4.bind", "topic");
    pipeline.sink().put("transforms", "route,decrypt");
    pipeline.sink().put("transforms.route.type", "org.apache.kafka.connect.transforms.RegexRouter");
    pipeline.sink().put("transforms.route.regex", ".*");
    pipeline.sink().put("transforms.route.replacement", "renamed");
    pipeline.run(worker);

    Rig.assertCopiedInSecret(pipeline);
    Map<String, Object> consumer =
        Map.of(
            "value.deserializer", S4Deserializer.class,
            "s4.deserializer", StringDeserializer.class,
            "s4.keyring.path", rig.keyring.toString());
    assertThat(TopicReader.<String>read(pipeline.topic(), 500, consumer))
        .map(ConsumerRecord::value)
        .isEqualTo(cards(0, 500));
  }

  /** A plugin that brings its own copy of Connect's classes can break a worker. */
  @Test
  void theArchiveHoldsOnlyOurJars() throws IOException {
    try (ConnectHome home = ConnectHome.install();
        Stream<Path> files = Files.walk(home.pluginPath())) {
      assertThat(
              files
                  .map(file -> file.getFileName().toString())
                  .filter(name -> name.endsWith(".jar")))
          .hasSize(4)
          .allMatch(name -> name.startsWith("s4sigma-"));
    }
  }

  @Test
  void aFieldArrivesAndItsSiblingStaysReadable() throws IOException {
    Pipeline pipeline = rig.pipeline(500).oneField(rig.keyring);
    pipeline.run(worker);
    Rig.assertCopiedInSecret(pipeline);
    assertThat(TestKafka.diskContains(pipeline.topic(), "\"shop\":\"north\"")).isTrue();
  }

  @Test
  void wholeValuesAreCompressedByTheWorkersOwnZstd() throws IOException {
    Pipeline transforms = rig.orders(100).wholeValues(rig.compressing);
    Pipeline converter =
        rig.orders(100)
            .both("value.converter", "io.s4sigma.connect.S4Converter")
            .both("value.converter.s4.converter", Pipeline.STRINGS)
            .both("value.converter.s4.keyring.path", rig.compressing.toString());
    Pipeline off =
        rig.orders(100).wholeValues(rig.compressing).transforms("s4.compression", "none");
    List<Pipeline> all = List.of(transforms, converter, off);
    all.forEach(pipeline -> pipeline.start(worker));
    all.forEach(pipeline -> pipeline.finish(worker));

    all.forEach(Rig::assertCopiedInSecret);
    assertThat(flags(transforms)).containsOnly(Layout.WINDOW | Layout.COMPRESSED);
    assertThat(flags(converter)).containsOnly(Layout.WINDOW | Layout.COMPRESSED);
    assertThat(flags(off)).containsOnly(Layout.WINDOW);
    try (Stream<Path> files = Files.walk(rig.home.pluginPath())) {
      assertThat(files.map(file -> file.getFileName().toString()))
          .anyMatch(name -> name.startsWith("s4sigma-cipher"))
          .noneMatch(name -> name.contains("zstd"));
    }
  }

  private static Stream<Integer> flags(Pipeline pipeline) {
    return TopicReader.stored(pipeline.topic(), 100).stream()
        .map(record -> Header.parse(record.value()).flags());
  }

  @Test
  void aFieldUnderAFormat2KeyStandsAlone() throws IOException {
    Pipeline pipeline = rig.pipeline(100).oneField(rig.compressing);
    pipeline.run(worker);

    Rig.assertCopiedInSecret(pipeline);
    for (ConsumerRecord<String, byte[]> record : TopicReader.stored(pipeline.topic(), 100)) {
      String card = new ObjectMapper().readTree(record.value()).at("/payload/card").asText();
      assertThat(card).hasSize(104);
      assertThat(Header.parse(Base64.getDecoder().decode(card)).flags()).isEqualTo(Layout.ALONE);
    }
  }

  @Test
  void theConverterWrapsOneFromAnotherPlugin() throws IOException {
    Pipeline pipeline =
        rig.pipeline(100)
            .both("value.converter", "io.s4sigma.connect.S4Converter")
            .both("value.converter.s4.keyring.path", rig.keyring.toString())
            .both("value.converter.s4.converter", Reversing.class.getName());
    pipeline.run(worker);
    Rig.assertCopiedInSecret(pipeline);
    assertThat(TestKafka.diskContains(pipeline.topic(), "1111-1111-1114")).isFalse();
  }

  @Test
  void badRecordsReachTheDeadLetterQueueWithoutPlaintextAndTheRestArrive() throws IOException {
    String dead = TestKafka.newTopic("connect-dead", 1);
    Pipeline pipeline = rig.pipeline(0).wholeValues(rig.keyring);
    String topic = pipeline.topic();
    Map<String, String> sink = pipeline.sink();
    sink.put("transforms.decrypt.s4.converter", "org.apache.kafka.connect.json.JsonConverter");
    sink.put("transforms.decrypt.s4.converter.schemas.enable", "false");
    sink.put("errors.tolerance", "all");
    sink.put("errors.deadletterqueue.topic.name", dead);
    sink.put("errors.deadletterqueue.context.headers.enable", "true");
    byte[] corrupt = rig.seal(topic, "\"" + CARD + "\"");
    corrupt[corrupt.length - 20] ^= 1;
    byte[] notJson = rig.seal(topic, "Confidential");
    Rig.send(
        topic, Arrays.asList(rig.seal(topic, "1"), corrupt, notJson, null, rig.seal(topic, "2")));

    worker.put(pipeline.sinkName(), sink);
    worker.await("the good lines", () -> Rig.written(pipeline).contains("2"), pipeline.sinkName());
    List<ConsumerRecord<String, byte[]>> letters = TopicReader.stored(dead, 2);
    worker.delete(pipeline.sinkName());

    assertThat(Rig.written(pipeline)).containsExactly("1", "null", "2");
    assertThat(letters).map(ConsumerRecord::value).containsExactly(corrupt, notJson);
    assertThat(error(letters.get(0), "class.name")).endsWith(".DataException");
    assertThat(error(letters.get(0), "message")).startsWith("not-authentic");
    assertThat(error(letters.get(1), "stacktrace")).contains("JsonParseException");
    assertThat(TestKafka.diskContains(dead, "Confidential")).isFalse();
  }

  private static String error(ConsumerRecord<?, ?> letter, String part) {
    return new String(
        letter.headers().lastHeader("__connect.errors.exception." + part).value(), UTF_8);
  }

  @Test
  void tasksWaitForAKeyProviderAndLoseNothingIfTheyRestartMeanwhile() throws IOException {
    Path store = rig.home.file("store");
    Pipeline pipeline = Rig.withKeyProvider(rig.pipeline(50), store);
    Rig.send(pipeline.topic(), List.of(rig.seal(pipeline.topic(), "first")));
    pipeline.start(worker);
    worker.await(
        "both tasks to retry",
        () -> isRetrying(pipeline.sourceName()) && isRetrying(pipeline.sinkName()),
        pipeline.sourceName(),
        pipeline.sinkName());
    worker.restartTask(pipeline.sinkName());
    worker.restartTask(pipeline.sourceName());
    assertThat(Rig.written(pipeline)).isEmpty();

    Files.move(rig.home.keyring(rig.key), store);
    pipeline.finish(worker);
    assertThat(Rig.written(pipeline))
        .isEqualTo(Stream.concat(Stream.of("first"), cards(0, 50).stream()).toList());
  }

  private static boolean isRetrying(String connector) {
    return worker
        .log()
        .lines()
        .anyMatch(
            line -> line.contains(connector) && line.contains("Caught a retriable exception"));
  }

  @Test
  void badSettingsShowInTheRestValidation() throws IOException {
    Map<String, String> source = rig.pipeline(0).oneField(rig.home.file("missing")).source();
    assertThat(errors(source))
        .singleElement()
        .asString()
        .contains("transforms.encrypt.s4.keyring.path", "missing");
    source.put("transforms.encrypt.s4.fields", "items[*].card");
    assertThat(errors(source))
        .singleElement()
        .asString()
        .contains("transforms.encrypt.s4.fields", "items.card");
    assertThatThrownBy(() -> worker.put("refused", source)).hasMessageContaining("items.card");

    Map<String, String> sink =
        rig.pipeline(0).both("value.converter", "io.s4sigma.connect.S4Converter").sink();
    assertThat(errors(sink)).singleElement().asString().contains("No key is set");
  }

  @Test
  void everyExampleInTheDocsIsValid() throws IOException {
    Pipeline pipeline = rig.pipeline(0);
    for (String block : new DocPage("guides/connect.md").blocks("properties")) {
      Properties example = new Properties();
      example.load(new StringReader(block));
      Map<String, String> settings =
          new HashMap<>(block.contains("S4Decrypt") ? pipeline.sink() : pipeline.source());
      example.forEach((name, value) -> settings.put((String) name, (String) value));
      settings.replaceAll(
          (name, value) -> name.endsWith("s4.keyring.path") ? rig.keyring.toString() : value);
      assertThat(errors(settings)).as(block).isEmpty();
      assertThat(settings).containsEntry("errors.retry.timeout", "-1");
    }
  }

  private static List<String> errors(Map<String, String> settings) {
    Map<String, String> named = new HashMap<>(settings);
    named.put("name", "validated");
    return worker
        .validate(named)
        .path("configs")
        .valueStream()
        .map(config -> config.path("value"))
        .filter(value -> !value.path("errors").isEmpty())
        .map(value -> value.path("name") + " " + value.path("errors"))
        .toList();
  }

  @Test
  void theWorkerListsAllThreeWithTheirVersion() {
    assertThat(worker.get("/connector-plugins?connectorsOnly=false"))
        .filteredOn(plugin -> plugin.path("class").asText().startsWith("io.s4sigma.connect."))
        .hasSize(3)
        .allSatisfy(
            plugin -> assertThat(plugin.path("version").asText()).matches("\\d+\\.\\d+\\..+"));
  }
}
