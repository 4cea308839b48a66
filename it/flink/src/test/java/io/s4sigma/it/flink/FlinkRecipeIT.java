package io.s4sigma.it.flink;

import static io.s4sigma.it.support.Reading.patiently;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Level;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.flink.Encrypted.Event;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.management.ObjectName;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.util.ExceptionUtils;
import org.apache.flink.util.InstantiationUtil;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the code of docs/guides/flink.md. */
class FlinkRecipeIT {
  private static final String CARD = "4000-0000-0000-0002";

  // Not the shared broker, whose search of the disk needs a later Kafka than Flink's.
  @AutoClose static EmbeddedKafka kafka;
  @AutoClose static Flink flink;

  @AutoClose final Clients clients = new Clients(kafka.clientSettings());
  @TempDir Path checkpoints;

  private final String input = newTopic("flink-in", 3);
  private final String output = newTopic("flink-out", 2);
  private final Witness witness = new Witness();

  @BeforeAll
  static void start() throws Exception {
    kafka = EmbeddedKafka.start();
    flink = new Flink();
  }

  private static String newTopic(String prefix, int partitions) {
    String name = TestKafka.uniqueName(prefix);
    kafka.createTopic(name, partitions);
    return name;
  }

  @Test
  void thePageShowsTheCodeThatIsTested() throws IOException {
    Path sources = Path.of("src/test/java/io/s4sigma/it/flink");
    String schemas = Files.readString(sources.resolve("Encrypted.java"));
    List<String> blocks = new DocPage("guides/flink.md").blocks("java");

    assertThat(blocks).hasSize(2);
    assertThat(blocks.get(0)).isEqualTo(schemas.substring(schemas.indexOf("import")));
    assertThat(Files.readString(sources.resolve("Pipeline.java")))
        .contains(blocks.get(1).indent(4));
  }

  @Test
  void everyRecordArrivesOnceThroughARestoreFromMidTopic() throws IOException {
    List<Event> before = events(0, 600);
    List<Event> after = new ArrayList<>(events(600, 1000));
    Producer<String, String> producer = clients.producer();
    try (Flink.Job job = flink.submit(graph(keyring()))) {
      pass(producer, before);
      long checkpoint = job.checkpoint();
      pass(producer, after);
      // The crash must find records in an open transaction.
      patiently().until(() -> written("read_uncommitted").size() == 1000);
      send(producer, List.of(Witness.CRASH));
      after.add(Witness.CRASH);
      patiently().until(() -> witness.seen(1).size() >= after.size());
      job.checkpoint();
      patiently().until(() -> written("read_committed").size() >= 1001);

      assertThat(job.restoredFrom()).isEqualTo(checkpoint);
      assertThat(witness.restored()).containsExactlyInAnyOrderElementsOf(before);
      assertThat(witness.seen(1)).containsExactlyInAnyOrderElementsOf(after);
      assertThat(contents(checkpoints, "*")).contains(CARD);
    }

    List<Event> sent = Stream.concat(before.stream(), after.stream()).toList();
    List<Event> arrived = written("read_committed");
    assertThat(arrived).containsExactlyInAnyOrderElementsOf(sent);
    assertThat(withKey(arrived, "key-1")).isNotEmpty().isEqualTo(withKey(sent, "key-1"));
    for (String partition : List.of(output + "-0", output + "-1")) {
      // Nothing is compressed, so a value would show as the record keys do.
      assertThat(contents(kafka.logDirectories().get(0).resolve(partition), "*.log"))
          .contains("key-")
          .doesNotContain(CARD);
    }
  }

  @Test
  void valuesCanBeBoundToTheirTopicAndKeyButTheirSessionsAreUnordered() {
    String bind = "topic,key";
    Producer<String, String> producer =
        clients.producer(
            "s4.bind", bind,
            "key.serializer", S4KeySerializer.class.getName(),
            "s4.record.key.serializer", StringSerializer.class.getName());
    List<Event> sent = events(0, 50);
    send(producer, sent);
    long unordered = clients.keyring.total("records-unordered");
    // With the clients' own interval, the job shares their metrics.
    var settings =
        Map.of(
            "s4.keyring.path",
            clients.keyring.path().toString(),
            "s4.keyring.reload.ms",
            "100",
            "s4.bind",
            bind);
    Object[] reader = {
      "s4.bind", bind,
      "key.deserializer", S4KeyDeserializer.class.getName(),
      "s4.record.key.deserializer", StringDeserializer.class.getName()
    };
    try (Flink.Job job = flink.submit(graph(settings))) {
      patiently().until(() -> written("read_uncommitted", reader).size() >= sent.size());
    }

    assertThat(written("read_uncommitted", reader)).containsExactlyInAnyOrderElementsOf(sent);
    assertThat(clients.keyring.total("records-unordered") - unordered)
        .isEqualTo(sent.stream().filter(event -> event.value() != null).count());
  }

