package io.s4sigma.it.kms;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.numbered;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.s4sigma.cli.Main;
import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.LockedFile;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Serde;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.kafka.testkms.MemoryKms;
import io.s4sigma.kms.vault.TestVault;
import io.s4sigma.kms.vault.VaultStandIn;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each kind of client on a real broker, with the settings of docs/guides/kms.md. */
@Tag("slow")
class RevokedClientsIT {
  private static final List<String> VALUES = numbered("secret-", 20);

  @TempDir Path folder;
  @AutoClose final Clients clients = new Clients();
  @AutoClose VaultStandIn vault;

  private final String topic = TestKafka.newTopic("kms", 1);
  private Map<String, Object> settings;
  private S4Serializer<String> witness;

  @BeforeEach
  void lock() throws Exception {
    vault = VaultStandIn.start();
    String uri = vault.createKey("kafka");
    var operator = Map.of("s4.kms.keys", uri, "s4.kms.vault.token", vault.rootToken());
    String token = vault.createToken(TestVault.clientPolicy("kafka"));
    settings = new DocPage("guides/kms.md").properties("Client");
    settings.replace("s4.keyring.path", "" + LockedFile.create(folder.resolve("ring"), operator));
    settings.replace("s4.kms.keys", uri);
    settings.replace("s4.kms.vault.token.file", "" + Files.writeString(folder.resolve("t"), token));
    settings.put("s4.kms.recheck.ms", "200");
    witness = clients.closeLater(new S4Serializer<>(new StringSerializer(), settings));
  }

  private Object[] locked(Object... more) {
    return Stream.concat(
            settings.entrySet().stream().flatMap(e -> Stream.of(e.getKey(), e.getValue())),
            Stream.of(more))
        .toArray();
  }

  private void refuse(boolean refusing) {
    vault.refuse(refusing);
    patiently()
        .until(() -> (catchThrowable(() -> witness.serialize("t", "v")) != null) == refusing);
  }

  @Test
  void aConsumerStopsInTheMiddleOfAFetchAndGoesOnFromThere() {
    var producer = clients.<String>producer(locked());
    Sending.values(producer, topic, VALUES);
    var consumer =
        clients.closeLater(
            new KafkaConsumer<String, String>(
                clients.consumerSettings(
                    locked(
                        "group.id", topic, "max.poll.records", 5, "auto.commit.interval.ms", 1))));
    consumer.subscribe(List.of(topic));
    List<String> read = new ArrayList<>();
    Runnable poll = () -> consumer.poll(Duration.ofMillis(100)).forEach(r -> read.add(r.value()));
    patiently().until(() -> catchThrowable(poll::run) == null && !read.isEmpty());

    refuse(true);
    for (int i = 0; i < 10; i++) {
      assertThatThrownBy(poll::run)
          .isInstanceOfSatisfying(
              RecordDeserializationException.class, e -> assertThat(e.offset()).isEqualTo(5))
          .cause()
          .isInstanceOfSatisfying(
              S4SerializationException.class, e -> assertThat(e.retriable()).isTrue())
          .hasMessageContainingAll("refused", "Vault denied permission");
    }
    assertThatThrownBy(() -> producer.send(new ProducerRecord<>(topic, "never")))
        .isInstanceOf(S4SerializationException.class);
    assertThat(consumer.committed(consumer.assignment()).values())
        .allMatch(committed -> committed == null || committed.offset() <= 5);

    refuse(false);
    Sending.values(producer, topic, List.of("last"));
    patiently().until(() -> catchThrowable(poll::run) == null && read.contains("last"));
    assertThat(read).isEqualTo(Stream.concat(VALUES.stream(), Stream.of("last")).toList());
    assertThat(TestKafka.diskContains(topic, "secret-")).isFalse();
  }

  @Test
  void theFieldSerdeStopsWithARetriableErrorToo() {
    var serde =
        clients.closeLater(
            new S4FieldSerde<>(Serdes.String(), Clients.with(settings, "s4.fields", "a")));
    String json = "{\"a\":\"secret\"}";
    byte[] stored = serde.serializer().serialize(topic, json);
    assertThat(stored).asString(UTF_8).doesNotContain("secret");

    refuse(true);
    for (Throwable failure :
        List.of(
            catchThrowable(() -> serde.serializer().serialize(topic, json)),
            catchThrowable(() -> serde.deserializer().deserialize(topic, stored)))) {
      assertThat(failure)
          .isInstanceOfSatisfying(
              S4SerializationException.class, e -> assertThat(e.retriable()).isTrue());
    }
    refuse(false);
    assertThat(serde.deserializer().deserialize(topic, stored)).isEqualTo(json);
  }

