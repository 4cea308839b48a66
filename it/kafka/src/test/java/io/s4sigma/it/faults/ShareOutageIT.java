package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.it.people.Stores;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.OutageProvider;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.testkms.MemoryKms;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.clients.consumer.ShareConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.kafka.core.DefaultShareConsumerFactory;

/** Each failure uses up one of a record's five deliveries, so an outage must cause few. */
@Tag("slow")
class ShareOutageIT {
  private static final List<String> VALUES = numbered("v", 8);

  /** Calls are limited to one a second, so this outlasts five quick deliveries many times over. */
  private static final int OUTAGE_CALLS = 7;

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("share-outage", 1);
  final List<ConsumerRecord<String, String>> read = new CopyOnWriteArrayList<>();
  final Map<String, Object> settings =
      Clients.with(
          clients.consumerSettings(OutageProvider.settings(clients.keyring)),
          "group.id",
          topic,
          "auto.offset.reset",
          null,
          "interceptor.classes",
          null);

  @BeforeEach
  void readFromTheStart() {
    ShareGroupIT.readFromTheStart(topic);
  }

  private static CompletableFuture<Void> inBackground(Runnable work) {
    return CompletableFuture.runAsync(work, task -> new Thread(task).start());
  }

  private void endOutage(AtomicInteger refused, CompletableFuture<Void> member) {
    patiently().until(() -> refused.get() >= OUTAGE_CALLS || member.isDone());
    OutageProvider.up(clients.keyring);
  }

  @ParameterizedTest
  @ValueSource(strings = {"settings", "Spring", "instance"})
  void aMemberThatStartsDuringAnOutageGetsEachRecordAtItsFirstDelivery(String made) {
    Sending.values(clients.producer(), topic, VALUES);
    AtomicInteger refused = OutageProvider.down(clients.keyring);
    var text = new StringDeserializer();
    Supplier<ShareConsumer<String, String>> make =
        switch (made) {
          case "settings" -> () -> new KafkaShareConsumer<>(settings);
          case "Spring" ->
              () ->
                  new DefaultShareConsumerFactory<String, String>(
                          settings, () -> text, () -> new S4Deserializer<>(text))
                      .createShareConsumer(topic, topic);
          default ->
              () -> new KafkaShareConsumer<>(settings, text, new S4Deserializer<>(text, settings));
        };
    var member =
        inBackground(
            () -> {
              try (var consumer = make.get()) {
                consumer.subscribe(List.of(topic));
                patiently()
                    .until(
                        () -> {
                          consumer.poll(Duration.ofMillis(100)).forEach(read::add);
                          return read.size() >= VALUES.size();
                        });
              }
            });

    endOutage(refused, member);
    member.join();

    assertThat(read).extracting(ConsumerRecord::value).isEqualTo(VALUES);
    assertThat(read).allMatch(record -> record.deliveryCount().orElseThrow() == 1);
  }

  /** One that names the class is refused, but an instance cannot tell what it is for. */
  @Test
  void anInstanceWaitsForItsStoreOfPersonalKeys(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("people.db");
    StoreSettings store = Stores.init(StoreSettings.of("jdbc:sqlite:" + file));
    try (Clients own = Stores.clients();
        var writer =
            new KafkaProducer<String, String>(Stores.with(Stores.writerSettings(own), store))) {
      Sending.keyed(writer, topic, VALUES);
      Map<String, Object> ours =
          Stores.with(own.consumerSettings("value.deserializer", null), store);
      var text = new StringDeserializer();
      var opening = new S4Deserializer<>(text, ours);
      Path away = Files.move(file, folder.resolve("away"));
      Thread.sleep(Stores.LIMIT.toMillis() + 1);
      var member =
          inBackground(
              () -> {
                try (var consumer = new KafkaShareConsumer<>(settings, text, opening)) {
                  consumer.subscribe(List.of(topic));
                  patiently()
                      .until(
                          () -> {
                            consumer.poll(Duration.ofMillis(100)).forEach(read::add);
                            return read.size() >= VALUES.size();
                          });
                }
              });

      patiently()
          .until(() -> own.keyring.total("failures-keys-unavailable") >= 6 || member.isDone());
      Files.move(away, file);
      member.join();
    }

    assertThat(read).extracting(ConsumerRecord::value).isEqualTo(VALUES);
    assertThat(read).allMatch(record -> record.deliveryCount().orElseThrow() == 1);
  }

