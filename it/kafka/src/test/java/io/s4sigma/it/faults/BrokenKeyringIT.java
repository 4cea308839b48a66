package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.support.Daemons;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4Deserializer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A running reader meets a new key's record while its keyring file is half written. */
class BrokenKeyringIT {
  @TempDir Path folder;
  @AutoClose final Clients clients = new Clients();

  private final TestKeyring readers =
      clients.closeLater(new TestKeyring(clients.keyring.writing()));
  private final String topic = TestKafka.newTopic("broken-keyring", 1);
  private final Secret next = Secret.random();
  private final ByteArrayOutputStream said = new ByteArrayOutputStream();

  private void breakTheFileAndSendUnderANewKey() throws IOException {
    Sending.values(clients.producer(), topic, List.of("before"));
    patiently().ignoreExceptions().until(() -> readers.total("records-opened") > 0);
    Files.writeString(readers.path(), "s4-keyring 1\n");
    clients.keyring.add(next);
    clients.keyring.activate(next);
    Sending.values(clients.producer(), topic, List.of("after"));
  }

  private Future<Integer> s4(String command) throws IOException {
    Properties properties = new Properties();
    properties.putAll(TestKafka.clientSettings());
    Path config = folder.resolve("client.properties");
    try (var writer = Files.newBufferedWriter(config)) {
      properties.store(writer, null);
    }
    String line = command + " --command-config " + config + " --keyring " + readers.path();
    var run =
        new FutureTask<>(
            () -> Main.run(InputStream.nullInputStream(), said, said, line.split(" ")));
    Daemons.start("s4", run);
    return run;
  }

  private void assertStops(Future<Integer> run) throws Exception {
    assertThat(run.get(90, SECONDS)).as(said.toString(UTF_8)).isEqualTo(3);
    assertThat(said.toString(UTF_8))
        .contains("keys-unavailable", readers.path().toString(), "cut short")
        .doesNotContain("skipped");
  }

  @Test
  void theToolStopsAndSkipsNothing() throws Exception {
    var run = s4("consume --from-beginning --skip-message-on-error --topic " + topic);

    breakTheFileAndSendUnderANewKey();

    assertStops(run);
  }

  @Tag("slow")
  @Test
  void theCopierGivesUpAndMakesNoDeadLetter() throws Exception {
    String copy = TestKafka.newTopic("broken-copy", 1);
    String dead = TestKafka.newTopic("broken-dead", 1);
    var run =
        s4("streams decrypt --from " + topic + " --to " + copy + " --dead-letter-topic " + dead);

    breakTheFileAndSendUnderANewKey();

    assertStops(run);
    assertThat(clients.stored(dead)).isEmpty();
  }

  @Test
  void aShareConsumerWaitsUntilTheFileIsWhole() throws Exception {
    ShareGroupIT.readFromTheStart(topic);
    Map<String, Object> settings =
        Clients.with(
            clients.consumerSettings("s4.keyring.path", readers.path().toString()),
            "group.id",
            topic,
            "auto.offset.reset",
            null,
            "interceptor.classes",
            null);
    // Without another client that has the keyring, the next consumer would refuse to start.
    clients.closeLater(new S4Deserializer<>(new StringDeserializer(), settings));
    List<ConsumerRecord<String, String>> read = new CopyOnWriteArrayList<>();
    ShareWorker worker = new ShareWorker();
    var member = new FutureTask<>(() -> worker.run(settings, topic, read::add), null);
    Daemons.start("member", member);
    try {
      breakTheFileAndSendUnderANewKey();
      // More than the record's five deliveries.
      patiently().until(() -> readers.total("reload-failures") > 8 || member.isDone());
      readers.add(next);
      patiently().until(() -> read.size() > 1 || member.isDone());
    } finally {
      worker.stop();
      member.get();
    }

    assertThat(read).extracting(ConsumerRecord::value).containsExactly("before", "after");
    assertThat(read).allMatch(record -> record.deliveryCount().orElseThrow() <= 2);
  }
}
