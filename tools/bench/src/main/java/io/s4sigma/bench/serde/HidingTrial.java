package io.s4sigma.bench.serde;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.workload.Values;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.local.keys.ThrowawayKeyring;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Writes and reads records with a value of 100 B, and an e-mail address as their record key and in
 * one header. The value is always sealed, and the key wrappers are always there.
 */
enum HidingTrial {
  VALUE("value alone", false, false),
  RECORD_KEY("and record key", true, false),
  HEADER("and header", false, true),
  BOTH("and both", true, true);

  private static final String TOPIC = "orders";
  private static final String NAME = "email";
  private static final byte[] VALUE_BYTES = Values.random(100, 1).get(0);

  /** The nanoseconds for one record, and the bytes that its record key and header are stored in. */
  record Result(double seal, double open, int keyBytes, int headerBytes) {}

  final String label;
  private final boolean hidesKey;
  private final boolean sealsHeader;

  HidingTrial(String label, boolean hidesKey, boolean sealsHeader) {
    this.label = label;
    this.hidesKey = hidesKey;
    this.sealsHeader = sealsHeader;
  }

  /**
   * Times so many records, after as many that load the keyring and are checked. None is used twice,
   * as both sides change a record's headers.
   */
  Result run(int records) {
    Map<String, Object> shared = settings();
    Map<String, Object> producer = Contender.S4.producer(shared);
    producer.put("key.serializer", S4KeySerializer.class.getName());
    Map<String, Object> consumer = Contender.S4.consumer(shared);
    consumer.put("key.deserializer", S4KeyDeserializer.class.getName());

    List<ConsumerRecord<byte[], byte[]>> stored = new ArrayList<>();
    double seal;
    try (ProducerCalls writer = new ProducerCalls(producer)) {
      for (int i = 0; i < 2 * records; i++) {
        stored.add(writer.store(record(i), i));
      }
      List<ProducerRecord<byte[], byte[]>> sent =
          IntStream.range(0, records).mapToObj(HidingTrial::record).toList();
      long start = System.nanoTime();
      sent.forEach(writer::write);
      seal = (double) (System.nanoTime() - start) / records;
    }
    int keyBytes = stored.get(0).key().length;
    int headerBytes = header(stored.get(0)).length;
    return new Result(seal, open(consumer, stored, records), keyBytes, headerBytes);
  }

  private double open(
      Map<String, Object> settings, List<ConsumerRecord<byte[], byte[]>> stored, int records) {
    try (ConsumerCalls reader = new ConsumerCalls(settings, stored)) {
      for (int i = 0; i < records; i++) {
        if (!Arrays.equals(reader.read(), VALUE_BYTES)
            || !Arrays.equals(reader.lastKey(), address(i))
            || !Arrays.equals(header(stored.get(i)), address(i))) {
          throw new IllegalStateException("'" + label + "' did not read back what it wrote.");
        }
      }
      long start = System.nanoTime();
      for (int i = 0; i < records; i++) {
        reader.read();
      }
      return (double) (System.nanoTime() - start) / records;
    }
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings =
        new HashMap<>(
            hidesKey
                ? Map.of("s4.keyring", ThrowawayKeyring.hidingRecordKeys(TOPIC))
                : Contender.S4.newKey());
    if (sealsHeader) {
      settings.put("s4.headers", NAME);
    }
    return settings;
  }

  private static ProducerRecord<byte[], byte[]> record(int number) {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(TOPIC, 0, address(number), VALUE_BYTES);
    record.headers().add(NAME, address(number));
    return record;
  }

  /** Of 20 bytes. */
  private static byte[] address(int number) {
    return ("c" + (1_000_000 + number) + "@example.com").getBytes(UTF_8);
  }

  private static byte[] header(ConsumerRecord<byte[], byte[]> record) {
    return record.headers().lastHeader(NAME).value();
  }
}
