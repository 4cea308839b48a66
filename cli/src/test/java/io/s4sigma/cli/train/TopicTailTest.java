package io.s4sigma.cli.train;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.junit.jupiter.api.Test;

class TopicTailTest {
  /** A topic whose partitions end at these offsets. A poll gives up to {@code step} of each. */
  private static TopicSamples read(LongFunction<byte[]> values, int step, long... ends) {
    MockConsumer<byte[], byte[]> consumer =
        new MockConsumer<>("none") {
          @Override
          public synchronized ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
            for (TopicPartition partition : assignment()) {
              if (!paused().contains(partition)) {
                LongStream.range(position(partition), position(partition) + step)
                    .mapToObj(
                        at ->
                            new ConsumerRecord<byte[], byte[]>(
                                "t", partition.partition(), at, null, values.apply(at)))
                    .forEach(this::addRecord);
              }
            }
            return super.poll(timeout);
          }
        };
    consumer.updatePartitions(
        "t",
        Stream.iterate(0, n -> n + 1)
            .limit(ends.length)
            .map(n -> new PartitionInfo("t", n, null, null, null))
            .toList());
    for (int n = 0; n < ends.length; n++) {
      consumer.updateBeginningOffsets(Map.of(new TopicPartition("t", n), 0L));
      consumer.updateEndOffsets(Map.of(new TopicPartition("t", n), ends[n]));
    }
    Duration patience = step == 0 ? Duration.ZERO : Duration.ofMinutes(1);
    return new TopicTail(consumer, "t", patience).read(() -> new TopicSamples(null, false));
  }

  private static byte[] offset(long at) {
    return Long.toString(at).getBytes(UTF_8);
  }

  private static List<Long> offsets(List<Sample> samples) {
    return samples.stream()
        .map(sample -> Long.valueOf(new String(sample.value(), UTF_8).trim()))
        .toList();
  }

  @Test
  void eachPartitionGivesItsShareOfItsNewestRecordsAndHoldsOutTheLast() {
    SampleSplit split = read(TopicTailTest::offset, 700, 300_000, 0, 100_000).split();
    assertThat(offsets(split.learned())).hasSize(16_000).startsWith(285_000L).endsWith(98_999L);
    assertThat(offsets(split.heldOut())).hasSize(4_000).startsWith(297_000L).endsWith(99_999L);
  }

  @Test
  void itLooksFurtherBackPastTombstones() {
    TopicSamples samples = read(at -> at < 500 ? offset(at) : null, 1000, 30_000);
    assertThat(samples.count()).isEqualTo(500);
    assertThat(samples.remarks()).containsExactly("passed over tombstones: 29500");
  }

  @Test
  void largeValuesAreStillTheNewestOfEachPartition() {
    SampleSplit split =
        read(at -> Arrays.copyOf(offset(at), 30_000), 100, 300_000, 100_000).split();
    assertThat(split.size()).isBetween(1_100, 2_236);
    assertThat(offsets(split.heldOut())).contains(299_999L).endsWith(99_999L);
  }

  @Test
  void theNewestValuesAreFoundBehindALongRunOfTombstones() {
    SampleSplit split = read(at -> at < 900_000 ? offset(at) : null, 1000, 930_000).split();
    assertThat(split.size()).isGreaterThanOrEqualTo(2_000);
    assertThat(offsets(split.heldOut())).endsWith(899_999L);
  }

  @Test
  void oneValueOverTheMemoryLimitEndsTheSearch() {
    byte[] huge = new byte[65 << 20];
    assertThatThrownBy(read(at -> huge, 1, 1)::split).hasMessageContaining("too large");
  }

  @Test
  void largeValuesStopItAtTheMemoryLimit() {
    byte[] large = new byte[1 << 20];
    TopicSamples samples = read(at -> large, 1, 1_000_000);
    assertThatThrownBy(samples::split).hasMessageContaining("too large to train on");
  }

  @Test
  void anEmptyTopicGivesNothingAndASilentBrokerIsNotTakenForOne() {
    assertThat(read(TopicTailTest::offset, 1, 0, 0).count()).isZero();
    assertThatThrownBy(() -> read(TopicTailTest::offset, 0, 500))
        .isInstanceOf(TimeoutException.class);
  }
}
