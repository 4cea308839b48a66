package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.TestKafka;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the application refuses before it copies anything. */
@Timeout(300)
class ChecksIT {
  @TempDir Path folder;
  private App app;
  private String in;

  @BeforeEach
  void createInput() {
    app = new App(folder);
    in = TestKafka.newTopic("checked", 2);
  }

  @Test
  void aMissingTopic() {
    app.toTheEnd("encrypt", in + ".absent", in).failed(2, "there is no topic " + in + ".absent");
    app.toTheEnd("encrypt", in + ".*", "x*").failed(2, "no topic matches");
    app.toTheEnd("encrypt", in, in + ".s4").failed(2, "--create-topics");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void anOutputWithAnotherPartitionCount(int partitions) {
    String out = TestKafka.newTopic("out", partitions);
    app.toTheEnd("encrypt", in, out)
        .failed(2, "has 2 partitions, but " + out + " has " + partitions);
  }

  @Test
  void anOutputThatReplacesTimestamps() {
    String out = TestKafka.newTopic("out", 2, Map.of("message.timestamp.type", "LogAppendTime"));
    app.toTheEnd("encrypt", in, out).failed(2, "CreateTime");
  }

  @Test
  void readingItsOwnOutputOrDeadLetters() {
    app.toTheEnd("rekey", in, in).failed(2, "would be read as input");
    app.toTheEnd("encrypt", in + "*", in + "*.s4", "--create-topics")
        .failed(2, "would be read as input");
    app.toTheEnd("encrypt", in + "*", "x*", "--dead-letter-topic", in + ".dead")
        .failed(2, "would be read as input");
    app.toTheEnd("encrypt", in, "x", "--dead-letter-topic", "x").failed(2, "both an output");
    assertThat(Log.topics()).doesNotContain(in + ".s4");
  }

  @Test
  void anOutputThatNoKeyWrites() {
    app.set("s4.keyring", Keys.keyring(Keys.line(App.NEW, "write", "other")));
    app.toTheEnd("encrypt", in, in + ".s4", "--create-topics").failed(2, "no-writing-key");
    assertThat(Log.topics()).doesNotContain(in + ".s4");
  }

  @Test
  void streamModeIntoACompactedTopic() {
    String out = TestKafka.newTopic("out", 2, Map.of("cleanup.policy", "compact"));
    app.set("s4.sync.interval", "0").toTheEnd("encrypt", in, out).failed(2, "compaction");
  }

  @Test
  void aPositionWhoseOutputIsGone() {
    var position = Map.of(new TopicPartition(in, 0), new OffsetAndMetadata(5));
    Log.get(TestKafka.admin().alterConsumerGroupOffsets(in, position).all());
    app.toTheEnd("encrypt", in, in + ".s4", "--create-topics", "--application-id", in)
        .failed(2, "has already read from " + in, "--application-id");
  }

  @ParameterizedTest
  @ValueSource(strings = {"exactly_once_v2", "at_least_once"})
  void anOutputThatHoldsOtherRecords(String guarantee) {
    String out = TestKafka.newTopic("out", 2);
    Log.write(out, List.of(Log.bytes("earlier")));
    app.set("processing.guarantee", guarantee)
        .toTheEnd("encrypt", in, out)
        .failed(2, "the output holds other records", "copy to a new topic");
  }

  @Test
  void aFileThatIsAStoppedApplications() {
    String out = TestKafka.newTopic("out", 2);
    app.set("application.id", in).set("default.value.serde", "io.s4sigma.kafka.S4Serde");
    app.toTheEnd("encrypt", in, out).failed(2, "also names serdes", "remove application.id");

    Log.member(in, in).close();
    app.set("default.value.serde", null);
    app.toTheEnd("encrypt", in, out).failed(2, "has had members that left no position");
    assertThat(Log.positions(in)).isEmpty();
  }

  @Test
  void aGroupThatReadsOtherTopics() {
    Log.commit(in, TestKafka.newTopic("other", 1), 0, 0);
    app.toTheEnd("encrypt", in, in + ".s4", "--create-topics", "--application-id", in)
        .failed(2, "is not this copy's");
  }
}
