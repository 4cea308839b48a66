package io.s4sigma.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.s4sigma.cipher.S4Key;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class MetricsTest {
  @RegisterExtension final Clients clients = new Clients();

  private final S4Key key = clients.key.toKey();

  @Test
  void instancesWithOneKeySourceCountIntoOneBean() throws Exception {
    long start = System.currentTimeMillis();
    var reader = clients.deserializer("s4.plaintext", "accept");
    reader.deserialize("a", clients.serializer().serialize("a", "12345"));
    clients.serializer().serialize("b", "678");
    reader.deserialize("a", "plain".getBytes(UTF_8));
    Clients.failsAs(
        Reason.NOT_ENCRYPTED, () -> clients.deserializer().deserialize("a", new byte[1]));

    assertThat(Jmx.beans(key)).hasSize(1);
    Map<String, Object> expected =
        Map.of(
            "records-sealed-total",
            2L,
            "bytes-sealed-total",
            8L,
            "records-unordered-total",
            2L,
            "records-opened-total",
            1L,
            "bytes-opened-total",
            5L,
            "plaintext-accepted-total",
            1L,
            "failures-not-encrypted-total",
            1L,
            "writer-sessions",
            2L,
            "reader-sessions",
            1L,
            "writing-key-id",
            key.toString());
    for (var metric : expected.entrySet()) {
      assertThat(Jmx.metric(key, metric.getKey())).as(metric.getKey()).isEqualTo(metric.getValue());
    }
    assertThat((long) Jmx.metric(key, "last-reload-ms")).isGreaterThanOrEqualTo(start);
  }

  @Test
  void sessionsAreBoundedAndEndWithTheirThread() throws Exception {
    var serializer = clients.serializer();
    Thread other = new Thread(() -> serializer.serialize("t", "v"));
    other.start();
    other.join();
    assertThat(Jmx.metric(key, "writer-sessions")).isEqualTo(0L);

    IntStream.range(0, 9000).forEach(i -> serializer.serialize("t" + i, "v"));
    assertThat(Jmx.metric(key, "writer-sessions")).isEqualTo(8192L);
  }

  @Test
  void theBeanGoesWithTheLastClose() throws Exception {
    var serializer = clients.serializer();
    assertThat(Jmx.beans(key)).hasSize(1);

    serializer.close();
    assertThat(Jmx.beans(key)).isEmpty();
  }

  @Test
  void serdesThatAreNeverClosedShareOneKeyringAndAreCollected(@TempDir Path folder)
      throws Exception {
    Path file = Files.writeString(folder.resolve("k"), Clients.keyring(Clients.writer()));
    var kept = clients.serializer("s4.keyring.path", file.toString());
    for (int i = 0; i < 200; i++) {
      useAndDrop(file);
    }
    assertThat(Jmx.beans(folder.getFileName())).hasSize(1);
    assertThat(Jmx.metric(folder.getFileName(), "records-opened-total")).isEqualTo(200L);

    kept.close();
    await()
        .until(
            () -> {
              System.gc();
              return Jmx.beans(folder.getFileName()).isEmpty();
            });
  }

  private void useAndDrop(Path keyring) {
    S4Serde<String> serde = new S4Serde<>();
    serde.configure(clients.settings("s4.keyring.path", keyring.toString()), false);
    serde.deserializer().deserialize("t", serde.serializer().serialize("t", "v"));
  }
}
