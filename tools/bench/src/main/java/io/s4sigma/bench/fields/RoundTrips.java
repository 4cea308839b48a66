package io.s4sigma.bench.fields;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.fields.S4FieldSerde;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;

/** One contender, which turns arrays of orders into bytes and back with Jackson's data binding. */
final class RoundTrips implements AutoCloseable {
  private static final String TOPIC = "orders";
  private static final ObjectMapper JACKSON = new ObjectMapper();

  record Order(
      int id,
      String name,
      String email,
      String card,
      String country,
      double amount,
      String currency,
      String status,
      int items,
      long at) {}

  private final Serde<Order[]> serde;

  private RoundTrips(Serde<Order[]> serde) {
    this.serde = serde;
  }

  static RoundTrips plain() {
    return new RoundTrips(jackson());
  }

  static RoundTrips encrypted(Format format) {
    var settings = Map.of("s4.key", Secret.random(format).reveal(), "s4.fields", "name,email,card");
    return new RoundTrips(new S4FieldSerde<>(jackson(), settings));
  }

  private static Serde<Order[]> jackson() {
    return Serdes.serdeFrom(
        (topic, orders) -> {
          try {
            return JACKSON.writeValueAsBytes(orders);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        (topic, bytes) -> {
          try {
            return JACKSON.readValue(bytes, Order[].class);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  int storedBytes(int orders) {
    return serde.serializer().serialize(TOPIC, document(orders)).length;
  }

  double nanosPerOrder(int orders, int documents) {
    Order[] document = document(orders);
    Order[] read = {};
    long start = System.nanoTime();
    for (int i = 0; i < documents; i++) {
      read = serde.deserializer().deserialize(TOPIC, serde.serializer().serialize(TOPIC, document));
    }
    long nanos = System.nanoTime() - start;
    if (!Arrays.equals(read, document)) {
      throw new IllegalStateException("The orders did not come back as they were written.");
    }
    return (double) nanos / documents / orders;
  }

  /** An array of one takes 178 bytes. */
  private static Order[] document(int orders) {
    return IntStream.range(1000, 1000 + orders)
        .mapToObj(
            id ->
                new Order(
                    id,
                    "Customer " + id,
                    "c" + id + "@example.com",
                    "4000000000000002",
                    "NL",
                    19.99,
                    "EUR",
                    "NEW",
                    3,
                    1_700_000_000L))
        .toArray(Order[]::new);
  }

  @Override
  public void close() {
    serde.close();
  }
}
