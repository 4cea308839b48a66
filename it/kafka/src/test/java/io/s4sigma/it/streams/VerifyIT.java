package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4KeyProvider;
import io.s4sigma.local.broker.Topics;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The copies are written here, so that they can be wrong in chosen ways. */
@Timeout(300)
class VerifyIT {
  private final SessionWriter writer = SessionWriter.unordered(App.NEW.toKey());

  @TempDir Path folder;
  private App app;
  private String in;
  private String out;
  private String group;

  @BeforeEach
  void name() {
    app = new App(folder);
    group = TestKafka.uniqueName("moved");
  }

  private void topics(int partitions) {
    in = TestKafka.newTopic("original", partitions, CopyIT.FOR_EVER);
    out = TestKafka.newTopic("copy", partitions, CopyIT.FOR_EVER);
  }

  private static ProducerRecord<byte[], byte[]> record(
      String topic, int partition, long time, String key, byte[] value, String header) {
    return new ProducerRecord<>(
        topic, partition, time, Log.bytes(key), value, new RecordHeaders().add(header, null));
  }

  private ProducerRecord<byte[], byte[]> plain(int partition, int n) {
    return record(in, partition, n, "k", Log.bytes(Event.MARKER + n), "h");
  }

  private byte[] sealed(int n) {
    return writer.seal(Log.bytes(Event.MARKER + n));
  }

  private ProducerRecord<byte[], byte[]> copy(int partition, int n) {
    return record(out, partition, n, "k", sealed(n), "h");
  }

  private void sameRecords(int count) {
    topics(1);
    Log.write(IntStream.range(0, count).mapToObj(n -> plain(0, n)).toList());
    Log.write(IntStream.range(0, count).mapToObj(n -> copy(0, n)).toList());
  }

  private void assertNotMoved(int exitCode, String... words) {
    var before = Log.positions(group);
    app.verify(in, out, "--move-group", group).failed(exitCode, words);
    assertThat(Log.positions(group)).isEqualTo(before);
  }

  @Test
  void eachKindOfDifferenceIsNamedWithoutItsContent() {
    topics(10);
    byte[] foreign = SessionWriter.unordered(Secret.random().toKey()).seal(Log.bytes("x"));
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    IntStream.range(0, 10).forEach(p -> records.addAll(List.of(plain(p, 1), plain(p, 2))));
    IntStream.range(0, 9).forEach(p -> records.add(copy(p, 1)));
    records.addAll(
        List.of(
            copy(0, 2),
            record(out, 1, 2, "k", sealed(3), "h"),
            record(out, 2, 2, Event.MARKER, sealed(2), "h"),
            record(out, 3, 2, "k", sealed(2), Event.MARKER),
            record(out, 4, 3, "k", sealed(2), "h"),
            record(out, 5, 2, "k", null, "h"),
            record(out, 6, 2, "k", foreign, "h"),
            copy(8, 2),
            copy(8, 2),
            copy(9, 2),
            copy(9, 1)));
    Log.write(records);
    IntStream.range(0, 10).forEach(p -> Log.commit(group, in, p, 1));

    App.Result result = app.verify(in, out, "--move-group", group);

    result.failed(1, "differs from its input in 9 of 10 partitions");
    assertThat(result.out().replace(in + "-", "in").replace(out + "-", "out"))
        .doesNotContain("in0")
        .contains(
            "in1 offset 1 and out1 offset 1 differ: value\n",
            "out2 offset 1 differ: record key\n",
            "out3 offset 1 differ: headers\n",
            "out4 offset 1 differ: timestamp\n",
            "out5 offset 1 differ: value\n",
            "out6 offset 1 differ: unreadable value, unknown-key",
            "in7 has 2 records, but out7 has 1; the first left over is in7 offset 1",
            "in8 has 2 records, but out8 has 3; the first left over is out8 offset 2",
            "out9 offset 0 differ: timestamp, value\n");
    assertThat(result.out() + result.err()).doesNotContain(Event.MARKER);
    assertThat(Log.positions(group).keySet()).allMatch(each -> each.topic().equals(in));
  }

