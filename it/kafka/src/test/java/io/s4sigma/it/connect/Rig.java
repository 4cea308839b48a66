package io.s4sigma.it.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestDictionary;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4KeyProvider;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.connect.ConnectHome;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarOutputStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.connect.storage.Converter;

/** A Connect installation from the plugin archive, with one keyring, on the shared broker. */
final class Rig implements AutoCloseable {
  static final String CARD = "4111-1111-1111-";

  /** The JVM option of a worker whose connectors take keys from a ConfigProvider. */
  static final String INLINE_SECRETS = "-Ds4sigma.connect.inline.secrets=allow";

  /** What a task logs as it starts to wait out an outage. */
  static final String WAITS = "The task waits, and will try the record again.";

  /** The store of personal keys in the guide's examples. */
  static final String GUIDES_STORE = "jdbc:sqlite:/var/lib/s4/people.db";

  final ConnectHome home = ConnectHome.install();
  final Secret key = Secret.random();
  final Path keyring;

  /** A second keyring, whose key is of format 2 and has a dictionary. */
  final Path compressing;

  final Secret compressingKey = Secret.random(Format.V2, true);

  Rig() {
    try {
      keyring = home.keyring(key);
      Keyring second = new Keyring(List.of(TestDictionary.entry(compressingKey, true)), null);
      compressing = Files.writeString(home.file("second.keyring"), KeyringWriter.reveal(second));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** ASCII, since the file source counts its offset in characters but resumes by bytes. */
  static List<String> cards(int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> CARD + i).toList();
  }

  /** Starts a worker that has the ConfigProvider {@code dir}, and does not wait for it. */
  Worker start(Map<String, String> settings, String... jvmOptions) {
    Map<String, String> all = new HashMap<>(settings);
    all.put("bootstrap.servers", TestKafka.bootstrapServers());
    all.put("config.providers", "dir");
    all.put(
        "config.providers.dir.class",
        "org.apache.kafka.common.config.provider.DirectoryConfigProvider");
    return home.start(all, Stream.concat(Worker.QUICK.stream(), Stream.of(jvmOptions)).toList());
  }

  /** A pipeline that encrypts nothing yet, from a file of so many cards. */
  Pipeline pipeline(int lines) throws IOException {
    return pipeline(cards(0, lines));
  }

  private Pipeline pipeline(List<String> lines) throws IOException {
    String topic = TestKafka.newTopic("connect", 1);
    Path input = Files.write(home.file(topic + ".in"), lines);
    return new Pipeline(topic, input, home.file(topic + ".out"));
  }

  /** The same, from lines that the dictionary suits. */
  Pipeline orders(int lines) throws IOException {
    return pipeline(TestDictionary.orders(0, lines));
  }

  /** Gives the worker zstd-jni, as Kafka's own distribution does and our small one does not. */
  Rig withZstd() throws IOException {
    return withJarOf(Zstd.class);
  }

  /** Adds the archive that the guide names for erasure. */
  Rig withErasure() throws IOException {
    home.addToPlugin(new DocPage("guides/connect.md").unzipped("s4sigma-erasure"));
    return this;
  }

  /** Puts a jar of the tests' class path onto the worker's. */
  Rig withJarOf(Class<?> type) throws IOException {
    try (InputStream jar = type.getProtectionDomain().getCodeSource().getLocation().openStream()) {
      Files.copy(jar, home.file("libs").resolve(type.getName() + ".jar"));
    }
    return this;
  }

  /** Whole values, with the keyring's text from the ConfigProvider. */
  Pipeline withConfigProvider(Pipeline pipeline) {
    return withConfigProvider(pipeline, keyring);
  }

  static Pipeline withConfigProvider(Pipeline pipeline, Path keyring) {
    return pipeline
        .wholeValues(Path.of(""))
        .transforms(
            "s4.keyring", "${dir:" + keyring.getParent() + ":" + keyring.getFileName() + "}");
  }

  /** Whole values, with keys from a provider that is down while the file is missing. */
  static Pipeline withKeyProvider(Pipeline pipeline, Path store) {
    return pipeline
        .wholeValues(Path.of(""))
        .transforms("s4.key.provider", FileKeys.class.getName())
        .transforms("s4.key.provider.file", store.toString())
        .both("errors.retry.timeout", "-1")
        .both("errors.retry.delay.max.ms", "300");
  }

  /** Puts a user's key provider into our plugin, and a converter into a plugin of its own. */
  Rig withUsersClasses() throws IOException {
    try (Stream<Path> plugins = Files.list(home.pluginPath())) {
      jar(
          plugins.findFirst().orElseThrow().resolve("lib/keys.jar"),
          FileKeys.class,
          S4KeyProvider.class);
    }
    jar(home.pluginPath().resolve("reversing.jar"), Reversing.class, Converter.class);
    return this;
  }

  private static void jar(Path file, Class<?> type, Class<?> service) throws IOException {
    String name = type.getName().replace('.', '/') + ".class";
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file));
        InputStream code = type.getResourceAsStream("/" + name)) {
      jar.putNextEntry(new ZipEntry(name));
      code.transferTo(jar);
      jar.putNextEntry(new ZipEntry("META-INF/services/" + service.getName()));
      jar.write(type.getName().getBytes(UTF_8));
    }
  }

  /** Waits until a connector's task has failed, and returns its trace. */
  static String failure(Worker worker, String connector) {
    worker.await(
        connector + " to fail",
        () -> worker.task(connector).path("state").asText().equals("FAILED"));
    return worker.task(connector).path("trace").asText();
  }

  /** How many lines of the worker's log are from a connector's task, and have this text. */
  static long logged(Worker worker, String connector, String text) {
    return worker.log().lines().filter(l -> l.contains(connector) && l.contains(text)).count();
  }

  static void assertCopiedInSecret(Pipeline pipeline) {
    assertThat(pipeline.output()).hasSameBinaryContentAs(pipeline.input());
    assertThat(TestKafka.diskContains(pipeline.topic(), CARD)).isFalse();
    assertThat(TestKafka.diskContains(pipeline.topic(), TestDictionary.MARKER)).isFalse();
  }

  /** The lines that a sink has written so far. */
  static List<String> written(Pipeline pipeline) {
    try {
      return Files.exists(pipeline.output())
          ? new String(Files.readAllBytes(pipeline.output()), UTF_8).lines().toList()
          : List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A record as a plain producer with our serializer writes it. */
  byte[] seal(String topic, String value) {
    try (var serializer =
        new S4Serializer<>(new StringSerializer(), Map.of("s4.key", key.reveal()))) {
      return serializer.serialize(topic, value);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The tests wait for the records to arrive.
  static void send(String topic, List<byte[]> values) {
    try (var producer =
        new KafkaProducer<>(
            TestKafka.clientSettings(), new ByteArraySerializer(), new ByteArraySerializer())) {
      values.forEach(value -> producer.send(new ProducerRecord<>(topic, value)));
    }
  }

  @Override
  public void close() {
    home.close();
  }
}
