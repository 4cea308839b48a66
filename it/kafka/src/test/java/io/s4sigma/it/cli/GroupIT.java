package io.s4sigma.it.cli;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What consume commits, as its next run shows. The group is named after the topic. */
class GroupIT extends ToolCase {
  private Tool.Result consume(int exitCode, String options) {
    return s4.run(exitCode, "consume --group " + s4.topic + " " + options);
  }

  private void commit(int partition, long offset) throws Exception {
    var position = Map.of(new TopicPartition(s4.topic, partition), new OffsetAndMetadata(offset));
    TestKafka.admin().alterConsumerGroupOffsets(s4.topic, position).all().get();
  }

  @Test
  void aRecordWhoseKeyIsMissingIsSkippedButNotCommitted() throws Exception {
    byte[] oldKeyring = Files.readAllBytes(s4.keyring);
    write(new byte[] {'p'});
    s4.keys("activate", s4.keys("add"));
    byte[] newKeyring = Files.readAllBytes(s4.keyring);
    s4.pipe(0, "new key\n", "produce --partition 0");
    Files.write(s4.keyring, oldKeyring);
    s4.pipe(0, "old key\n", "produce --partition 0");

    Tool.Result first = consume(1, "--from-beginning --to-end --skip-message-on-error");
    assertThat(first.out()).isEqualTo("old key\n");
    assertThat(first.err()).contains("stays at offset 1 of partition 0");
    Files.write(s4.keyring, newKeyring);
    assertThat(consume(0, "--to-end").out()).isEqualTo("new key\nold key\n");
  }

  @Test
  void offsetsThatWereDeletedUnreadAreAFindingAndTheRestIsPrinted() throws Exception {
    s4.pipe(0, "0\n1\n2\n3\n", "produce --partition 0");
    commit(0, 1);
    deleteBefore(2);
    Tool.Result result = consume(1, "--to-end");
    assertThat(result.out()).isEqualTo("2\n3\n");
    assertThat(result.err()).contains("partition 0: offsets from 1 were deleted");
    assertThat(consume(0, "--to-end").out()).isEmpty();
  }

  @Test
  void aPartitionThatGaveNoRecordKeepsItsStart() {
    s4.pipe(0, "a\n", "produce --partition 0");
    assertThat(consume(0, "--from-beginning --max-messages 1").out()).isEqualTo("a\n");
    s4.pipe(0, "b\n", "produce --partition 1");
    assertThat(consume(0, "--to-end").out()).isEqualTo("b\n");
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(strings = {"classic", "consumer"})
  void aNewGroupKeepsTheEndThatItStartedAt(String protocol) throws Exception {
    s4.configure("group.protocol=" + protocol);
    s4.pipe(0, "earlier\n", "produce --partition 1");
    Tool.Result first = consume(0, "--to-end");
    assertThat(first.out()).isEmpty();
    assertThat(first.err()).contains("has no position");
    s4.pipe(0, "later\n", "produce --partition 1");
    assertThat(consume(0, "--timeout-ms 1").out()).isEqualTo("later\n");
  }

  @Test
  @Tag("slow")
  void aPartitionThatWasAddedSinceTheLastRunIsReadFromItsStart() throws Exception {
    consume(0, "--to-end");
    addPartition();
    s4.pipe(0, "added\n", "produce --partition 2");
    assertThat(consume(0, "--to-end").out()).isEqualTo("added\n");
  }

  @Test
  @Tag("slow")
  void aPositionBeyondTheEndIsAFindingAndTheLogIsReadAgain() throws Exception {
    s4.pipe(0, "0\n", "produce --partition 0");
    commit(0, 9);
    commit(1, 0);
    Tool.Result result = consume(1, "--to-end");
    assertThat(result.out()).isEqualTo("0\n");
    assertThat(result.err()).contains("cut back to before offset 9");
  }

  @Test
  @Tag("slow")
  void aReaderThatLeavesIsAFailureOnlyInAGroup() {
    s4.pipe(0, "1\n", "produce");
    s4.atFirstOutput(GroupIT::closePipe);
    s4.run(0, "consume --from-beginning");
    s4.atFirstOutput(GroupIT::closePipe);
    assertThat(consume(3, "--from-beginning --to-end").err()).contains("reader has left");
    assertThat(consume(0, "--from-beginning --to-end").out()).isEqualTo("1\n");
  }

  @Test
  @Tag("slow")
  void membersThatPrintIntoPipesDoNotWaitForEachOtherForEver() throws Exception {
    s4.configure("heartbeat.interval.ms=100");
    s4.pipe(0, "a\n", "produce --partition 0");
    s4.pipe(0, "b\n", "produce --partition 1");
    Supplier<String> member = () -> consume(0, "--from-beginning --timeout-ms 4000").out();
    var other = CompletableFuture.supplyAsync(member, work -> new Thread(work).start());
    assertThat(member.get() + other.join()).contains("a\n", "b\n");
    assertThat(consume(0, "--to-end").out()).isEmpty();
  }

  private static void closePipe() throws IOException {
    throw new IOException("Broken pipe");
  }

  @Test
  @Tag("slow")
  void aCommitThatIsRefusedIsAFailure() throws Exception {
    s4.pipe(0, "1\n", "produce");
    s4.configure("max.poll.interval.ms=2000", "heartbeat.interval.ms=100");
    s4.atFirstOutput(() -> patiently().until(() -> members() == 0));
    assertThat(consume(3, "--from-beginning --to-end").err())
        .contains("could not commit", "max.poll.interval.ms");
  }

  private int members() throws Exception {
    var groups = TestKafka.admin().describeConsumerGroups(List.of(s4.topic)).all().get();
    return groups.get(s4.topic).members().size();
  }

  @Test
  @Tag("slow")
  void theEndIsReachedOnlyWhenTheOtherMembersHaveReachedTheirs() throws Exception {
    s4.pipe(0, "a\n", "produce --partition 0");
    s4.pipe(0, "b\n", "produce --partition 1");
    var settings =
        Clients.with(
            TestKafka.clientSettings(),
            "group.id",
            s4.topic,
            "enable.auto.commit",
            false,
            "heartbeat.interval.ms",
            100);
    var bytes = new ByteArrayDeserializer();
    try (var other = new KafkaConsumer<>(settings, bytes, bytes)) {
      other.subscribe(List.of(s4.topic));
      patiently().until(() -> other.poll(Duration.ofMillis(50)).isEmpty() && members() == 1);

      Tool.Result shared = beside(other, 3, "--from-beginning --to-end --timeout-ms 4000");
      assertThat(shared.err()).contains("the group has not given to this member");

      patiently()
          .until(
              () -> other.poll(Duration.ofMillis(50)).isEmpty() && other.assignment().size() == 2);
      other.commitSync(
          Map.of(
              new TopicPartition(s4.topic, 0), new OffsetAndMetadata(1),
              new TopicPartition(s4.topic, 1), new OffsetAndMetadata(1)));
      assertThat(beside(other, 0, "--to-end").out()).isEmpty();
    }
  }

  private Tool.Result beside(KafkaConsumer<?, ?> other, int exitCode, String options) {
    var run = CompletableFuture.supplyAsync(() -> consume(exitCode, options));
    while (!run.isDone()) {
      other.poll(Duration.ofMillis(50));
    }
    return run.join();
  }
}