  @Test
  void aCopyThatIsPartlyPlainFails() {
    sameRecords(1);
    Log.write(List.of(plain(0, 1), record(out, 0, 1, "k", plain(0, 1).value(), "h")));

    app.verify(in, out).failed(1, "encrypted only in part");
  }

  /** Writes in transactions of random lengths, with aborted ones between them. */
  private static void writeAmongAborted(List<ProducerRecord<byte[], byte[]>> records, long seed) {
    Random random = new Random(seed);
    String id = records.get(0).topic();
    try (Producer<byte[], byte[]> producer = Log.producer(Map.of("transactional.id", id))) {
      producer.initTransactions();
      for (int at = 0, end; at < records.size(); at = end) {
        end = Math.min(records.size(), at + 1 + random.nextInt(4));
        producer.beginTransaction();
        Log.send(producer, Collections.nCopies(1 + random.nextInt(3), records.get(at)));
        producer.abortTransaction();
        producer.beginTransaction();
        Log.send(producer, records.subList(at, end));
        producer.commitTransaction();
      }
    }
  }

  private static List<Long> timesFrom(List<ConsumerRecord<byte[], byte[]>> records, long offset) {
    return records.stream().filter(r -> r.offset() >= offset).map(r -> r.timestamp()).toList();
  }

  @Test
  void fromEveryOffsetAGroupHasTheSameRecordsLeftInTheCopy() {
    topics(1);
    writeAmongAborted(IntStream.range(0, 7).mapToObj(n -> plain(0, n)).toList(), 1);
    writeAmongAborted(IntStream.range(0, 7).mapToObj(n -> copy(0, n)).toList(), 2);
    var inputs = Log.read(in);
    var copies = Log.read(out);
    long end = Log.ends(in).get(new TopicPartition(in, 0));
    List<String> arguments = new ArrayList<>(app.arguments("verify", in, out));
    for (long offset = 0; offset <= end; offset++) {
      Log.commit(group + "." + offset, in, 0, offset);
      arguments.add("--move-group=" + group + "." + offset);
    }

    assertThat(app.run(arguments).succeeded().err()).contains("read_committed");

    assertThat(inputs.stream().map(ConsumerRecord::offset).toList())
        .isNotEqualTo(copies.stream().map(ConsumerRecord::offset).toList());
    for (long offset = 0; offset <= end; offset++) {
      long moved = Log.positions(group + "." + offset).get(new TopicPartition(out, 0)).offset();
      assertThat(timesFrom(copies, moved)).isEqualTo(timesFrom(inputs, offset));
    }
  }

  @Test
  void aGroupIsMovedOnlyIfItIsStoppedAndItsPositionIsThere() {
    sameRecords(5);
    assertNotMoved(2, "has no position");
    Log.commit(group, in, 0, 1);
    try (var unused = Log.member(group, in)) {
      assertNotMoved(1, "has members");
    }
    Log.cut(in, 2);
    Log.cut(out, 2);
    assertNotMoved(1, "has been deleted");
    Log.commit(group, in, 0, 6);
    assertNotMoved(1, "has been deleted");

    Log.commit(group, in, 0, 3);
    app.verify(in, out, "--move-group", group, "--move-group", "absent").failed(2, "absent");
    assertThat(Log.positions(group)).hasSize(1);
    for (int run = 0; run < 2; run++) {
      assertThat(app.verify(in, out, "--move-group", group).succeeded().out())
          .contains(" offset 3 -> " + out + "-0 offset 3");
    }
    Log.commit(group, out, 0, 4);
    assertNotMoved(1, "would repeat records");
  }