  @Test
  void theFieldSerdeStopsAtTheLimitOfAnOutage() throws Exception {
    MemoryKms.Key kms = MemoryKms.newKey();
    Map<String, Object> limited = new HashMap<>(new DocPage("guides/kms.md").properties("Limit"));
    limited.replace("s4.kms.recheck.ms", "100");
    limited.replace("s4.kms.max.outage.ms", "500");
    limited.put("s4.keyring", MemoryKms.lock(Files.readString(clients.keyring.path()), kms));
    limited.put("s4.kms.keys", kms.uri);
    var fields =
        clients.closeLater(
            new S4FieldSerde<>(Serdes.String(), Clients.with(limited, "s4.fields", "a")));
    Runnable seal = () -> fields.serializer().serialize(topic, "{\"a\":1}");

    kms.state = MemoryKms.State.DOWN;
    patiently().until(() -> catchThrowable(seal::run) != null);
    assertThatThrownBy(seal::run)
        .hasMessageContainingAll("keys-unavailable", "s4.kms.max.outage.ms");

    kms.state = MemoryKms.State.UP;
    patiently().until(() -> catchThrowable(seal::run) == null);
  }

  @Test
  void streamsGoesOnByItselfIfItReplacesItsThread() {
    Sending.values(clients.producer(locked()), topic, VALUES);
    String output = TestKafka.newTopic("kms-out", 1);
    var serde = clients.closeLater(new S4Serde<>(Serdes.String(), settings));
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(topic, Consumed.with(Serdes.String(), serde))
        .to(output, Produced.with(Serdes.String(), serde));
    Properties streams = new Properties();
    streams.putAll(TestKafka.clientSettings());
    streams.put("application.id", topic);
    streams.put("state.dir", "" + folder.resolve("state"));
    streams.put("consumer.session.timeout.ms", "6000");
    streams.put("consumer.heartbeat.interval.ms", "500");
    List<Throwable> failures = new CopyOnWriteArrayList<>();

    refuse(true);
    try (KafkaStreams app = new KafkaStreams(builder.build(), streams)) {
      app.setUncaughtExceptionHandler(
          failure -> {
            failures.add(failure);
            return REPLACE_THREAD;
          });
      app.start();
      patiently().until(() -> !failures.isEmpty());
      assertThat(clients.stored(output)).isEmpty();
      refuse(false);
      patiently().until(() -> clients.stored(output).size() >= VALUES.size());
    }

    assertThat(failures.get(0)).rootCause().hasMessageContaining("refused");
    assertThat(Reading.toEnd(clients.consumer(output, locked())).values()).isEqualTo(VALUES);
  }

  @Test
  void theToolWritesCopiesAndReadsAndExitsWithThreeWhenRefused() throws Exception {
    String copy = TestKafka.uniqueName("kms-copy");
    settings.put("s4.kms.max.outage.ms", "60000");
    s4(0, "produce --topic " + topic);
    s4(0, "streams encrypt --create-topics --stop-at-end --from " + topic + " --to " + copy);
    assertThat(s4(0, "consume --from-beginning --to-end --topic " + copy)).contains("a line\n");
    s4(0, "audit --topic " + copy);

    refuse(true);
    for (String command :
        List.of("produce", "consume --from-beginning --to-end --skip-message-on-error", "audit")) {
      assertThat(s4(3, command + " --topic " + topic)).contains("refused").doesNotContain("a line");
    }
    assertThat(clients.stored(topic)).hasSize(1);
  }

  private String s4(int exitCode, String command) throws Exception {
    Properties properties = new Properties();
    properties.putAll(settings);
    properties.putAll(TestKafka.clientSettings());
    Path config = folder.resolve("client.properties");
    try (var writer = Files.newBufferedWriter(config)) {
      properties.store(writer, null);
    }
    var said = new ByteArrayOutputStream();
    var in = new ByteArrayInputStream("a line\n".getBytes(UTF_8));
    int actual = Main.run(in, said, said, (command + " --command-config " + config).split(" "));
    assertThat(actual).as(said.toString(UTF_8)).isEqualTo(exitCode);
    return said.toString(UTF_8);
  }
}
