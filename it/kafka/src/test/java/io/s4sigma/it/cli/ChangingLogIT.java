package io.s4sigma.it.cli;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.Topics;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A topic that changes while consume reads it. */
@Tag("slow")
class ChangingLogIT extends ToolCase {
  /** One record to a fetch, so that most are still on the broker when the first is printed. */
  @BeforeEach
  void writeFive() throws Exception {
    s4.configure("batch.size=1", "max.partition.fetch.bytes=1", "max.poll.records=1");
    s4.pipe(0, "0\n1\n2\n3\n4\n", "produce --partition 0");
  }

  private void deleteTopic() throws Exception {
    TestKafka.admin().deleteTopics(List.of(s4.topic)).all().get();
    patiently().until(() -> !TestKafka.admin().listTopics().names().get().contains(s4.topic));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void recordsThatRetentionTakesFirstAreAFinding(boolean inGroup) {
    s4.atFirstOutput(() -> deleteBefore(4));
    Tool.Result result = s4.run(1, ALL + (inGroup ? " --group " + s4.topic : ""));
    assertThat(result.out()).startsWith("0\n").endsWith("4\n").doesNotContain("3");
    assertThat(result.err()).contains("were deleted before they were read; going on at 4");
  }

  @ParameterizedTest
  @ValueSource(strings = {" --to-end", " --timeout-ms 100", ""})
  void aDeletedTopicIsNoQuietOne(String stop) {
    s4.atFirstOutput(this::deleteTopic);
    assertThat(s4.run(3, "consume --from-beginning" + stop).err()).contains("was deleted while");
  }

  @Test
  void aTopicThatIsMadeAnewIsNotTheSameOne() {
    s4.atFirstOutput(
        () -> {
          deleteTopic();
          Topics.create(TestKafka.admin(), s4.topic, 2, Map.of());
          s4.pipe(0, "a\nb\nc\nd\ne\nf\n", "produce --partition 0");
        });
    assertThat(s4.run(3, ALL).err()).contains("made anew");
  }

  @Test
  void anAddedPartitionIsReadBeforeTheTopicCountsAsQuiet() {
    s4.atFirstOutput(
        () -> {
          addPartition();
          s4.pipe(0, "added\n", "produce --partition 2");
        });
    assertThat(s4.run(0, "consume --from-beginning --timeout-ms 100").out())
        .contains("4\n", "added\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"earliest", "by_duration:PT1H"})
  void theSettingsStillSayWhereToStart(String reset) throws Exception {
    s4.configure("auto.offset.reset=" + reset);
    assertThat(s4.run(0, "consume --to-end").out()).isEqualTo("0\n1\n2\n3\n4\n");
  }
}