  @Test
  void aChangedRecordFailsTheJobAgainAfterItsRestart() throws Exception {
    Sending.values(clients.producer(), input, List.of("good"));
    byte[] changed = clients.stored(input).get(0).value();
    changed[changed.length - 1] ^= 1;
    Sending.values(clients.rawProducer(), input, List.of(changed));
    Sending.values(clients.producer(), input, List.of("behind it"));

    try (Flink.Job job = flink.submit(graph(keyring()))) {
      Throwable failure = job.failure();

      assertThat(reason(failure)).isEqualTo(Reason.NOT_AUTHENTIC);
      assertThat(failure)
          .hasStackTraceContaining(input + "-0 at 1")
          .hasStackTraceContaining("maxNumberRestartAttempts=1");
    }
    assertThat(Stream.concat(witness.seen(0).stream(), witness.seen(1).stream()))
        .isSubsetOf(new Event(null, "good"));
    assertThat(written("read_committed")).isEmpty();
  }

  @Test
  void anErasedRecordIsLeftOutAndWhatTheJobWroteOfItIsErasedToo(@TempDir Path folder)
      throws IOException {
    String url = "jdbc:sqlite:" + folder.resolve("people.db");
    StoreAdmin.init(StoreSettings.of(url), Duration.ofMinutes(1));
    try (var own = new TestKeyring(Secret.random(Format.NEWEST))) {
      Map<String, String> settings =
          Map.of(
              "s4.keyring.path", own.path().toString(), "s4.person.store", url, "s4.person", "key");
      Event first = new Event("bob", "first");
      Event last = new Event("bob", "last");
      try (var keys = new S4KeySerializer<>(new StringSerializer(), settings);
          var values = new S4Serializer<>(new StringSerializer(), settings);
          var producer = new KafkaProducer<>(kafka.clientSettings(), keys, values)) {
        for (Event event : List.of(first, new Event("alice", CARD), last)) {
          Sending.all(
              producer, List.of(new ProducerRecord<>(input, 0, event.key(), event.value())));
        }
      }
      erase(url, "alice");

      try (Flink.Job job = flink.submit(graph(settings))) {
        patiently().until(() -> witness.seen(0).contains(last));
        job.checkpoint();
        assertThat(witness.seen(0)).containsExactly(first, last);
        assertThat(own.total("records-erased")).isOne();
        patiently().until(() -> clients.stored(output).size() == 2);
      }

      erase(url, "bob");
      Map<String, String> anew = new HashMap<>(settings);
      anew.put("s4.person.recheck.ms", "59999"); // Other settings share no cache with the job.
      try (var reader = new S4Deserializer<>(new StringDeserializer(), anew)) {
        assertThat(clients.stored(output))
            .map(it -> reason(catchThrowable(() -> reader.deserialize(output, it.value()))))
            .containsExactly(Reason.ERASED, Reason.ERASED);
      }
    }
  }

