package io.s4sigma.bench.serde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.workload.Dataset;
import io.s4sigma.bench.workload.Values;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ContenderTest {
  private static final byte[] VALUE = Values.random(100, 1).get(0);
  private static final Dataset SAMPLE = Dataset.generated().get(0);

  /** Tink's key id, nonce and tag. */
  private static final int TINK_ADDS = 5 + 12 + 16;

  @ParameterizedTest
  @EnumSource(names = "PLAIN", mode = EnumSource.Mode.EXCLUDE)
  void allCiphersRandomizeAndAuthenticate(Contender contender) {
    Map<String, Object> key = contender.newKey(SAMPLE.dictionary());
    byte[] record = write(contender, key);
    assertThat(write(contender, key)).isNotEqualTo(record);
    assertThat(read(contender, key, record)).isEqualTo(VALUE);
    record[record.length - 20] ^= 1;
    assertThatThrownBy(() -> read(contender, key, record))
        .isInstanceOf(SerializationException.class);
  }

  @ParameterizedTest
  @CsvSource({
    "S4, V3",
    "S4_ZSTD, V3",
    "S4_DICTIONARY, V3",
    "S4_FORMAT_2, V2",
    "S4_FORMAT_2_DICTIONARY, V2",
    "S4_FORMAT_1, V1"
  })
  void eachOfOursWritesItsFormat(Contender contender, Format format) {
    byte[] record = write(contender, contender.newKey(SAMPLE.dictionary()));
    assertThat(Header.parse(record).format()).isEqualTo(format);
  }

  /** Padding hides a frame's last bytes, but another level moves many values to another block. */
  @Test
  void thePeersFramesFillExactlyTheBlocksThatOursDo() {
    try (ProducerCalls peer = writer(Contender.TINK_DICTIONARY);
        ProducerCalls ours = writer(Contender.S4_DICTIONARY)) {
      for (byte[] value : SAMPLE.values()) {
        int frame = peer.write(new ProducerRecord<>("t", 0, null, value)).length - TINK_ADDS;
        byte[] record = ours.write(new ProducerRecord<>("t", 0, null, value));
        assertThat(record.length - Header.parse(record).bodyAt() - 16)
            .isEqualTo(((frame + Format.V3.innerBytes(false)) / 32 + 1) * 32);
      }
    }
  }

  @Test
  void ourRecordsAreTimedWithTheInterceptorAtWork() {
    byte[] record = write(Contender.S4, Contender.S4.newKey());
    assertThat(Header.parse(record).has(Layout.ORDERED)).isTrue();
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "TINK", "S4"})
  void theSideCasesReadBackWhatTheyWrite(Contender contender) {
    for (int[] shape : new int[][] {{100, 1000}, {1 << 20, 1}}) {
      SerdeBenchmark benchmark = new SerdeBenchmark();
      benchmark.contender = contender;
      benchmark.bytes = 100;
      benchmark.partitions = shape[1];
      benchmark.setUp();
      benchmark.bytes = shape[0]; // Set late, to spare the warm-up for large values.
      SerdeBenchmark.Polling polling = new SerdeBenchmark.Polling();
      polling.setUp(benchmark);
      assertThat(benchmark.open(polling)).isEqualTo(Values.random(shape[0], 1).get(0));
    }
  }

  private static ProducerCalls writer(Contender contender) {
    return new ProducerCalls(contender.producer(contender.newKey(SAMPLE.dictionary())));
  }

  private static byte[] write(Contender contender, Map<String, Object> key) {
    return new ProducerCalls(contender.producer(key))
        .write(new ProducerRecord<>("t", 0, null, VALUE));
  }

  private static byte[] read(Contender contender, Map<String, Object> key, byte[] record) {
    return new ConsumerCalls(
            contender.consumer(key), List.of(new ConsumerRecord<>("t", 0, 0, null, record)))
        .read();
  }
}
