package io.s4sigma.bench.serde;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.workload.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One record through a contender's serde and interceptor. Threads share a writer, not a reader. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the setup methods.
public class SerdeBenchmark {
  private static final String TOPIC = "orders";
  static final int SMALL_BYTES = 1024;
  private static final int MAX_STORED_BYTES = 8 << 20;

  @Param({"PLAIN", "TINK", "S4"})
  public Contender contender;

  @Param("1024")
  public int bytes;

  @Param("1")
  public int partitions;

  private Map<String, Object> key;
  private ProducerCalls writer;

  @Setup
  public void setUp() {
    key = contender.newKey();
    writer = new ProducerCalls(contender.producer(key));
    if (bytes > SMALL_BYTES) {
      compile();
    }
  }

  /**
   * The JDK uses the processor's AES and SHA instructions only in methods that were called often,
   * which large values would take minutes to do. A few large values go in among the small ones,
   * because its GCM takes another path past 64 KiB and would drop the compiled code on meeting it.
   */
  private void compile() {
    ProducerRecord<byte[], byte[]> small = records(SMALL_BYTES).get(0);
    ConsumerCalls reader = reader(SMALL_BYTES);
    int largeBytes = Math.min(bytes, 80 << 10);
    ProducerRecord<byte[], byte[]> large = records(largeBytes).get(0);
    ConsumerCalls largeReader = reader(largeBytes);
    for (int i = 0; i < 30_000; i++) {
      if (i % 100 == 0) {
        writer.write(large);
        largeReader.read();
      }
      writer.write(small);
      reader.read();
    }
  }

  /** A record for each partition. */
  private List<ProducerRecord<byte[], byte[]>> records(int size) {
    byte[] value = Values.random(size, 1).get(0);
    return IntStream.range(0, partitions)
        .mapToObj(partition -> new ProducerRecord<byte[], byte[]>(TOPIC, partition, null, value))
        .toList();
  }

  /** A reader of records that change partition every time, which has read each one correctly. */
  private ConsumerCalls reader(int size) {
    List<ProducerRecord<byte[], byte[]>> records = records(size);
    int wanted = Math.max(ConsumerCalls.POLL_RECORDS, 6 * partitions);
    int count = Math.max(2, Math.min(wanted, MAX_STORED_BYTES / size));
    List<ConsumerRecord<byte[], byte[]>> stored = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      byte[] value = writer.write(records.get(i % partitions));
      stored.add(new ConsumerRecord<>(TOPIC, i % partitions, i / partitions, null, value));
    }
    ConsumerCalls reader = new ConsumerCalls(contender.consumer(key), stored);
    for (int i = 0; i < count; i++) {
      if (!Arrays.equals(reader.read(), records.get(0).value())) {
        throw new IllegalStateException(contender.label + " did not read back what it wrote.");
      }
    }
    return reader;
  }

  /** One thread's records to send. */
  @State(Scope.Thread)
  public static class Sending {
    private List<ProducerRecord<byte[], byte[]>> records;
    private int next;

    @Setup
    public void setUp(SerdeBenchmark shared) {
      records = shared.records(shared.bytes);
    }
  }

  /** One thread's consumer. */
  @State(Scope.Thread)
  public static class Polling {
    private ConsumerCalls reader;

    @Setup
    public void setUp(SerdeBenchmark shared) {
      reader = shared.reader(shared.bytes);
    }
  }

  @Benchmark
  public byte[] seal(Sending thread) {
    thread.next = thread.next + 1 == partitions ? 0 : thread.next + 1;
    return writer.write(thread.records.get(thread.next));
  }

  @Benchmark
  public byte[] open(Polling thread) {
    return thread.reader.read();
  }
}
