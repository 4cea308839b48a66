package io.s4sigma.bench.people;

import io.s4sigma.bench.broker.CheckedProducer;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.utils.Utils;

/** The JVM that {@link Crowd} starts. It prints the rows of that table. */
final class CrowdClient {
  static final String BETWEEN_CELLS = "\t";

  private CrowdClient() {}

  /** Takes a topic, the number of people and that of records, and settings on standard input. */
  public static void main(String[] args) throws IOException {
    Properties given = new Properties();
    given.load(System.in);
    Map<String, Object> settings = Utils.propsToMap(given);
    Pass pass = new Pass(args[0], 0);
    int people = Integer.parseInt(args[1]);
    int records = Integer.parseInt(args[2]);
    // Both stay open to the end, as in a service that reads and writes. They share one cache.
    try (CheckedProducer writer = Pass.writer(settings);
        KafkaConsumer<byte[], byte[]> reader = Pass.reader(settings)) {
      row("at the start", "");
      row("produce", rate(pass.write(writer, new Random(1).ints(records, 0, people))));
      row("consume", rate(pass.read(reader)));
    }
  }

  private static String rate(double perSecond) {
    return String.format(Locale.ROOT, "%,.0f", perSecond);
  }

  private static void row(String name, String rate) {
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    long mib = Long.MAX_VALUE;
    // The JVM may pass over a request to collect while another thread is in native code.
    for (int attempt = 0; attempt < 5; attempt++) {
      memory.gc();
      mib = Math.min(mib, memory.getHeapMemoryUsage().getUsed() >> 20);
    }
    System.out.println(String.join(BETWEEN_CELLS, name, rate, Long.toString(mib)));
  }
}
