package io.s4sigma.it.streams;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.OrderCheck;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4Serializer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Copies in which the stored record keys change, and with them the partitions. */
@Timeout(300)
class HiddenCopyIT {
  private static final Secret KEY = Secret.random(Format.V3);
  private static final int KEYS = 20;

  private final String in = TestKafka.newTopic("clear", 3, CopyIT.FOR_EVER);
  private final String out = in + "-hidden";
  private final RecordKeySecret secret = RecordKeySecret.random(List.of(out, out + "-by-hand-*"));

  @TempDir Path folder;
  private App app;

  @BeforeEach
  void configure() {
    app = new App(folder).set("s4.keyring", keyring(secret)).set("s4.headers", "who");
    // The cleartext of a control must be found on the disk as it is.
    app.set("compression.type", "none");
  }

  static String keyring(RecordKeySecret... secrets) {
    return KeyringWriter.reveal(
        new Keyring(List.of(new KeyEntry(KEY, true, List.of())), null, List.of(secrets)));
  }

  private static String key(int n) {
    return n % KEYS + "@key.example";
  }

  /** Some are tombstones, and some have no key. */
  private void write(int from, int to) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int n = from; n < to; n++) {
      Headers headers = new RecordHeaders().add("who", Log.bytes(n + "@header.example"));
      headers.add("trace", Log.bytes("visible")).add("who", null);
      boolean keyless = n % 7 == 1;
      byte[] value = n % 7 == 3 ? null : Log.bytes(n + "@value.example");
      records.add(
          new ProducerRecord<>(
              in,
              keyless ? n % 3 : null,
              (long) n,
              keyless ? null : Log.bytes(key(n)),
              value,
              headers));
    }
    Log.write(records);
  }

  private App.Result copy() {
    return app.toTheEnd("encrypt", in, out, "--create-topics", "--application-id", in);
  }

  /** Each key's records in their order, opened without the tool's code. */
  private Map<String, List<String>> byKey(String topic, boolean sealed) {
    RecordReader reader = new RecordReader(KEY.toKey());
    Context bound = Context.NONE.bindTopic(topic);
    return Log.read(topic).stream()
        .collect(
            groupingBy(
                it ->
                    it.key() == null
                        ? "none in " + it.partition()
                        : Log.text(sealed ? secret.cipher().open(it.key()) : it.key()),
                mapping(
                    it -> {
                      byte[] who = it.headers().toArray()[0].value();
                      byte[] value = it.value();
                      return Arrays.asList(
                              it.timestamp(),
                              Log.text(sealed ? reader.open(who, bound.bindHeader("who")) : who),
                              Arrays.asList(it.headers().toArray()).subList(1, 3),
                              Log.text(sealed && value != null ? reader.open(value, bound) : value))
                          .toString();
                    },
                    toList())));
  }

  @Test
  void aPlainTopicIsHiddenAcrossARestartAndProducersAgreeOnThePartitions() throws Exception {
    app.set("num.stream.threads", "2");
    write(0, 100);
    try (var unused = app.follow("encrypt", in, out, "--create-topics", "--application-id", in)) {
      Log.soon().until(() -> Log.read(out).size() == 100);
    }
    write(100, 200);

    assertThat(copy().succeeded().err()).contains("record-key secret: none -> " + secret);

    assertThat(byKey(out, true)).hasSize(KEYS + 3).isEqualTo(byKey(in, false));
    for (String address : List.of("@key.example", "@value.example", "@header.example")) {
      assertThat(TestKafka.diskContains(in, address)).isTrue();
      assertThat(TestKafka.diskContains(out, address)).isFalse();
    }
    assertThat(TestKafka.diskContains(out, "visible")).isTrue();
    assertSessionsAreWhole(out);
    assertThat(app.verify(in, out).succeeded().out()).contains("200 records in 3 partitions");
    app.verify(in, out, "--move-group", "billing")
        .failed(2, "no group can be moved", "--to-latest");
    assertAProducerAgrees();
  }

  static void assertSessionsAreWhole(String out) {
    OrderCheck check = new OrderCheck();
    assertThat(Log.read(out))
        .filteredOn(it -> it.value() != null)
        .map(
            it ->
                check.cursor(new TopicPartition(out, it.partition())).see(Header.parse(it.value())))
        .containsOnly(OrderCheck.Finding.NONE);
  }

  private void assertAProducerAgrees() throws Exception {
    List<ConsumerRecord<byte[], byte[]>> copied = Log.read(out);
    Map<String, Object> settings = TestKafka.clientSettings();
    settings.put("s4.keyring", keyring(secret));
    settings.put("key.serializer", S4KeySerializer.class);
    settings.put("value.serializer", S4Serializer.class);
    settings.put("s4.record.key.serializer", StringSerializer.class);
    settings.put("s4.serializer", StringSerializer.class);
    try (Producer<String, String> producer = new KafkaProducer<>(settings)) {
      for (int n = 0; n < KEYS; n++) {
        int partition = producer.send(new ProducerRecord<>(out, key(n), "later")).get().partition();
        byte[] stored = secret.cipher().hide(Log.bytes(key(n)));
        assertThat(copied)
            .filteredOn(it -> Arrays.equals(it.key(), stored))
            .extracting(ConsumerRecord::partition)
            .containsOnly(partition);
      }
    }
  }

  @Test
  void verifyFindsAReorderedKeyAndAMisplacedOne() {
    List<ProducerRecord<byte[], byte[]>> plain = new ArrayList<>();
    for (int n = 0; n < 3; n++) {
      plain.add(new ProducerRecord<>(in, null, 5L, Log.bytes(key(0)), Log.bytes("v" + n)));
    }
    Log.write(plain);
    byte[] stored = secret.cipher().hide(Log.bytes(key(0)));

    byHand(stored, 0, "v0", "v1", "v2").succeeded();
    App.Result reordered = byHand(stored, 0, "v0", "v2", "v1");
    App.Result misplaced = byHand(stored, 1, "v0", "v1", "v2");

    reordered.failed(1, "differs from its input");
    assertThat(reordered.out()).contains("offset 0 has its records in another order");
    misplaced.failed(1, "differs from its input");
    assertThat(misplaced.out()).contains("offset 0 belongs in partition");
  }

  /** Verifies a copy of one key that is so many partitions away from the producer's choice. */
  private App.Result byHand(byte[] stored, int away, String... values) {
    String topic = TestKafka.newTopic(out + "-by-hand", 3, CopyIT.FOR_EVER);
    int partition = (BuiltInPartitioner.partitionForKey(stored, 3) + away) % 3;
    Log.write(
        Arrays.stream(values)
            .map(value -> new ProducerRecord<>(topic, partition, 5L, stored, Log.bytes(value)))
            .toList());
    return app.verify(in, topic);
  }

  @Test
  void aKeyInTwoPartitionsIsRefusedBeforeAnythingIsCreated() {
    Log.write(List.of(inPartition(0), inPartition(2)));

    copy().failed(2, in + "-0 offset 0 and " + in + "-2 offset 0 have the same record key");

    assertThat(Log.topics()).doesNotContain(out);
  }

  private ProducerRecord<byte[], byte[]> inPartition(int partition) {
    return new ProducerRecord<>(in, partition, Log.bytes(key(0)), Log.bytes("v"));
  }

  @Tag("slow")
  @Test
  void orAtTheEndIfItHasSpreadSince() {
    Log.write(List.of(inPartition(0)));
    copy().succeeded();
    Log.write(List.of(inPartition(1)));

    copy().failed(1, "have the same record key");
    copy().failed(1, "have the same record key");
  }

  @Tag("slow")
  @Test
  void aStolenSecretIsReplacedAndTheLastCopyIsAsTheFirstTopicWas() {
    String second = in + "-second";
    String back = in + "-back";
    write(0, 60);
    app.set("s4.keyring", keyring(secret, RecordKeySecret.random(List.of(second))));
    app.set("s4.bind", "key");
    copy().succeeded();

    app.toTheEnd("rekey", out, second, "--create-topics").succeeded();
    app.set("s4.headers", null).toTheEnd("decrypt", second, back, "--create-topics").succeeded();

    app.verify(out, second).succeeded();
    app.verify(second, back).succeeded();
    assertThat(byKey(back, false)).isEqualTo(byKey(in, false));
  }

  @Tag("slow")
  @Test
  void underOneSecretRecordsStayWhereTheyAreAndAGroupCanBeMoved() {
    String same = out + "-by-hand-same";
    write(0, 30);
    copy().succeeded();
    IntStream.range(0, 3).forEach(partition -> Log.commit(same, out, partition, 0));

    app.toTheEnd("rekey", out, same, "--create-topics").failed(2, "no key would change");
    app.toTheEnd("encrypt", out, same, "--create-topics").succeeded();

    assertThat(app.verify(out, same, "--move-group", same).succeeded().out()).contains("moved");
  }

  @Test
  void aSealedCopyUncoversRecordKeysOnlyWhenTold() {
    RecordKeySecret ofInput = RecordKeySecret.random(List.of(in));
    app.set("s4.keyring", keyring(ofInput));
    Log.write(List.of(new ProducerRecord<>(in, ofInput.cipher().hide(Log.bytes("k")), null)));

    app.toTheEnd("rekey", in, out, "--create-topics").failed(2, "would show them");
    copy().failed(2, "--clear-record-keys");
    assertThat(Log.topics()).doesNotContain(out);
    app.toTheEnd("rekey", in, out, "--create-topics", "--clear-record-keys").succeeded();

    assertThat(Log.read(out)).map(it -> Log.text(it.key())).containsExactly("k");
    assertThat(app.verify(in, out).succeeded().err()).contains("are not hidden");
    app.set("s4.keyring", keyring(ofInput, secret));
    App.Result tooLate = app.verify(in, out);
    tooLate.failed(1, "differs");
    assertThat(tooLate.out()).contains("writer lacked the secret");
  }

  @Test
  void aDecryptedCopyKeepsHiddenRecordKeysOnlyWhenTold() {
    RecordKeySecret ofInput = RecordKeySecret.random(List.of(in));
    byte[] stored = ofInput.cipher().hide(Log.bytes("k"));
    String covered = "plain." + in;
    app.set("s4.keyring", keyring(ofInput));
    Log.write(List.of(new ProducerRecord<>(in, stored, null)));

    app.toTheEnd("decrypt", in, covered, "--create-topics").failed(2, "--keep-key " + ofInput);
    assertThat(Log.topics()).doesNotContain(covered);
    App.Result told =
        app.toTheEnd("decrypt", in, covered, "--create-topics", "--keep-key", "" + ofInput);

    assertThat(told.succeeded().err()).contains("record-key secret: " + ofInput + " stays");
    assertThat(Log.read(covered)).map(ConsumerRecord::key).containsExactly(stored);
  }

  @Tag("slow")
  @Test
  void verifyFindsAHeaderThatTheCopyWasNotToldToSeal() {
    write(0, 10);
    app.set("s4.headers", null);
    copy().succeeded();

    app.verify(in, out).succeeded();
    app.set("s4.headers", "who").verify(in, out).failed(1, "plain headers", ": 10");
  }

  @Tag("slow")
  @Test
  void aSecretThatAppearsStopsTheRunningCopyAndEveryLaterOne() throws Exception {
    Path file = Files.writeString(folder.resolve("s4.keyring"), keyring());
    app.set("s4.keyring", null).set("s4.keyring.path", file.toString());
    app.set("s4.keyring.reload.ms", "100");
    write(0, 10);
    try (var running = app.follow("encrypt", in, out, "--create-topics", "--application-id", in)) {
      Log.soon().until(() -> Log.read(out).size() == 10);
      Path next = Files.writeString(folder.resolve("next"), keyring(secret));
      Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
      Log.soon()
          .until(
              () -> {
                write(0, 1);
                return running.result().isDone();
              });

      running.result().get().failed(1, "secret of " + out + " was none when the copy began");
    }
    assertThat(Log.read(out)).noneMatch(it -> it.key() != null && it.key()[0] == (byte) 0xF5);
    copy().failed(1, "was none when the copy began", "copy to a new topic");
  }

  @Tag("slow")
  @Test
  void soDoesASecretThatGoesAndAnOutputThatGrows() throws Exception {
    write(0, 10);
    copy().succeeded();

    app.set("s4.keyring", keyring());
    copy().failed(1, "was " + secret + " when the copy began, and is none now");
    app.set("s4.keyring", keyring(secret));
    try (var running = app.follow("encrypt", in, out, "--application-id", in)) {
      grow(out);
      running.result().get().failed(1, "began with 3 partitions, and there are 4 now");
    }
    grow(in);
    copy().failed(1, "began with 3 partitions");
  }

  private static void grow(String topic) {
    Log.get(TestKafka.admin().createPartitions(Map.of(topic, NewPartitions.increaseTo(4))).all());
    Log.soon().ignoreExceptions().until(() -> Log.ends(topic).size() == 4);
  }

  @Tag("slow")
  @Test
  void anIdlePartitionIsNoFaultButALostPositionOrLogIs() {
    Log.write(List.of(inPartition(0)));
    copy().succeeded();
    copy().succeeded();
    String receipt = Log.positions(in).get(new TopicPartition(in, 0)).metadata();

    Log.commit(in, in, 0, 1, receipt.replaceFirst("end=.*", "end=0,0,99"));
    copy().failed(1, out + "-2 has lost a part of its log");
    Log.commit(in, in, 0, 0, receipt.replaceFirst(" " + out + " .*", " start"));
    copy().failed(2, "holds records that the group");
    Log.commit(in, in, 0, 1, receipt);
    Log.get(
        TestKafka.admin().deleteConsumerGroupOffsets(in, Set.of(new TopicPartition(in, 1))).all());
    copy().failed(2, "has no position in " + in + "-1");
  }

  @Tag("slow")
  @Test
  void anOutputMayBeTrimmedOnlyOfWhatNoInputPartitionHolds() {
    // Two keys in two input partitions, which both move to partition 0.
    List<byte[]> keys =
        IntStream.range(0, 200)
            .mapToObj(n -> Log.bytes("k" + n))
            .filter(key -> BuiltInPartitioner.partitionForKey(secret.cipher().hide(key), 3) == 0)
            .toList();
    Log.write(List.of(new ProducerRecord<>(in, 0, keys.get(0), Log.bytes("first"))));
    copy().succeeded();
    Log.write(List.of(new ProducerRecord<>(in, 2, keys.get(1), Log.bytes("second"))));
    copy().succeeded();

    Log.cut(out, 1);
    copy().failed(1, "has deleted copied records", "partition 0, offset 0");
    Log.cut(in, 1);
    copy().succeeded();
    Log.cut(out, Log.ends(out).get(new TopicPartition(out, 0)));
    copy().failed(1, "has deleted copied records", "partition 2, offset 0");
  }
}
