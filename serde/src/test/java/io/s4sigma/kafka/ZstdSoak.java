package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Clients.reading;
import static io.s4sigma.kafka.Orders.order;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.KeyEntry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Rotates to a new dictionary again and again, while short-lived threads seal and open. Each
 * rotation makes contexts of about 1 MiB, so keeping them would show plainly in the process's size.
 */
final class ZstdSoak {
  private static final int ROTATIONS = 450;
  private static final int WARM_UP_ROTATIONS = 200;
  private static final int THREADS = 4;
  private static final int MOST_GROWTH_MIB = 64;

  private ZstdSoak() {}

  public static void main(String[] folder) throws Exception {
    byte[] dictionary = Arrays.copyOf(Orders.dictionary(), 64 << 10);
    KeyEntry key = Orders.key(dictionary);
    Path file = Files.writeString(Path.of(folder[0], "keyring"), keyring(key));
    Clients clients = new Clients();
    Object[] settings = {"s4.keyring.path", file.toString(), "s4.keyring.reload.ms", 10};
    var writer = clients.serializer(settings);
    var reader = clients.deserializer(settings);

    long warm = 0;
    for (int rotation = 0; rotation < ROTATIONS; rotation++) {
      warm = rotation == WARM_UP_ROTATIONS ? residentMib() : warm;
      ByteBuffer.wrap(dictionary).putInt(4, rotation + 1);
      KeyEntry next = Orders.key(dictionary);
      long id = next.key().id();
      List<CompletableFuture<Void>> threads =
          Stream.generate(
                  () ->
                      CompletableFuture.runAsync(
                          () -> roundTripUntil(id, writer, reader),
                          task -> new Thread(task).start()))
              .limit(THREADS)
              .toList();
      Path draft = Files.writeString(Path.of(folder[0], "draft"), keyring(reading(key), next));
      Files.move(draft, file, ATOMIC_MOVE);
      threads.forEach(CompletableFuture::join);
      key = next;
    }

    long end = residentMib();
    System.out.println("Resident MiB: " + warm + " once warm, " + end + " at the end.");
    assertThat(end - warm).isLessThan(MOST_GROWTH_MIB);
  }

  private static void roundTripUntil(
      long keyId, S4Serializer<String> writer, S4Deserializer<String> reader) {
    Header header;
    int number = 0;
    do {
      byte[] record = writer.serialize("t", order(++number));
      header = Header.parse(record);
      assertThat(header.has(Layout.COMPRESSED)).isTrue();
      assertThat(reader.deserialize("t", record)).isEqualTo(order(number));
      LockSupport.parkNanos(200_000); // Leaves a core for the reload.
    } while (header.keyId() != keyId);
  }

  private static long residentMib() throws IOException {
    String status = Files.readString(Path.of("/proc/self/status"));
    return Long.parseLong(status.replaceAll("(?s).*VmRSS:\\s*(\\d+).*", "$1")) / 1024;
  }
}
