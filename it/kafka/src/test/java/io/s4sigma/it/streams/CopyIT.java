package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestDictionary;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class CopyIT {
  static final Map<String, String> FOR_EVER = Map.of("retention.ms", "-1");

  @TempDir Path folder;

  @Test
  void encryptRekeyAndDecryptKeepEveryRecord() throws IOException {
    String plain = TestKafka.newTopic("plain", 3, FOR_EVER);
    Log.write(Copies.awkward(plain, 3, 300));
    App app = new App(folder).set("s4.keyring", null).set("s4.key", App.OLD.reveal());
    String keyring = Files.writeString(folder.resolve("s4.keyring"), App.KEYRING).toString();

    App.Result first = app.toTheEnd("encrypt", plain, plain + ".a", "--create-topics").succeeded();
    app.toTheEnd("rekey", plain + ".a", plain + ".b", "--create-topics", "--keyring", keyring)
        .succeeded();
    app.set("s4.key", App.NEW.reveal());
    App.Result last =
        app.toTheEnd("decrypt", plain + ".b", plain + ".c", "--create-topics", "--json")
            .succeeded();

    assertThat(Copies.assertSealedCopy(plain, plain + ".a", App.OLD)).isEqualTo(3);
    assertThat(Copies.assertSealedCopy(plain, plain + ".b", App.NEW)).isEqualTo(3);
    Copies.assertPlainCopy(plain, plain + ".c");
    assertThat(TestKafka.diskContains(plain + ".b", Event.MARKER)).isFalse();
    assertThat(TestKafka.diskContains(plain + ".c", Event.MARKER)).isTrue();
    assertThat(first.err()).containsPattern("finished: 300 copied, 0 dead letters, .* lag 0");
    assertThat(last.out()).contains("{\"state\":\"finished\",\"copied\":300,\"deadLetters\":0,");
  }

  @Test
  void toldToBindTheTopicItVouchesForNoValueFromAShorterName() {
    String in = TestKafka.newTopic("finance.orders", 1, FOR_EVER);
    Context planted = Context.NONE.bindTopic(in.substring("finance.".length()));
    Log.write(in, List.of(SessionWriter.unordered(App.OLD.toKey()).seal(new byte[1], planted)));

    new App(folder)
        .set("s4.bind", "topic")
        .toTheEnd("rekey", in, in + "-2", "--create-topics")
        .failed(1, "not-authentic", "s4.topic.aliases");
  }

  @Test
  void anOutputThatIsNamedPlainIsNotEncrypted() {
    String plain = TestKafka.newTopic("plain", 1, FOR_EVER);

    new App(folder)
        .set("s4.plain.topics", "plain-*")
        .toTheEnd("encrypt", plain, plain + ".a", "--create-topics")
        .failed(2, "s4.plain.topics names " + plain + ".a");
    assertThat(Log.topics()).doesNotContain(plain + ".a");
  }

  @Test
  void aRekeyToAKeyWithADictionaryShrinksATopicAndCanBeUndone() {
    String old = TestKafka.newTopic("format-1", 1, Map.of("retention.bytes", "100000000"));
    List<byte[]> orders = TestDictionary.orders(0, 200).stream().map(Log::bytes).toList();
    SessionWriter writer = SessionWriter.ordered(App.OLD.toKey(), 1);
    Log.write(old, orders.stream().map(writer::seal).toList());
    Secret next = Secret.random(Format.V2, true);
    App app = new App(folder).set("s4.keyring", Keys.rotated(App.OLD, next, null));

    App.Result copy = app.toTheEnd("rekey", old, old + ".2", "--create-topics").succeeded();
    app.set("s4.compression", "none").verify(old, old + ".2").succeeded();

    assertThat(copy.err()).contains("(all topics; format 2 with a dictionary)");
    assertThat(Log.read(old + ".2"))
        .map(record -> Header.parse(record.value()))
        .allMatch(header -> header.has(Layout.COMPRESSED) && header.bodyBytes() <= 64);
    assertThat(Log.read(old + ".2"))
        .map(
            record ->
                new RecordReader(TestDictionary.entry(next, false).key())
                    .open(record.value(), Context.NONE.bindTopic(record.topic())))
        .containsExactlyElementsOf(orders);

    app.set("s4.keyring", Keys.rotated(next, App.OLD, null)).set("s4.compression", "zstd");
    app.toTheEnd("rekey", old + ".2", old + ".1", "--create-topics")
        .failed(2, "is for format 1, which is never compressed", "remove s4.compression");
    assertThat(Log.topics()).doesNotContain(old + ".1");
    app.set("s4.compression", null)
        .toTheEnd("rekey", old + ".2", old + ".1", "--create-topics")
        .succeeded();
    app.verify(old + ".2", old + ".1").succeeded();
  }

  @Test
  void theEndIsReachedThoughOnlyAbortedRecordsAndMarkersLieBeforeIt() {
    String in = TestKafka.newTopic("transactional", 3, FOR_EVER);
    try (Producer<byte[], byte[]> producer = Log.producer(Map.of("transactional.id", in))) {
      producer.initTransactions();
      producer.beginTransaction();
      Log.send(producer, List.of(new ProducerRecord<>(in, 0, null, Log.bytes("kept"))));
      producer.commitTransaction();
      producer.beginTransaction();
      Log.send(producer, Copies.awkward(in, 2, 20));
      producer.abortTransaction();
    }

    new App(folder).toTheEnd("encrypt", in, in + ".s4", "--create-topics").succeeded();

    assertThat(Log.read(in + ".s4")).hasSize(1);
    Copies.assertSealedCopy(in, in + ".s4", App.NEW);
  }

  @Test
  void streamModeInputIsReadAfterARestartHoweverFarBackItsSessionLies() {
    String in = TestKafka.newTopic("stream-mode", 1);
    SessionWriter quiet = SessionWriter.ordered(App.OLD.toKey(), 0);
    SessionWriter busy = SessionWriter.ordered(App.NEW.toKey(), 0);
    List<String> written = new ArrayList<>();
    BiConsumer<SessionWriter, Integer> write =
        (writer, count) -> {
          List<String> values =
              IntStream.range(0, count).mapToObj(i -> "v" + (written.size() + i)).toList();
          Log.write(in, values.stream().map(value -> writer.seal(Log.bytes(value))).toList());
          written.addAll(values);
        };
    App app = new App(folder);
    write.accept(quiet, 5);
    write.accept(busy, 300);
    write.accept(quiet, 1);
    write.accept(busy, 11_000);
    app.toTheEnd("decrypt", in, in + ".plain", "--create-topics").succeeded();

    write.accept(busy, 3);
    write.accept(quiet, 3);
    app.toTheEnd("decrypt", in, in + ".plain").succeeded();

    assertThat(Log.texts(in + ".plain")).isEqualTo(written);
  }

  @Test
  void aBadRecordStopsItUnlessThereIsADeadLetterTopic() {
    String in = TestKafka.newTopic("damaged", 1);
    SessionWriter writer = SessionWriter.ordered(App.OLD.toKey(), 0);
    List<byte[]> values = new ArrayList<>();
    IntStream.range(0, 7).forEach(i -> values.add(writer.seal(Log.bytes("v" + i))));
    values.set(2, Log.bytes(Event.MARKER));
    Log.write(in, values);
    // Were the failed instance to stay in its group, the second run would wait this long for it.
    App app =
        new App(folder).set("session.timeout.ms", "600000").set("max.poll.interval.ms", "600000");

    App.Result stopped = app.toTheEnd("decrypt", in, in + ".plain", "--create-topics");
    App.Result wentOn =
        app.toTheEnd(
            "decrypt", in, in + ".plain", "--create-topics", "--dead-letter-topic", in + ".dead");

    stopped.failed(
        1, "topic " + in + ", partition 0, offset 2. not-encrypted", "--dead-letter-topic");
    wentOn.failed(1, "3 dead letters");
    assertThat(stopped.err() + wentOn.err()).doesNotContain(Event.MARKER);
    assertThat(Log.texts(in + ".plain")).containsExactly("v0", "v1", "v5", "v6");
    String letter = "{\"topic\":\"" + in + "\",\"partition\":0,\"offset\":";
    assertThat(Log.texts(in + ".dead"))
        .containsExactly(
            letter + "2,\"outcome\":\"not-encrypted\"}",
            letter + "3,\"outcome\":\"not-synchronized\"}",
            letter + "4,\"outcome\":\"not-synchronized\"}");
    app.toTheEnd("decrypt", in, in + ".plain", "--dead-letter-topic", in + ".dead")
        .failed(1, "they became dead letters");
    app.toTheEnd("decrypt", in, in + ".plain").failed(1, "lacks records of " + in + "-0");
  }

  @Test
  void anEmptyDeadLetterTopicDoesNotExcuseALostOutput() {
    String in = TestKafka.newTopic("lost", 1);
    Log.write(in, List.of(Log.bytes("v")));
    String[] options = {
      "--create-topics", "--application-id", in, "--dead-letter-topic", in + ".dead"
    };
    new App(folder).toTheEnd("encrypt", in, in + ".first", options).succeeded();

    new App(folder)
        .toTheEnd("encrypt", in, TestKafka.newTopic("anew", 1), options)
        .failed(2, "would lack");
  }

  @Test
  void aPatternCopiesEachTopicIntoOneLikeIt() {
    String name = TestKafka.uniqueName("many");
    String table = TestKafka.newTopic(name + ".in.table", 2, Map.of("cleanup.policy", "compact"));
    String large =
        TestKafka.newTopic(name + ".in.large", 1, Map.of("max.message.bytes", "1048000"));
    Log.write(List.of(new ProducerRecord<>(table, 1, Log.bytes("k"), Log.bytes("row"))));
    Log.write(large, List.of(new byte[1_047_900]));

    new App(folder)
        .toTheEnd("encrypt", name + ".in.*", name + ".out.*", "--create-topics")
        .succeeded();

    for (String in : List.of(table, large)) {
      Copies.assertSealedCopy(in, in.replace(".in.", ".out."), App.NEW);
    }
    var copy = new ConfigResource(ConfigResource.Type.TOPIC, table.replace(".in.", ".out."));
    Config config = Log.get(TestKafka.admin().describeConfigs(List.of(copy)).all()).get(copy);
    assertThat(config.get("cleanup.policy").value()).isEqualTo("compact");
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"none", "gzip", "snappy", "lz4", "zstd"})
  void recordsAroundTheSizeLimitAreCopiedOrNamed(String compression) {
    String in = TestKafka.newTopic("sizes", 1);
    String out = TestKafka.newTopic("sizes-out", 1, Map.of("max.message.bytes", "100000"));
    Log.write(in, IntStream.range(0, 30).mapToObj(i -> new byte[99_200 + 32 * i]).toList());

    new App(folder)
        .set("compression.type", compression)
        .toTheEnd("encrypt", in, out, "--create-topics", "--dead-letter-topic", in + ".dead")
        .failed(1, "too-large", "max.message.bytes", "finished");

    List<String> letters = Log.texts(in + ".dead");
    assertThat(Log.read(out)).isNotEmpty().hasSize(30 - letters.size());
  }

  @Tag("slow")
  @Test
  void aRunningPatternTakesUpNewTopicsButStopsAtAPartitionWithNoOutput() throws Exception {
    String name = TestKafka.uniqueName("growing");
    String first = TestKafka.newTopic(name + ".in.first", 1);
    App app = new App(folder).set("metadata.max.age.ms", "500");
    Path ready = folder.resolve("ready");
    List<String> arguments =
        app.arguments(
            "encrypt", name + ".in.*", name + ".out.*", "--create-topics", "--ready-file=" + ready);
    FutureTask<App.Result> run = new FutureTask<>(() -> app.run(arguments));
    new Thread(run).start();
    try {
      Log.soon().until(() -> Files.exists(ready));

      String later = TestKafka.newTopic(name + ".in.later", 2, FOR_EVER);
      String copy = later.replace(".in.", ".out.");
      Log.write(Copies.awkward(later, 2, 20));
      Log.soon().ignoreExceptions().until(() -> Log.read(copy).size() == 20);
      Copies.assertSealedCopy(later, copy, App.NEW);

      Log.get(TestKafka.admin().createPartitions(Map.of(first, NewPartitions.increaseTo(2))).all());
      Log.write(List.of(new ProducerRecord<>(first, 1, null, Log.bytes("new"))));
      run.get().failed(2, first + " has 2 partitions, but");
      assertThat(ready).doesNotExist();
    } finally {
      run.cancel(true);
    }
  }
}
