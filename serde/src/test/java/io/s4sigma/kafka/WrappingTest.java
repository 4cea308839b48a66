package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class WrappingTest {
  @RegisterExtension final Clients clients = new Clients();

  private static final class Spy implements Serializer<String>, Deserializer<String> {
    final List<Object> calls = new ArrayList<>();

    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {
      calls.add(configs);
    }

    @Override
    public byte[] serialize(String topic, String data) {
      return data.getBytes(UTF_8);
    }

    @Override
    public byte[] serialize(String topic, Headers headers, String data) {
      headers.add("type", topic.getBytes(UTF_8));
      return serialize(topic, data);
    }

    @Override
    public String deserialize(String topic, byte[] data) {
      return new String(data, UTF_8);
    }

    @Override
    public String deserialize(String topic, Headers headers, byte[] data) {
      return new String(headers.lastHeader("type").value(), UTF_8) + ":" + deserialize(topic, data);
    }

    @Override
    public void close() {
      calls.add("close");
    }
  }

  @Test
  void headersSettingsAndCloseReachTheWrappedSerdeButOurSecretsDoNot() {
    Spy writes = new Spy();
    Spy reads = new Spy();
    Headers headers = new RecordHeaders();

    try (Serde<String> serde = new S4Serde<>(Serdes.serdeFrom(writes, reads))) {
      serde.configure(clients.settings("registry.url", "u", "producer.s4.key", "secret"), false);
      byte[] record = serde.serializer().serialize("t", headers, "v");
      assertThat(serde.deserializer().deserialize("t", headers, record)).isEqualTo("t:v");
    }

    assertThat(headers).hasSize(1);
    assertThat(writes.calls).containsExactly(Map.of("registry.url", "u"), "close");
    assertThat(reads.calls).isEqualTo(writes.calls);
  }

  @Test
  void aHalfThatIsConfiguredAloneConfiguresAndClosesTheWrappedHalf() {
    Map<String, Object> settings =
        clients.settings("serializer.encoding", "UTF-16BE", "deserializer.encoding", "UTF-16BE");
    var serializer = clients.closing(new S4Serde<>(Serdes.String()).serializer());
    var deserializer = clients.closing(new S4Serde<>(Serdes.String()).deserializer());
    serializer.configure(settings, false);
    deserializer.configure(settings, false);
    byte[] record = serializer.serialize("t", "hi");

    assertThat(clients.deserializer().deserialize("t", record)).isEqualTo("\0h\0i");
    assertThat(deserializer.deserialize("t", record)).isEqualTo("hi");

    Spy writes = new Spy();
    Spy reads = new Spy();
    new S4Serde<>(Serdes.serdeFrom(writes, reads)).deserializer().close();
    assertThat(reads.calls).containsExactly("close");
    assertThat(writes.calls).isEmpty();
  }

  /** Refuses work once it is closed. */
  public static final class Counted implements Serializer<String>, Deserializer<String> {
    static final AtomicInteger open = new AtomicInteger();
    private boolean closed;

    public Counted() {
      open.incrementAndGet();
    }

    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {
      if (configs.containsKey("broken")) {
        throw new ConfigException("broken");
      }
    }

    @Override
    public byte[] serialize(String topic, String data) {
      assertThat(closed).isFalse();
      return data.getBytes(UTF_8);
    }

    @Override
    public String deserialize(String topic, byte[] data) {
      assertThat(closed).isFalse();
      return new String(data, UTF_8);
    }

    @Override
    public void close() {
      open.addAndGet(closed ? 0 : -1);
      closed = true;
    }
  }

  @Test
  void everyWrappedInstanceIsClosedButNoneWhileAClientNeedsIt() {
    Map<String, Object> settings = clients.settings();
    Stream.of("serializer", "deserializer", "record.key.serializer", "record.key.deserializer")
        .forEach(name -> settings.put("s4." + name, Counted.class));
    var values = new S4Serializer<String>();
    var reader = new S4Deserializer<String>();
    var keys = new S4KeySerializer<String>();
    var keyReader = new S4KeyDeserializer<String>();
    for (int i = 0; i < 10; i++) {
      settings.put("client.id", "c" + i / 2);
      values.configure(settings, false);
      reader.configure(settings, false);
      keys.configure(settings, true);
      keyReader.configure(settings, true);
    }
    assertThat(Counted.open).as("one of each for each distinct client").hasValue(4 * 5);
    settings.put("broken", true);
    assertThatThrownBy(() -> values.configure(settings, false)).hasMessage("broken");

    for (int i = 0; i < 10; i++) {
      assertThat(reader.deserialize("t", values.serialize("t", "v"))).isEqualTo("v");
      assertThat(keyReader.deserialize("t", keys.serialize("t", "k"))).isEqualTo("k");
      values.close();
      reader.close();
      keys.close();
      keyReader.close();
    }
    assertThat(Counted.open).hasValue(0);
  }

  @Test
  void anInstanceGivenWithSettingsIsNotConfiguredAgain() {
    Spy spy = new Spy();
    var serializer = clients.closing(new S4Serializer<>(spy, clients.settings()));

    assertThat(clients.deserializer().deserialize("t", serializer.serialize("t", "v")))
        .isEqualTo("v");
    assertThat(spy.calls).isEmpty();
  }

  @Test
  void anInstanceThatNobodyConfiguredFailsClosed() {
    assertThat(
            failsAs(
                Reason.MISCONFIGURED,
                () -> new S4Serializer<>(new StringSerializer()).serialize("t", "v")))
        .hasMessageContaining("call configure");
    failsAs(
        Reason.MISCONFIGURED,
        () -> new S4Deserializer<>(new StringDeserializer()).deserialize("t", new byte[1]));
  }

  @Test
  void aClosedSerializerStillWorksForTheNextProducer() {
    var serializer = clients.serializer();
    serializer.close();

    assertThat(clients.deserializer().deserialize("t", serializer.serialize("t", "v")))
        .isEqualTo("v");
  }

  @Test
  void useForKeysIsRefusedWithTheReason() {
    Map<String, Object> settings = clients.settings();
    for (Runnable use :
        List.<Runnable>of(
            () -> new S4Serializer<>().configure(settings, true),
            () -> new S4Deserializer<>().configure(settings, true),
            () ->
                new S4ProducerInterceptor<>()
                    .configure(
                        Map.of(
                            "key.serializer",
                            S4Serializer.class,
                            "value.serializer",
                            S4Serializer.class)),
            () -> new S4Serde<>().configure(settings, true))) {
      assertThatThrownBy(use::run)
          .isInstanceOf(ConfigException.class)
          .hasMessageContaining("partitioning and compaction");
    }
  }

  @Test
  void theKeySerializerIsRefusedForValuesAsItWouldNotEncrypt() {
    assertThatThrownBy(() -> new S4KeySerializer<>().configure(clients.settings(), false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("unencrypted");
  }

  @Test
  void aValueThatIsNotBytesPointsToTheMissingSetting() {
    assertThat(
            failsAs(
                Reason.MISCONFIGURED,
                () -> clients.serializer("s4.serializer", null).serialize("t", "v")))
        .hasMessageContainingAll("java.lang.String", "s4.serializer");
  }

  @Test
  void aWrappedFailureKeepsItsClassAndStackAndShowsItsMessageOnlyOnRequest() {
    Deserializer<Integer> numbers = (topic, data) -> Integer.parseInt(new String(data, UTF_8));
    byte[] record = clients.serializer().serialize("t", "card 4111");
    var redacting = clients.closing(new S4Deserializer<>(numbers, clients.settings()));
    var showing =
        clients.closing(
            new S4Deserializer<>(numbers, clients.settings("s4.wrapped.errors", "show")));

    S4SerializationException hidden =
        failsAs(Reason.WRAPPED_SERDE, () -> redacting.deserialize("t", record));
    assertThat(hidden)
        .hasCauseExactlyInstanceOf(NumberFormatException.class)
        .hasStackTraceContaining("Integer.parseInt");
    assertThat(hidden.getMessage() + hidden.getCause()).doesNotContain("4111");
    assertThat(hidden.retriable()).isFalse();
    assertThat(failsAs(Reason.WRAPPED_SERDE, () -> showing.deserialize("t", record)))
        .hasStackTraceContaining("card 4111");
  }

  @Test
  void aRegistrysTimeoutStaysRetriable() {
    Serializer<String> slow =
        (topic, data) -> {
          throw new TimeoutException(data);
        };
    var serializer = clients.closing(new S4Serializer<>(slow, clients.settings()));

    assertThat(failsAs(Reason.WRAPPED_SERDE, () -> serializer.serialize("t", "v")).retriable())
        .isTrue();
  }
}