  @Test
  void aMemberThatGetsNoKeysInTimeIsNotMade() {
    OutageProvider.down(clients.keyring);

    assertThatThrownBy(
            () -> new KafkaShareConsumer<>(Clients.with(settings, "default.api.timeout.ms", 100)))
        .cause()
        .isInstanceOfSatisfying(
            S4SerializationException.class, e -> assertThat(e.retriable()).isTrue());
  }

  @ParameterizedTest(name = "another client holds the keys: {0}")
  @ValueSource(booleans = {false, true})
  void thePagesLoopLosesNothingToALaterOutage(boolean shared) {
    if (shared) {
      clients.closeLater(new S4Deserializer<>(new StringDeserializer(), settings));
    }
    ShareWorker worker = new ShareWorker();
    var member = inBackground(() -> worker.run(settings, topic, read::add));
    try {
      Sending.values(clients.producer(), topic, List.of("before"));
      patiently().until(() -> !read.isEmpty());

      AtomicInteger refused = OutageProvider.down(clients.keyring);
      Secret next = Secret.random();
      clients.keyring.add(next);
      clients.keyring.activate(next);
      Sending.values(clients.producer(), topic, VALUES);
      endOutage(refused, member);

      patiently().until(() -> read.size() > VALUES.size() || member.isDone());
    } finally {
      worker.stop();
      member.join();
    }
    assertThat(read).extracting(ConsumerRecord::value).containsAll(VALUES);
    assertThat(read).allMatch(record -> record.deliveryCount().orElseThrow() <= 2);
  }

  @Test
  void thePagesLoopLosesNothingWhileTheKmsRefuses() throws Exception {
    MemoryKms.Key kms = MemoryKms.newKey();
    Map<String, Object> locked = new HashMap<>(settings);
    locked.keySet().removeIf(name -> name.startsWith("s4.key"));
    locked.put("s4.keyring", MemoryKms.lock(Files.readString(clients.keyring.path()), kms));
    locked.putAll(Map.of("s4.kms.keys", kms.uri, "s4.kms.recheck.ms", 100));
    ShareWorker worker = new ShareWorker();
    var member = inBackground(() -> worker.run(locked, topic, read::add));
    try {
      Sending.values(clients.producer(), topic, List.of("before"));
      patiently().until(() -> !read.isEmpty());

      kms.state = MemoryKms.State.REFUSING;
      int asked = kms.unwraps.get();
      patiently().until(() -> kms.unwraps.get() > asked + 2);
      Sending.values(clients.producer(), topic, VALUES);
      patiently().until(() -> kms.unwraps.get() > asked + 40);
      assertThat(read).hasSize(1);
      kms.state = MemoryKms.State.UP;

      patiently().until(() -> read.size() > VALUES.size() || member.isDone());
    } finally {
      worker.stop();
      member.join();
    }
    assertThat(read).extracting(ConsumerRecord::value).containsAll(VALUES);
    assertThat(read).allMatch(record -> record.deliveryCount().orElseThrow() <= 2);
  }

  @Test
  void thePageShowsTheLoopThatIsTested() throws Exception {
    String source =
        Files.readString(Path.of("src/test/java/io/s4sigma/it/faults/ShareWorker.java"));

    String loop = new DocPage("guides/key-providers.md").block("java", "KafkaShareConsumer");
    assertThat(source).containsIgnoringWhitespaces(loop);
  }
}
