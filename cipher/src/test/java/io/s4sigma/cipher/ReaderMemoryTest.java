package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.KEY;
import static io.s4sigma.cipher.Records.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReaderMemoryTest {
  private static final byte[] VALUE = {1, 2, 3};
  private final RecordReader reader = new RecordReader(KEY);
  private final SessionWriter writer = SessionWriter.ordered(KEY, 0);

  @Test
  void pastTheLimitTheSessionUnseenForLongestIsForgotten() {
    SessionWriter busy = SessionWriter.ordered(KEY, 0);
    reader.open(busy.seal(VALUE));
    reader.open(writer.seal(VALUE));
    reader.open(busy.seal(VALUE));
    for (int i = 0; i < RecordReader.MAX_SESSIONS - 1; i++) {
      reader.open(SessionWriter.unordered(KEY).seal(VALUE));
    }
    assertThat(reader.open(busy.seal(VALUE))).isEqualTo(VALUE);
    assertThat(outcome(() -> reader.open(writer.seal(VALUE)))).isEqualTo(Outcome.NOT_SYNCHRONIZED);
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
