package io.s4sigma.cli.records;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A real broker cannot be made to start a rebalance just before the last commit. */
class CommitsTest {
  private static final TopicPartition PARTITION = new TopicPartition("t", 0);
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private boolean rebalancing = true;
  private final MockConsumer<byte[], byte[]> consumer =
      new MockConsumer<>("none") {
        @Override
        public synchronized void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets) {
          if (rebalancing) {
            throw new RebalanceInProgressException();
          }
          super.commitSync(offsets);
        }
      };
  private final Commits commits = new Commits(consumer, true);

  @BeforeEach
  void printFiveRecords() {
    consumer.assign(List.of(PARTITION));
    consumer.seek(PARTITION, 5);
    commits.note(PARTITION, new OffsetAndMetadata(5));
  }

  @Test
  void theLastCommitWaitsOutARebalance() {
    consumer.schedulePollTask(() -> rebalancing = false);
    commits.finish(PATIENCE);
    assertThat(consumer.committed(Set.of(PARTITION))).containsValue(new OffsetAndMetadata(5));
  }

  @Test
  void whatWentIntoAPipeWaitsAndSoDoesASkipBehindIt() {
    rebalancing = false;
    commits.notePrinted(PARTITION, new OffsetAndMetadata(8));
    commits.note(PARTITION, new OffsetAndMetadata(9));
    commits.send();
    assertThat(consumer.committed(Set.of(PARTITION))).containsValue(new OffsetAndMetadata(5));
    commits.release();
    commits.send();
    assertThat(consumer.committed(Set.of(PARTITION))).containsValue(new OffsetAndMetadata(9));
  }

  @Test
  void aPartitionThatMovesBeforeItsCommitIsAFailure() {
    consumer.schedulePollTask(() -> consumer.assign(List.of()));
    assertThatThrownBy(() -> commits.finish(PATIENCE)).hasMessageContaining("commit in [t-0]");
  }
}
