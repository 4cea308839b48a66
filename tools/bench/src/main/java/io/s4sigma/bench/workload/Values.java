package io.s4sigma.bench.workload;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Values of an exact size, the same in every run. */
public final class Values {
  private Values() {}

  /** Values that do not compress. */
  public static List<byte[]> random(int bytes, int count) {
    Random random = new Random(1);
    List<byte[]> values = Stream.generate(() -> new byte[bytes]).limit(count).toList();
    values.forEach(random::nextBytes);
    return values;
  }

  /** Values that compress as JSON does: orders, run together and cut to size. */
  public static List<byte[]> json(int bytes, int count) {
    Orders orders = new Orders();
    return Stream.generate(() -> fill(bytes, orders)).limit(count).toList();
  }

  private static byte[] fill(int bytes, Orders orders) {
    ByteBuffer value = ByteBuffer.allocate(bytes);
    while (value.hasRemaining()) {
      byte[] order = orders.json();
      value.put(order, 0, Math.min(order.length, value.remaining()));
    }
    return value.array();
  }

  public static String size(int bytes) {
    if (bytes % (1 << 20) == 0) {
      return (bytes >> 20) + " MiB";
    }
    return bytes % 1024 == 0 ? (bytes >> 10) + " KiB" : bytes + " B";
  }
}
