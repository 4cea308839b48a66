package io.s4sigma.streams.verify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.compare.RecordComparer;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.placement.KeyTable;
import io.s4sigma.streams.placement.Placement;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** 30 records, of which n and n + 10 have one key, against a table for three keys. */
class KeyComparisonTest {
  private static final Secret KEY = Secret.random(Format.V3);
  private static final RecordKeySecret SECRET = RecordKeySecret.random(List.of("out"));
  private static final Placement PLACEMENT = new Placement("none", SECRET.toString(), 3);

  private final SessionWriter writer = SessionWriter.ordered(KEY.toKey(), 0);
  private final List<ConsumerRecord<byte[], byte[]>> input = new ArrayList<>();
  private final List<ConsumerRecord<byte[], byte[]>> copy = new ArrayList<>();
  private final Differences differences = new Differences();
  private int reads;

  private static ConsumerRecord<byte[], byte[]> record(
      String topic, int partition, long offset, long time, byte[] key, byte[] value) {
    return new ConsumerRecord<>(
        topic,
        partition,
        offset,
        time,
        TimestampType.CREATE_TIME,
        0,
        0,
        key,
        value,
        new RecordHeaders(),
        Optional.empty());
  }

  @BeforeEach
  void copyEveryRecord() {
    for (int n = 0; n < 30; n++) {
      byte[] key = n % 10 == 9 ? null : ("key-" + n % 10).getBytes(UTF_8);
      byte[] hidden = key == null ? null : SECRET.cipher().hide(key);
      byte[] value = ("value-" + n).getBytes(UTF_8);
      int partition = n % 10 % 3;
      // The input is in stream mode, so that each record needs those before it.
      input.add(record("in", partition, n, n == 3 ? -1 : 7, key, writer.seal(value)));
      copy.add(record("out", PLACEMENT.partitionOf(hidden, partition), n, 7, hidden, value));
    }
  }

  private void change(int n, int morePartitions, long time, byte[] key, byte[] value) {
    int partition = (copy.get(n).partition() + morePartitions) % 3;
    copy.set(n, record("out", partition, n, time, key, value));
  }

  private String findings() {
    Keyring keyring =
        new Keyring(List.of(new KeyEntry(KEY, true, List.of())), null, List.of(SECRET));
    Map<String, String> settings =
        Map.of("bootstrap.servers", "127.0.0.1:1", "s4.keyring", KeyringWriter.reveal(keyring));
    TopicPair pair =
        new TopicPair(TopicSnapshot.absent("in"), TopicSnapshot.absent("out"), PLACEMENT);
    try (RecordComparer comparer = new RecordComparer(new Connection(settings))) {
      new KeyComparison(pair, comparer, new KeyTable<>(3), differences)
          .run(
              (topic, each) -> {
                reads++;
                (topic.topic().equals("in") ? input : copy).forEach(each);
              });
    }
    StringWriter lines = new StringWriter();
    differences.print(new PrintWriter(lines, true));
    assertThat(lines.toString()).doesNotContain("key-", "value-");
    return lines.toString();
  }

  @Test
  void otherKeysMayOvertakeAndEachKeyIsCountedInOnePass() {
    Collections.swap(copy, 0, 1);

    assertThat(findings()).isEmpty();
    assertThat(differences.summary()).startsWith("30 records");
    assertThat(reads).as("two topics, in four passes").isEqualTo(8);
  }

  @Test
  void aReorderedKeyIsFound() {
    Collections.swap(copy, 14, 24);

    assertThat(findings())
        .hasLineCount(1)
        .contains("at in-1 offset 4 has its records in another order");
  }

  @Test
  void soAreReorderedRecordsWithoutAKey() {
    Collections.swap(copy, 9, 19);

    assertThat(findings()).hasLineCount(1).contains("in another order in out-0");
  }

  @Test
  void aMissingAndARepeatedRecordDoNotMakeUpForEachOther() {
    copy.set(21, copy.get(22));

    assertThat(findings())
        .contains("offset 1 has 3 records, but 2", "offset 2 has 3 records, but 4");
  }

  @Test
  void aMisplacedRecordIsFound() {
    change(5, 1, 7, copy.get(5).key(), copy.get(5).value());
    change(29, 1, 7, null, copy.get(29).value());

    assertThat(findings()).contains("offset 5 belongs in partition", "offset 29 has no record key");
  }

  @Test
  void anotherValueOrTimestampIsFound() {
    change(5, 0, 7, copy.get(5).key(), null);
    change(6, 0, 8, copy.get(6).key(), copy.get(6).value());

    assertThat(findings()).contains("offset 5 has other values", "offset 6 has other timestamps");
  }

  @Test
  void aClearKeyOrAStrangeOneInTheCopyIsFound() {
    copy.add(record("out", 0, 30, 7, input.get(0).key(), null));
    copy.add(record("out", 1, 31, 7, SECRET.cipher().hide(new byte[1]), null));

    assertThat(findings())
        .contains("offset 30 has an unreadable record key, not-encrypted")
        .contains("offset 31 has a record key that the input lacks");
  }

  @Test
  void aKeyInTwoPartitionsOfTheInputHasNoOrderToConfirm() {
    input.add(record("in", 2, 30, 7, input.get(0).key(), null));
    copy.add(record("out", copy.get(0).partition(), 30, 7, copy.get(0).key(), null));

    assertThat(findings()).contains("in-0 offset 0 and in-2 offset 30 have the same record key");
  }
}