  @Test
  void aPartitionWithRecordsAndNoPositionIsLeftToNeitherAStaleOneNorAutoOffsetReset() {
    topics(3);
    Log.write(List.of(plain(0, 0), copy(0, 0)));
    IntStream.range(0, 8).forEach(n -> Log.write(List.of(plain(1, n), copy(1, n))));
    Log.commit(group, in, 0, 1);
    assertNotMoved(1, "has no position in partition 1 of " + in, "--topic " + in + ":1 --reset");
    Log.commit(group, out, 1, 8);
    assertNotMoved(1, "has no position in partition 1 of " + in);
    Log.commit(group, in, 1, 0);
    assertNotMoved(1, "it would skip records", "--topic " + out + " --delete-offsets");
    var stale = Set.of(new TopicPartition(out, 1));
    Log.get(TestKafka.admin().deleteConsumerGroupOffsets(group, stale).all());

    app.verify(in, out, "--move-group", group).succeeded();

    // With auto.offset.reset=latest, it would miss what the empty one gets before it starts.
    assertThat(IntStream.range(0, 3).mapToObj(p -> new TopicPartition(out, p)))
        .map(partition -> Log.positions(group).get(partition).offset())
        .containsExactly(1L, 0L, 0L);
  }

  @Test
  void ofAPatternsTopicsOnlyThoseThatTheGroupKnowsAreMoved() {
    for (String topic : List.of(".in.a", ".in.b", ".out.a", ".out.b")) {
      Topics.create(TestKafka.admin(), group + topic, 1, CopyIT.FOR_EVER);
      Log.write(List.of(record(group + topic, 0, 1, "k", sealed(1), "h")));
    }
    Log.commit(group, group + ".in.a", 0, 1);

    App.Result moved = app.verify(group + ".in.*", group + ".out.*", "--move-group", group);

    assertThat(moved.succeeded().out()).contains("does not read " + group + ".in.b");
    assertThat(Log.positions(group)).hasSize(2);
    Log.commit(group, group + ".out.b", 0, 1);
    app.verify(group + ".in.*", group + ".out.*", "--move-group", group)
        .failed(1, "has no position in partition 0 of " + group + ".in.b");
  }

  /** Gains the copy's key only when that is missed, which is in the middle of the comparison. */
  public static final class Meanwhile implements S4KeyProvider {
    static final AtomicReference<Runnable> ACTION = new AtomicReference<>();
    private boolean asked;

    @Override
    public String keyring() {
      if (!asked) {
        asked = true;
        return Keys.keyring(Keys.line(App.OLD, "read"));
      }
      ACTION.getAndSet(() -> {}).run();
      return App.KEYRING;
    }
  }

  private void meanwhile(Runnable action) {
    sameRecords(3);
    Log.commit(group, in, 0, 1);
    Meanwhile.ACTION.set(action);
    app.set("s4.keyring", null).set("s4.key.provider", Meanwhile.class.getName());
  }

  @Test
  void anInputThatGrowsMeanwhileMovesNothing() {
    meanwhile(() -> Log.write(List.of(plain(0, 3))));
    assertNotMoved(1, in + "-0 grew");
  }

  @Tag("slow")
  @Test
  void norDoesACopyThatIsCutMeanwhile() {
    meanwhile(() -> Log.cut(out, 2));
    assertNotMoved(1, "were deleted during the comparison");
  }

  @Tag("slow")
  @Test
  void norDoesAGroupThatReadsOnMeanwhile() {
    meanwhile(() -> Log.commit(group, in, 0, 2));
    app.verify(in, out, "--move-group", group).failed(1, "has moved during the comparison");
    assertThat(Log.positions(group)).hasSize(1);
  }

  @Tag("slow")
  @Test
  void anOpenTransactionIsNotTakenForTheEnd() {
    sameRecords(2);
    app.set("default.api.timeout.ms", "2000");
    try (Producer<byte[], byte[]> producer = Log.producer(Map.of("transactional.id", in))) {
      producer.initTransactions();
      producer.beginTransaction();
      Log.send(producer, List.of(plain(0, 2)));
      app.verify(in, out).failed(3, "an open transaction hides " + in + "-0 from offset 2");
      producer.abortTransaction();
    }
    app.set("default.api.timeout.ms", null).verify(in, out).succeeded();
  }

  @Test
  void aTopicIsNotComparedWithItselfOrWithNothing() {
    topics(2);
    app.verify(in, in).failed(2, "would be read as input");
    app.verify(in, "absent").failed(2, "there is no topic absent");
    app.verify(in, TestKafka.newTopic("narrow", 1)).failed(1, "has 2 partitions");
  }
}
