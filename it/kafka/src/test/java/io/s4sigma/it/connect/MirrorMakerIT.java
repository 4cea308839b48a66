package io.s4sigma.it.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cli.Main;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.connect.mirror.MirrorClient;
import org.apache.kafka.connect.mirror.MirrorSourceConnector;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A real MirrorMaker 2, without keys, copies what a default producer wrote to another cluster. */
@Tag("slow")
class MirrorMakerIT {
  private static final String BYTES = "org.apache.kafka.connect.converters.ByteArrayConverter";
  private static final String KEYRING = "s4.keyring.path";
  private static final String MIRROR = "east.payroll";
  private static final List<String> PAY = Sending.numbered("pay", 20);

  @AutoClose private static EmbeddedKafka east;
  @AutoClose private static Rig rig;
  @AutoClose private static Clients clients;
  private static Worker worker;

  /** Its one key is for the topic "payroll" alone. */
  private static String keyring;

  @BeforeAll
  static void mirror() throws Exception {
    rig = new Rig().withJarOf(MirrorSourceConnector.class).withJarOf(MirrorClient.class);
    worker = rig.start(Map.of());
    clients = new Clients();
    east = EmbeddedKafka.start();
    east.createTopic("payroll", 1);
    keyring = rig.home.file("payroll.keyring").toString();
    s4("keys", "new", keyring, "--topics", "payroll");
    try (Clients writers = new Clients(east.clientSettings())) {
      Sending.values(writers.producer(KEYRING, keyring), "payroll", PAY);
    }

    Map<String, String> settings = new HashMap<>();
    settings.put("connector.class", MirrorSourceConnector.class.getName());
    settings.put("source.cluster.alias", "east");
    settings.put("source.cluster.bootstrap.servers", east.bootstrapServers());
    settings.put("target.cluster.bootstrap.servers", TestKafka.bootstrapServers());
    settings.put("topics", "payroll");
    settings.put("replication.factor", "1");
    settings.put("offset-syncs.topic.replication.factor", "1");
    settings.put("sync.topic.acls.enabled", "false");
    settings.put("key.converter", BYTES);
    settings.put("value.converter", BYTES);
    worker.ready().put("mirror", settings);
    worker.await("the mirror", () -> copied() == PAY.size(), "mirror");
  }

  private static int copied() {
    boolean exists = Sending.result(TestKafka.admin().listTopics().names()).contains(MIRROR);
    return exists ? clients.stored(MIRROR).size() : 0;
  }

  private static String s4(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int exitCode = Main.run(InputStream.nullInputStream(), out, err, arguments);
    assertThat(exitCode).as(err.toString(UTF_8)).isZero();
    return out.toString(UTF_8);
  }

  /** Why a consumer fails at the topic's first record. */
  private static String refusal(String topic, Object... changes) {
    var consumer = clients.consumer(topic, changes);
    Throwable failure =
        catchThrowable(
            () ->
                Reading.patiently().until(() -> !consumer.poll(Duration.ofMillis(100)).isEmpty()));
    assertThat(failure).isInstanceOf(RecordDeserializationException.class);
    return failure.getCause().getMessage();
  }

  @Test
  void aDefaultConsumerAndTheToolReadTheMirror() {
    assertThat(clients.headers(MIRROR)).allMatch(header -> header.has(Layout.TOPIC));
    assertThat(clients.values(MIRROR, KEYRING, keyring)).isEqualTo(PAY);
    String servers = TestKafka.bootstrapServers();
    assertThat(
            s4(
                    "consume",
                    "--bootstrap-server",
                    servers,
                    "--keyring",
                    keyring,
                    "--topic",
                    MIRROR,
                    "--from-beginning",
                    "--max-messages",
                    "20")
                .lines())
        .isEqualTo(PAY);
  }

  @Test
  void aDefaultSinkReadsTheMirror() throws IOException {
    Pipeline pipeline = rig.pipeline(0).wholeValues(Path.of(keyring));
    pipeline.sink().put("topics", MIRROR);
    worker.put(pipeline.sinkName(), pipeline.sink());
    worker.await("the lines", () -> Rig.written(pipeline).equals(PAY), pipeline.sinkName());
  }

  @Test
  void aReaderThatBindsTheTopicItselfNeedsTheAlias() {
    assertThat(refusal(MIRROR, KEYRING, keyring, "s4.bind", "topic")).contains("s4.topic.aliases");
    String alias = MIRROR + "=payroll";
    assertThat(
            clients.values(MIRROR, KEYRING, keyring, "s4.bind", "topic", "s4.topic.aliases", alias))
        .isEqualTo(PAY);
  }

  @Test
  void aCopyInAnotherTopicIsRefusedEvenUnderAKeyThatCoversIt() throws IOException {
    String newsletter = TestKafka.newTopic("newsletter", 1);
    Rig.send(newsletter, List.of(clients.stored(MIRROR).get(0).value()));
    assertThat(refusal(newsletter, KEYRING, keyring)).contains("unknown-key", "s4.topic.aliases");

    String anyTopic = Files.readString(Path.of(keyring)).replace(" payroll", "");
    assertThat(refusal(newsletter, KEYRING, null, "s4.keyring", anyTopic))
        .contains("not-authentic", "s4.topic.aliases");
  }
}
