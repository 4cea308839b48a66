package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Reading.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.OutageProvider;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4Serde;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;

/** Spring's wrapper makes a null of each exception, so ours throws none for a good record. */
class ErrorHandlingDeserializerTest {
  private static final String JSON = "{\"card\":\"4000\"}";

  @AutoClose final TestKeyring keyring = new TestKeyring();
  @AutoClose Serde<String> serde;

  private final Secret next = Secret.random();
  private final Headers headers = new RecordHeaders();
  private Thread consumer;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRecordWaitsOutAnOutage(boolean byField) throws Exception {
    serde = serde(byField, OutageProvider.settings(keyring));
    AtomicInteger refused = OutageProvider.down(keyring);
    keyring.add(next);

    FutureTask<String> reading = read(underNextKey(byField));
    patiently().until(() -> refused.get() >= 2 || reading.isDone());
    assertThat(reading).isNotDone();
    OutageProvider.up(keyring);

    assertThat(reading.get()).isEqualTo(JSON);
    assertThat(headers).isEmpty();
  }

  @Test
  void aRecordWaitsForAKeyThatIsOnItsWay() throws Exception {
    serde = serde(false, "s4.keyring.path", keyring.path().toString());

    FutureTask<String> reading = read(underNextKey(false));
    patiently().until(() -> keyring.total("failures-unknown-key") > 0);
    keyring.add(next);

    assertThat(reading.get()).isEqualTo(JSON);
  }

  @Test
  void anInterruptEndsTheWaitWithoutANull() {
    serde = serde(false, "s4.keyring.path", keyring.path().toString());

    FutureTask<String> reading = read(underNextKey(false));
    patiently().until(() -> keyring.total("failures-unknown-key") > 0);
    consumer.interrupt();

    assertThatThrownBy(reading::get).hasMessageContaining("It is not skipped");
  }

  @Test
  void aRecordThatNoWaitCanOpenEndsThePollAtOnce() {
    serde = serde(false, "s4.key", next.reveal());
    SessionWriter stream = SessionWriter.ordered(next.toKey(), 0);
    stream.seal(new byte[1]);

    assertThatThrownBy(read(stream.seal(new byte[1]))::get)
        .hasMessageContaining("It is not skipped")
        .hasStackTraceContaining("not-synchronized");
  }

  @Test
  void aForgeryGoesToSpringsHandler() throws Exception {
    serde =
        serde(
            false,
            "s4.keyring.path",
            keyring.path().toString(),
            "s4.forged.keys",
            "" + next.toKey());

    assertThat(read(underNextKey(false)).get()).isNull();
    assertThat(headers).hasSize(1);
    assertThat(read(JSON.getBytes(UTF_8)).get()).isNull();
  }

  private FutureTask<String> read(byte[] value) {
    var spring = new ErrorHandlingDeserializer<>(serde.deserializer());
    FutureTask<String> reading = new FutureTask<>(() -> spring.deserialize("t", headers, value));
    consumer = new Thread(reading);
    consumer.setDaemon(true);
    consumer.start();
    return reading;
  }

  private byte[] underNextKey(boolean byField) {
    try (Serde<String> writer = serde(byField, "s4.key", next.reveal())) {
      return writer.serializer().serialize("t", JSON);
    }
  }

  private static Serde<String> serde(boolean byField, Object... settings) {
    return byField
        ? new S4FieldSerde<>(Serdes.String(), Clients.with(Map.of("s4.fields", "card"), settings))
        : new S4Serde<>(Serdes.String(), Clients.with(Map.of(), settings));
  }
}