  private static void erase(String store, String name) {
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(store))) {
      admin.erase(admin.find(PersonName.of(name)).orElseThrow());
    }
  }

  @Test
  void streamModeIsReadUntilTheFirstRestore() throws Exception {
    Producer<String, String> producer = clients.producer("s4.sync.interval", 0);
    try (Flink.Job job = flink.submit(graph(keyring()))) {
      pass(
          producer,
          List.of(new Event(Witness.CRASH.key(), "a"), new Event(Witness.CRASH.key(), "b")));
      job.checkpoint();
      send(producer, List.of(Witness.CRASH));

      assertThat(reason(job.failure())).isEqualTo(Reason.NOT_SYNCHRONIZED);
      assertThat(witness.restored()).hasSize(2);
    }
  }

  @Test
  void aKeyringFileStaysOutOfTheJobGraphAndTheLogsWhereAnInlineKeyDoesNot() throws IOException {
    List<String> secrets =
        Pattern.compile("[\\w+/]{43}=")
            .matcher(Files.readString(clients.keyring.path()))
            .results()
            .map(MatchResult::group)
            .toList();
    JobGraph graph = graph(keyring());
    String log;
    try (var capture = new LogCapture(Level.TRACE, "org.apache.flink", "io.s4sigma");
        Flink.Job job = flink.submit(graph)) {
      pass(clients.producer(), events(0, 20));
      job.checkpoint();
      log = String.join("\n", capture.lines());
    }

    assertThat(secrets).hasSize(2);
    assertThat(log).contains(input).doesNotContain(CARD).doesNotContain(secrets);
    assertThat(text(graph)).contains(clients.keyring.path().toString()).doesNotContain(secrets);
    assertThat(text(graph(Map.of("s4.key", secrets.get(1))))).contains(secrets.get(1));
  }

  @Test
  void theKeyringIsLetGoAfterTheJob() throws Exception {
    try (TestKeyring own = new TestKeyring(clients.keyring.writing())) {
      var metrics = new ObjectName("io.s4sigma:type=s4-metrics,keys=*" + own.path().getFileName());
      var beans = ManagementFactory.getPlatformMBeanServer();
      try (Flink.Job job = flink.submit(graph(Map.of("s4.keyring.path", own.path().toString())))) {
        pass(clients.producer(), events(0, 20));
        assertThat(beans.queryNames(metrics, null)).hasSize(1);
      }

      patiently().untilAsserted(() -> assertThat(beans.queryNames(metrics, null)).isEmpty());
    }
  }

  /** Some have no key, some are tombstones, and some are empty. */
  private static List<Event> events(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(
            n ->
                new Event(
                    n % 5 == 0 ? null : "key-" + n % 13,
                    n % 7 == 0 ? null : n % 11 == 0 ? "" : CARD + " é".repeat(n % 90) + n))
        .toList();
  }

  private static List<Event> withKey(List<Event> events, String key) {
    return events.stream().filter(event -> key.equals(event.key())).toList();
  }

  private Map<String, String> keyring() {
    return Map.of("s4.keyring.path", clients.keyring.path().toString());
  }

  private JobGraph graph(Map<String, String> settings) {
    var pipeline = new Pipeline(kafka.bootstrapServers(), input, output, settings);
    return Flink.graph(pipeline, witness, checkpoints);
  }

  private void send(Producer<String, String> producer, List<Event> events) {
    Sending.all(
        producer,
        events.stream().map(e -> new ProducerRecord<>(input, e.key(), e.value())).toList());
  }

  /** Sends events, and waits until the job's first attempt has read them. */
  private void pass(Producer<String, String> producer, List<Event> events) {
    int wanted = witness.seen(0).size() + events.size();
    send(producer, events);
    patiently().until(() -> witness.seen(0).size() >= wanted);
  }

  /** The output topic, as an ordinary consumer decrypts it. */
  private List<Event> written(String isolation, Object... changes) {
    var settings = Clients.with(clients.consumerSettings(changes), "isolation.level", isolation);
    try (var consumer = new KafkaConsumer<String, String>(settings)) {
      return Reading.toEnd(Reading.assign(consumer, output)).records().stream()
          .map(record -> new Event(record.key(), record.value()))
          .toList();
    }
  }

  private static Reason reason(Throwable failure) {
    return ExceptionUtils.findThrowable(failure, S4SerializationException.class)
        .orElseThrow(() -> new AssertionError(failure))
        .reason();
  }

  private static String text(JobGraph graph) throws IOException {
    return new String(InstantiationUtil.serializeObject(graph), ISO_8859_1);
  }

  /** The bytes of the files in and below a folder whose names match a glob. */
  private static String contents(Path folder, String glob) throws IOException {
    PathMatcher names = folder.getFileSystem().getPathMatcher("glob:" + glob);
    StringBuilder bytes = new StringBuilder();
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path file : paths.toList()) {
        if (names.matches(file.getFileName()) && Files.isRegularFile(file)) {
          bytes.append(Files.readString(file, ISO_8859_1));
        }
      }
    }
    return bytes.toString();
  }
}
