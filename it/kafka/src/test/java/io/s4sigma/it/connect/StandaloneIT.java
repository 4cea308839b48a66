package io.s4sigma.it.connect;

import static io.s4sigma.it.connect.Rig.CARD;
import static io.s4sigma.it.connect.Rig.cards;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.support.Clients;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One real worker, which finds the plugin with {@code plugin.discovery=service_load}. */
class StandaloneIT {
  private static final String JSON = "org.apache.kafka.connect.json.JsonConverter";

  @AutoClose private static Rig rig;
  private static Worker worker;

  @BeforeAll
  static void start() throws IOException {
    rig = new Rig();
    // A task that is waiting stops only when this time is up.
    Map<String, String> settings = Map.of("task.shutdown.graceful.timeout.ms", "1000");
    worker = rig.withUsersClasses().withZstd().withErasure().start(settings).ready();
  }

  @Nested
  class RecordKeysAndHeaders extends HidingOnAWorker {
    RecordKeysAndHeaders() {
      super(rig, worker);
    }
  }

  @Nested
  class Erasure extends ErasureOnAWorker {
    Erasure() {
      super(rig, worker);
    }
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

  @Test
  void wholeValuesSurviveTheWorkersStringConverterAndJsonConverter() throws IOException {
    Pipeline strings = rig.pipeline(5).wholeValues(rig.keyring);
    strings.source().remove("value.converter");
    strings.sink().remove("value.converter");
    List<Pipeline> all = new ArrayList<>(List.of(strings));
    for (String schemas : List.of("true", "false")) {
      all.add(
          rig.pipeline(5)
              .wholeValues(rig.keyring)
              .both("value.converter", JSON)
              .both("value.converter.schemas.enable", schemas));
    }
    all.forEach(pipeline -> pipeline.start(worker));
    all.forEach(pipeline -> pipeline.finish(worker));
    all.forEach(Rig::assertCopiedInSecret);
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
    assertThat(flags(converter)).containsOnly(Layout.WINDOW | Layout.COMPRESSED | Layout.TOPIC);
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

  @Test
  void aTolerantSinkOnRawDeadLettersStopsUntilItHasTheAlias() throws IOException {
    Pipeline pipeline = rig.pipeline(0).wholeValues(rig.keyring).both("errors.tolerance", "all");
    Rig.send(pipeline.topic(), List.of(rig.seal("orders", "1")));
    worker.put(pipeline.sinkName(), pipeline.sink());
    assertThat(Rig.failure(worker, pipeline.sinkName())).contains("s4.topic.aliases");

    pipeline.transforms("s4.topic.aliases", pipeline.topic() + "=orders");
    worker.put(pipeline.sinkName(), pipeline.sink());
    worker.await("the line", () -> Rig.written(pipeline).contains("1"));
    worker.delete(pipeline.sinkName());
  }

  @Test
  void aPlainTopicIsCopiedInTheClearByEachPlugin() throws IOException {
    List<Pipeline> all =
        List.of(
            rig.pipeline(5).wholeValues(rig.keyring).transforms("s4.plain.topics", "connect-*"),
            rig.pipeline(5).oneField(rig.keyring).transforms("s4.plain.topics", "connect-*"),
            rig.pipeline(5)
                .both("value.converter", "io.s4sigma.connect.S4Converter")
                .both("value.converter.s4.converter", Pipeline.STRINGS)
                .both("value.converter.s4.keyring.path", rig.keyring.toString())
                .both("value.converter.s4.plain.topics", "connect-*"));
    all.forEach(pipeline -> pipeline.start(worker));
    for (Pipeline pipeline : all) {
      pipeline.finish(worker);
      assertThat(pipeline.output()).hasSameBinaryContentAs(pipeline.input());
      assertThat(TestKafka.diskContains(pipeline.topic(), CARD)).isTrue();
    }
  }

  @Test
  void aRouterNeitherLetsASecretOutNorAForgeryInByWayOfAPlainTopic() throws IOException {
    Pipeline pipeline =
        rig.pipeline(1)
            .wholeValues(rig.keyring)
            .transforms("s4.plain.topics", "clicks")
            .both("transforms.route.type", "org.apache.kafka.connect.transforms.RegexRouter")
            .both("transforms.route.regex", ".*");
    pipeline.source().put("topic", "clicks");
    pipeline.source().put("transforms", "encrypt,route");
    pipeline.source().put("transforms.route.replacement", pipeline.topic());
    pipeline.sink().put("transforms", "route,decrypt");
    pipeline.sink().put("transforms.route.replacement", "clicks");
    Rig.send(pipeline.topic(), List.of("forged".getBytes(UTF_8)));
    pipeline.start(worker);

    assertThat(Rig.failure(worker, pipeline.sourceName())).contains("[route] may change");
    assertThat(Rig.failure(worker, pipeline.sinkName())).contains("not-encrypted");
    pipeline.remove(worker);
    assertThat(TestKafka.diskContains(pipeline.topic(), CARD)).isFalse();
    assertThat(Rig.written(pipeline)).isEmpty();
  }

  private static String error(ConsumerRecord<?, ?> letter, String part) {
    return new String(
        letter.headers().lastHeader("__connect.errors.exception." + part).value(), UTF_8);
  }

  @Test
  void aTolerantSourceWithNoWritingKeyOrAMisspeltFieldFailsAndLosesNothing() throws IOException {
    Path readOnly =
        Files.writeString(
            rig.home.file("read-only"), Files.readString(rig.keyring).replace(" write", " read"));
    Pipeline keyless = rig.pipeline(5).wholeValues(readOnly).both("errors.tolerance", "all");
    Pipeline misspelt = rig.pipeline(5).oneField(rig.keyring).both("errors.tolerance", "all");
    keyless.start(worker);
    misspelt.transforms("s4.fields", "crad").start(worker);
    assertThat(Rig.failure(worker, keyless.sourceName())).contains("no-writing-key");
    assertThat(Rig.failure(worker, misspelt.sourceName())).contains("no field 'crad'");

    keyless.transforms("s4.keyring.path", rig.keyring.toString());
    for (Pipeline mended : List.of(keyless, misspelt.transforms("s4.fields", "card"))) {
      mended.start(worker);
      worker.await("the lines", () -> mended.progress() >= 1);
      mended.remove(worker);
      Rig.assertCopiedInSecret(mended);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"transforms.decrypt.", "value.converter."})
  void aTolerantSinkStopsForALateKeyAndGetsPastAForgedOneByItsName(String plugin)
      throws IOException {
    Pipeline pipeline = rig.pipeline(0);
    Map<String, String> sink = pipeline.sink();
    if (plugin.startsWith("transforms")) {
      pipeline.wholeValues(rig.compressing);
    } else {
      sink.put("value.converter", "io.s4sigma.connect.S4Converter");
      sink.put(plugin + "s4.converter", Pipeline.STRINGS);
      sink.put(plugin + "s4.keyring.path", rig.compressing.toString());
    }
    String dead = withDeadLetters(pipeline);
    String topic = pipeline.topic();
    byte[] forged = rig.seal(topic, "forged");
    forged[6] ^= 1;
    Rig.send(topic, List.of(rig.seal(topic, "1"), forged, rig.seal(topic, "2")));

    worker.put(pipeline.sinkName(), sink);
    String late = nameInError(pipeline, "");
    sink.put(plugin + "s4.keyring.path", rig.keyring.toString());
    worker.put(pipeline.sinkName(), sink);
    sink.put(plugin + "s4.tolerated.records", nameInError(pipeline, late));
    worker.put(pipeline.sinkName(), sink);
    worker.await("the last line", () -> Rig.written(pipeline).contains("2"));
    worker.delete(pipeline.sinkName());

    assertThat(Rig.written(pipeline)).containsExactly("1", "2");
    assertThat(TopicReader.stored(dead, 1)).map(ConsumerRecord::value).containsExactly(forged);
  }

  private static String withDeadLetters(Pipeline pipeline) {
    String dead = TestKafka.newTopic("connect-dead", 1);
    pipeline.both("errors.tolerance", "all").sink().put("errors.deadletterqueue.topic.name", dead);
    return dead;
  }

  /** Waits for the sink to fail at an unknown key, at another record than it did before. */
  private static String nameInError(Pipeline pipeline, String before) {
    Supplier<String> name =
        () ->
            Rig.failure(worker, pipeline.sinkName())
                .replaceFirst("(?s).*?unknown-key.*? add (\\S+) to s4.tolerated.records.*", "$1");
    worker.await("another record to fail", () -> !name.get().equals(before));
    assertThat(name.get()).startsWith(pipeline.topic() + ":");
    return name.get();
  }

  @Test
  void anOutageFailsTasksOrIsWaitedOutAndNeitherItNorARestartLosesARecord() throws Exception {
    Path store = rig.home.file("store");
    Pipeline pipeline = Rig.withKeyProvider(rig.pipeline(50), store);
    String dead = withDeadLetters(pipeline);
    List<String> names = List.of(pipeline.sourceName(), pipeline.sinkName());
    Rig.send(pipeline.topic(), List.of(rig.seal(pipeline.topic(), "first")));
    pipeline.both("errors.retry.timeout", "0").start(worker);
    names.forEach(name -> assertThat(Rig.failure(worker, name)).contains("keys-unavailable"));

    pipeline.both("errors.retry.timeout", "-1").start(worker);
    for (String name : names) {
      worker.await(name + " to wait", () -> Rig.logged(worker, name, Rig.WAITS) > 0);
      worker.restartTask(name);
    }
    worker.await(
        "both threads to end",
        () -> worker.log().split("TaskFailure: .*was stopped while it waited").length > 2);
    assertThat(Rig.written(pipeline)).isEmpty();

    Files.move(rig.home.keyring(rig.key), store);
    pipeline.finish(worker);
    assertThat(Rig.written(pipeline))
        .isEqualTo(Stream.concat(Stream.of("first"), cards(0, 50).stream()).toList());
    try (Clients clients = new Clients()) {
      assertThat(clients.stored(dead)).isEmpty();
    }
  }

  @Test
  void aConnectorWithASecretInItsSettingsIsNotCreated() throws IOException {
    Pipeline transform =
        rig.pipeline(0).wholeValues(Path.of("")).transforms("s4.key", rig.key.reveal());
    Pipeline converter =
        rig.pipeline(0)
            .both("value.converter", "io.s4sigma.connect.S4Converter")
            .both("value.converter.s4.keyring", Files.readString(rig.keyring));
    Pipeline token =
        rig.pipeline(0).oneField(rig.keyring).transforms("s4.kms.vault.token", rig.key.reveal());
    for (Pipeline pipeline : List.of(transform, converter, token)) {
      assertThatThrownBy(() -> worker.put("secret", pipeline.source()))
          .hasMessageContaining("S4_CONNECT_INLINE_SECRETS")
          .hasMessageNotContaining(rig.key.reveal());
    }
    assertThat(worker.get("/connectors").toString()).doesNotContain("secret");
    assertThat(worker.log().contains(rig.key.reveal())).isFalse();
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
    String store = "jdbc:sqlite:" + rig.home.file("examples.db");
    StoreAdmin.init(StoreSettings.of(store), Duration.ofMinutes(1));
    for (String block : new DocPage("guides/connect.md").blocks("properties")) {
      Properties example = new Properties();
      example.load(new StringReader(block.replace(Rig.GUIDES_STORE, store)));
      Map<String, String> settings =
          new HashMap<>(
              block.contains("S4Decrypt") || example.containsKey("topics")
                  ? pipeline.sink()
                  : pipeline.source());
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
  void theWorkerListsAllFourWithTheirVersion() {
    assertThat(worker.get("/connector-plugins?connectorsOnly=false"))
        .filteredOn(plugin -> plugin.path("class").asText().startsWith("io.s4sigma.connect."))
        .hasSize(4)
        .allSatisfy(
            plugin -> assertThat(plugin.path("version").asText()).matches("\\d+\\.\\d+\\..+"));
  }
}
