package io.s4sigma.it.connect;

import static io.s4sigma.it.connect.Rig.CARD;
import static io.s4sigma.it.connect.Rig.cards;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The guide's lines for erasure, on the worker of {@link StandaloneIT}. Each card is a person, and
 * the one field of its record's key and value.
 */
abstract class ErasureOnAWorker {
  private static final String KAFKAS = "org.apache.kafka.connect.transforms.";
  private static final Duration RECHECK = Duration.ofMillis(100);

  @AutoClose private final Clients clients = new Clients();
  private final Rig rig;
  private final Worker worker;
  private Path keyring;
  private String store;
  private Pipeline pipeline;

  ErasureOnAWorker(Rig rig, Worker worker) {
    this.rig = rig;
    this.worker = worker;
  }

  @BeforeEach
  void followTheGuide() throws IOException {
    pipeline = rig.pipeline(3);
    keyring = rig.home.keyring(Secret.random(Format.V3));
    store = "jdbc:sqlite:" + rig.home.file(pipeline.topic() + ".db");
    StoreAdmin.init(StoreSettings.of(store), RECHECK);
    Map<String, String> source = pipeline.source();
    add("Source, for erasure", source);
    add("Sink, for erasure", pipeline.sink());
    source.put("transforms", "row,key,header,encrypt");
    source.put("transforms.row.type", KAFKAS + "HoistField$Value");
    source.put("transforms.row.field", "card");
    source.put("transforms.key.type", KAFKAS + "ValueToKey");
    source.put("transforms.key.fields", "card");
    source.put("transforms.header.type", KAFKAS + "HeaderFrom$Value");
    source.put("transforms.header.fields", "card");
    source.put("transforms.header.headers", "customer");
    source.put("transforms.header.operation", "copy");
  }

  private void add(String block, Map<String, String> connector) {
    new DocPage("guides/connect.md")
        .properties(block)
        .forEach((name, value) -> connector.put(name, localized((String) value)));
  }

  private String localized(String value) {
    return value.replace(Rig.GUIDES_STORE, store).replace("/etc/kafka/s4.keyring", "" + keyring);
  }

  private static List<String> rows(int... cards) {
    return Arrays.stream(cards).mapToObj(card -> "Struct{card=" + CARD + card + "}").toList();
  }

  @Test
  void aSinkPassesOverAnErasedPersonWhoseHeadersAreGoneTooAndWhoMayComeBack() throws Exception {
    for (Map<String, String> connector : List.of(pipeline.source(), pipeline.sink())) {
      add("Record keys", connector);
      add("Headers", connector);
    }
    add("Sink, for erasable headers", pipeline.sink());
    String dead = TestKafka.newTopic("dead", 1);
    pipeline.sink().put("errors.tolerance", "all");
    pipeline.sink().put("errors.deadletterqueue.topic.name", dead);
    String topic = pipeline.topic();
    worker.put(pipeline.sourceName(), pipeline.source());
    worker.await("the records", () -> clients.stored(topic).size() == 3, pipeline.sourceName());

    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(store))) {
      admin.erase(admin.find(PersonName.of(CARD + 1)).orElseThrow());
    }
    Thread.sleep(2 * RECHECK.toMillis());
    Files.write(pipeline.input(), cards(1, 2), APPEND);
    worker.put(pipeline.sinkName(), pipeline.sink());
    worker.await(
        "the sink's lines",
        () -> Rig.written(pipeline).size() >= 3,
        pipeline.sourceName(),
        pipeline.sinkName());
    pipeline.remove(worker);

    assertThat(Rig.written(pipeline)).isEqualTo(rows(0, 2, 1));
    assertThat(clients.stored(dead)).isEmpty();
    try (Opener opener =
        new Opener(
            Settings.parse(Map.of("s4.keyring.path", "" + keyring, "s4.person.store", store)))) {
      assertThat(clients.stored(topic))
          .map(record -> record.headers().lastHeader("customer").value())
          .map(header -> opener.openHeader(topic, "customer", header, null))
          .map(header -> header == null ? null : new String(header, UTF_8))
          .containsExactly(CARD + 0, null, CARD + 2, CARD + 1);
    }
    assertThat(worker.log()).doesNotContain(CARD);
  }

  @Test
  void aSourceStopsAtARecordWithoutAPersonWhateverItTolerates() {
    pipeline.source().put("transforms", "encrypt");
    pipeline.source().put("errors.tolerance", "all");
    worker.put(pipeline.sourceName(), pipeline.source());
    assertThat(Rig.failure(worker, pipeline.sourceName())).contains("no-person");
    worker.delete(pipeline.sourceName());
    assertThat(clients.stored(pipeline.topic())).isEmpty();
  }

  @Test
  void validationRefusesASinkWhoseConverterHasTheStore() {
    Map<String, String> sink = pipeline.sink();
    sink.remove("transforms");
    sink.put("value.converter", "io.s4sigma.connect.S4Converter");
    sink.put("value.converter.s4.keyring.path", "" + keyring);
    sink.put("value.converter.s4.person.store", store);
    assertThatThrownBy(() -> worker.put(pipeline.sinkName(), sink))
        .hasMessageContaining("S4Decrypt on a sink");
  }
}
