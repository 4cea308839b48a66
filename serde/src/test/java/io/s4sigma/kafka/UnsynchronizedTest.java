package io.s4sigma.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.SessionWriter;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class UnsynchronizedTest {
  @RegisterExtension final Clients clients = new Clients();

  private final SessionWriter writer = SessionWriter.ordered(clients.key.toKey(), 0);
  private final List<byte[]> records =
      IntStream.range(0, 20).mapToObj(i -> writer.seal(("v" + i).getBytes(UTF_8))).toList();

  @Test
  void aLateReaderFailsTwiceWithItsOwnExceptionAndThenReads() {
    var reader = clients.deserializer();
    for (int at : new int[] {5, 5, 5, 6}) {
      assertThatThrownBy(() -> reader.deserialize("t", records.get(at)))
          .isInstanceOf(S4UnsynchronizedException.class)
          .hasMessageContaining("S4LookBack");
    }
    assertThat(reader.deserialize("t", records.get(7))).isEqualTo("v7");
  }

  @Test
  void outsideAPollSkipNeverReturnsNull() {
    Object[] skip = {
      "s4.unsynchronized",
      "skip",
      "interceptor.classes",
      S4ConsumerInterceptor.class.getName(),
      "value.deserializer",
      S4Deserializer.class
    };
    var reader = clients.deserializer(skip);
    var interceptor = new S4ConsumerInterceptor<String, String>();
    interceptor.configure(clients.settings(skip));
    ClusterResource cluster = new ClusterResource("c");
    interceptor.onUpdate(cluster);
    reader.onUpdate(cluster);

    assertThatThrownBy(() -> reader.deserialize("t", new RecordHeaders(), records.get(5)))
        .isInstanceOf(S4UnsynchronizedException.class);
  }

  @Test
  void aMirrorAndItsSourceDoNotDisturbEachOther() {
    var reader = clients.deserializer("s4.topic.aliases", "mirror=t");
    assertThat(reader.deserialize("mirror", records.get(0))).isEqualTo("v0");
    records.forEach(record -> reader.deserialize("t", record));

    assertThat(reader.deserialize("mirror", records.get(1))).isEqualTo("v1");
  }

  @Test
  void configuringAgainWithTheSameSettingsKeepsTheSessions() {
    var reader = clients.deserializer();
    reader.deserialize("t", records.get(0));
    reader.configure(clients.settings("client.id", "next"), false);

    assertThat(reader.deserialize("t", records.get(1))).isEqualTo("v1");
  }
}
