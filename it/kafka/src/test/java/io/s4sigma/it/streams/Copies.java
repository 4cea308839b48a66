package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.Secret;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/** Compares a topic with its copy, record by record. */
final class Copies {
  private Copies() {}

  static void assertPlainCopy(String plain, String copy) {
    assertThat(describe(Log.read(copy), value -> value))
        .isEqualTo(describe(Log.read(plain), value -> value));
  }

  /** Also requires ordered sessions that follow each other without a gap. Returns how many. */
  static int assertSealedCopy(String plain, String sealed, Secret key) {
    List<ConsumerRecord<byte[], byte[]>> records = Log.read(sealed);
    RecordReader reader = new RecordReader(key.toKey());
    assertThat(describe(records, value -> reader.open(value, Context.NONE.bindTopic(sealed))))
        .isEqualTo(describe(Log.read(plain), value -> value));
    Set<Long> sessions = new HashSet<>();
    Map<Integer, Header> last = new HashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      if (record.value() != null) {
        Header header = Header.parse(record.value());
        Header before = last.put(record.partition(), header);
        assertThat(header.has(Layout.ORDERED)).isTrue();
        if (sessions.add(header.sessionId())) {
          assertThat(header.sequence()).isZero();
        } else {
          assertThat(header.sessionId()).isEqualTo(before.sessionId());
          assertThat(header.sequence()).isEqualTo(before.sequence() + 1);
        }
      }
    }
    return sessions.size();
  }

  private static List<String> describe(
      List<ConsumerRecord<byte[], byte[]>> records, Function<byte[], byte[]> open) {
    assertThat(records).isNotEmpty();
    return records.stream()
        .map(
            record ->
                Arrays.asList(
                        record.partition(),
                        record.timestamp(),
                        Log.text(record.key()),
                        Arrays.asList(record.headers().toArray()),
                        record.value() == null ? null : "'" + Log.text(open.apply(record.value())))
                    .toString())
        .toList();
  }

  /** Old and disordered timestamps, repeated headers, null keys, empty values and tombstones. */
  static List<ProducerRecord<byte[], byte[]>> awkward(String topic, int partitions, int count) {
    Random random = new Random(count);
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String value = i % 11 == 3 ? null : i % 13 == 5 ? "" : Event.MARKER + "-" + i;
      byte[] key = i % 5 == 0 ? null : Log.bytes("key-" + random.nextInt(9));
      long time = i == 0 ? 0 : random.nextInt(1_000_000);
      Headers headers = new RecordHeaders().add("n", Log.bytes("" + i)).add("n", null);
      records.add(
          new ProducerRecord<>(
              topic, random.nextInt(partitions), time, key, Log.bytes(value), headers));
    }
    return records;
  }
}
