package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.KEY;
import static io.s4sigma.cipher.Records.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReaderMemoryTest {
  private static final byte[] VALUE = {1, 2, 3};
  private final RecordReader reader = new RecordReader(KEY);
  private final SessionWriter writer = SessionWriter.ordered(KEY, 0);

  private SessionWriter streaming(RecordReader reader) {
    SessionWriter stream = SessionWriter.ordered(KEY, 0);
    reader.open(stream.seal(VALUE));
    reader.open(stream.seal(VALUE));
    return stream;
  }

  @Test
  void pastTheLimitTheStreamUnseenForLongestIsForgottenAndCounted() {
    AtomicInteger forgotten = new AtomicInteger();
    RecordReader counting = RecordReader.shared(id -> KEY, forgotten::incrementAndGet);
    SessionWriter busy = streaming(counting);
    SessionWriter idle = streaming(counting);
    for (int i = 2; i < RecordReader.MAX_SESSIONS; i++) {
      streaming(counting);
    }
    counting.open(busy.seal(VALUE));
    assertThat(forgotten).hasValue(0);

    streaming(counting);

    assertThat(forgotten).hasValue(1);
    assertThat(counting.open(busy.seal(VALUE))).isEqualTo(VALUE);
    assertThat(outcome(() -> counting.open(idle.seal(VALUE)))).isEqualTo(Outcome.NOT_SYNCHRONIZED);
  }

  @ParameterizedTest(name = "ordered {0}, {1} bytes")
  @CsvSource({"false, 3", "false, 100", "true, 3", "true, 100"})
  void defaultModeSessionsNeverPushOutAStream(boolean ordered, int bytes) {
    SessionWriter stream = streaming(reader);
    flood(ordered, bytes);

    assertThat(reader.open(stream.seal(VALUE))).isEqualTo(VALUE);
    assertThat(reader.sessions()).isEqualTo(RecordReader.MAX_SESSIONS);
  }

  @ParameterizedTest(name = "ordered {0}, {1} bytes")
  @CsvSource({"false, 3", "false, 100", "true, 3"})
  void aStreamsFirstRecordOutlastsSessionsThatCannotBeStreams(boolean ordered, int bytes) {
    reader.open(writer.seal(VALUE));
    flood(ordered, bytes);

    assertThat(reader.open(writer.seal(VALUE))).isEqualTo(VALUE);
  }

  @Test
  void aNewStreamFindsRoomInAReaderThatIsFullOfOldOnes() {
    for (int i = 0; i < RecordReader.MAX_SESSIONS; i++) {
      streaming(reader);
    }
    reader.open(writer.seal(VALUE));
    for (int i = 0; i < 1000; i++) {
      reader.open(SessionWriter.ordered(KEY, 0).seal(VALUE));
    }

    assertThat(reader.open(writer.seal(VALUE))).isEqualTo(VALUE);
  }

  private void flood(boolean ordered, int bytes) {
    for (int i = 0; i < 2 * RecordReader.MAX_SESSIONS; i++) {
      var other = ordered ? SessionWriter.ordered(KEY, 1) : SessionWriter.unordered(KEY);
      reader.open(other.seal(new byte[bytes]));
    }
  }

  @ParameterizedTest(name = "{0} consumers")
  @ValueSource(ints = {2, 3, 8})
  void consumersThatShareAReaderEachKeepTheirPlace(int consumers) {
    List<byte[]> records =
        IntStream.range(0, 600).mapToObj(n -> writer.seal(new byte[] {(byte) n})).toList();
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed);
      RecordReader shared = RecordReader.shared(id -> KEY, () -> {});
      int[] next = new int[consumers];
      int longestRun = List.of(1, 5, 100).get(seed % 3);
      for (int turn = 0; turn < 1000; turn++) {
        // The first consumer is idle for long stretches.
        int one = random.nextInt(200) == 0 ? 0 : 1 + random.nextInt(consumers - 1);
        int run = seed % 2 == 0 ? longestRun : 1 + random.nextInt(longestRun);
        for (; run > 0 && next[one] < records.size(); run--) {
          assertThat(shared.open(records.get(next[one]))).containsExactly(next[one]++);
        }
      }
    }
  }

  @Test
  void aConsumerThatTriesARecordAgainLosesNeitherItsPlaceNorAnothers() {
    RecordReader reader = RecordReader.shared(id -> KEY, () -> {});
    List<byte[]> records = Stream.generate(() -> writer.seal(VALUE)).limit(60).toList();
    records.subList(0, 10).forEach(reader::open); // The first stops before record 10.
    records.subList(0, 11).forEach(reader::open); // The second fails on it, in its own code.
    for (int again = 0; again < 100; again++) {
      reader.open(records.get(10));
    }
    records.subList(11, 31).forEach(reader::open); // It goes on, and fails on record 30.

    records.subList(10, 60).forEach(record -> assertThat(reader.open(record)).isEqualTo(VALUE));
    records.subList(30, 60).forEach(record -> assertThat(reader.open(record)).isEqualTo(VALUE));
  }

  @Test
  void observingTwoRecordsSynchronizes() {
    List<byte[]> records = Stream.generate(() -> writer.seal(VALUE)).limit(5).toList();
    reader.observe(records.get(2), Context.NONE);
    reader.observe(records.get(3), Context.NONE);
    assertThat(reader.open(records.get(4))).isEqualTo(VALUE);
  }

  @Test
  void theFifthRecordBackIsForgottenButTheHighestIsKept() {
    List<byte[]> records = Stream.generate(() -> writer.seal(VALUE)).limit(11).toList();
    records.subList(0, 10).forEach(reader::open);
    assertThat(outcome(() -> reader.open(records.get(6)))).isEqualTo(Outcome.NOT_SYNCHRONIZED);
    records.subList(0, 6).forEach(reader::open);
    assertThat(reader.open(records.get(10))).isEqualTo(VALUE);
  }

  @Test
  void aSessionIsFollowedInEachTopicApart() {
    Context original = Context.NONE.offerTopic("orders");
    Context copy = Context.NONE.offerTopic("copy");
    List<byte[]> records = Stream.generate(() -> writer.seal(VALUE)).limit(9).toList();
    reader.open(records.get(0), copy);
    records.forEach(record -> reader.open(record, original));
    assertThat(reader.open(records.get(1), copy)).isEqualTo(VALUE);
  }
}
