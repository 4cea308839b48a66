package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.AS_BYTES;
import static io.s4sigma.connect.Plugins.JSON;
import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.Plugins.keyring;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Plugins.tolerable;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.s4sigma.connect.internal.worker.TaskFailure;
import io.s4sigma.core.keyring.Secret;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import javax.net.ssl.SSLHandshakeException;
import org.apache.avro.AvroRuntimeException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.NetworkException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.errors.RetriableException;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.storage.Converter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which failures a worker gets to tolerate, which are waited out, and which fail the task. */
class ToleranceTest {
  private static final String CARD = "s4.fields=card";
  private static final String FAILING = "s4.converter=" + Failing.class.getName();
  private static final String WAITS = "errors.retry.timeout=-1";
  private static final String ALL = "errors.tolerance=all";
  private static final Map<String, String> ORDER = Map.of("card", SECRET);

  /** Throws {@link #FAILURE} for as long as there is one. */
  public static final class Failing implements Converter {
    static final AtomicInteger calls = new AtomicInteger();
    static final AtomicReference<RuntimeException> FAILURE = new AtomicReference<>();

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {}

    @Override
    public byte[] fromConnectData(String topic, Schema schema, Object value) {
      return (byte[]) toConnectData(topic, new byte[] {1}).value();
    }

    @Override
    public SchemaAndValue toConnectData(String topic, byte[] value) {
      RuntimeException now = FAILURE.get();
      calls.incrementAndGet();
      if (now != null) {
        throw now;
      }
      return new SchemaAndValue(null, value);
    }

    static void awaitRetries() {
      int before = calls.get();
      await().atMost(Duration.ofMinutes(1)).until(() -> calls.get() >= before + 2);
    }
  }

  /** Like that of a registry's client, at an answer of 500. */
  static final class RestClientException extends Exception {
    private static final long serialVersionUID = 1L;
  }

  private static byte[] sealed(String... lines) {
    return converter(lines).fromConnectData(TOPIC, null, SECRET);
  }

  private static SourceRecord polled(Object value) {
    return new SourceRecord(null, null, TOPIC, null, value);
  }

  private static S4Encrypt<SourceRecord> source(String... lines) {
    S4Encrypt<SourceRecord> encrypt = new S4Encrypt<>();
    encrypt.configure(Task.settings(lines));
    return encrypt;
  }

  private static S4Converter sink(String... lines) {
    S4Converter converter = new S4Converter();
    converter.configure(Task.settings(lines), false);
    return converter;
  }

  /** As Confluent's converters pass on whatever went wrong. */
  private static RuntimeException wrapped(Exception cause) {
    return new DataException(SECRET, new SerializationException(SECRET, cause));
  }

  @Test
  void aRecordThatIsChangedCutPlainOrOfAnotherKindMayBeTolerated() {
    byte[] changed = sealed();
    changed[changed.length - 20] ^= 1;
    for (byte[] bad : new byte[][] {changed, Arrays.copyOf(changed, 9), SECRET.getBytes(UTF_8)}) {
      tolerable(() -> decrypt().apply(record(null, bad)));
      tolerable(() -> converter().toConnectData(TOPIC, bad));
    }
    assertThat(tolerable(() -> converter(JSON).toConnectData(TOPIC, sealed()))).contains("Json");
    assertThat(tolerable(() -> decrypt(CARD).apply(record(null, ORDER)))).contains("not-encrypted");
    assertThat(tolerable(() -> decrypt(CARD).apply(record(null, Map.of())))).contains("no field");
  }

  @Test
  void aRenamedCopyNeedsItsAliasAndIsNeverJustDropped() {
    S4Converter workersOwn = new S4Converter();
    workersOwn.configure(Plugins.settings(), false);
    for (S4Converter sink : List.of(sink(ALL), workersOwn)) {
      assertThat(fatal(() -> sink.toConnectData("dead", sealed())))
          .contains("s4.topic.aliases", "errors.deadletterqueue.topic.name");
      fatal(() -> sink.toConnectData(TOPIC, SECRET.getBytes(UTF_8)));
      tolerable(() -> sink.toConnectData(TOPIC, Arrays.copyOf(sealed(), 9)));
    }
    for (S4Converter sink : List.of(sink(), sink(ALL, Plugins.DEAD_LETTERS))) {
      assertThat(tolerable(() -> sink.toConnectData("dead", sealed())))
          .contains("s4.topic.aliases");
    }
    assertThat(sink(ALL, "s4.topic.aliases=dead=orders").toConnectData("dead", sealed()).value())
        .isEqualTo(SECRET.getBytes(UTF_8));
  }

  @Test
  void whatKeysSettingsOrAnUpgradeCouldMendFailsASink() {
    String other = "s4.key=" + Secret.random().reveal();
    byte[] later = sealed();
    later[3] = 99;
    Map<String, byte[]> values =
        Map.of(
            "unknown-key",
            sealed(other),
            "unsupported-version",
            later,
            "not bound",
            sealed("s4.bind=none"));
    values.forEach(
        (why, value) -> {
          assertThat(fatal(() -> decrypt("s4.bind=topic").apply(record(null, value))))
              .contains(why);
          assertThat(fatal(() -> converter("s4.bind=topic").toConnectData(TOPIC, value)))
              .contains(why);
        });
    var field = encrypt(CARD, other).apply(record(null, ORDER));
    assertThat(fatal(() -> decrypt(CARD).apply(field))).contains("'card'", "unknown-key");
    assertThat(fatal(() -> decrypt().apply(field))).contains("name them in s4.fields");
  }

  @Test
  void noRecordThatCannotBeEncryptedMayBeTolerated() {
    String readOnly = "s4.keyring=" + keyring(KEY).replace("write", "read");
    assertThat(fatal(() -> source(ALL, readOnly).apply(polled(SECRET)))).contains("no-writing-key");
    assertThat(fatal(() -> source(ALL, readOnly, CARD).apply(polled(ORDER)))).contains("writing");
    assertThat(fatal(() -> converter(readOnly).fromConnectData(TOPIC, null, ""))).contains("writi");
    assertThat(fatal(() -> source(ALL, "s4.fields=crad").apply(polled(ORDER))))
        .contains("no field 'crad'")
        .doesNotContain(SECRET, "s4.tolerated.records");
    assertThat(fatal(() -> converter(JSON).fromConnectData(TOPIC, Schema.INT8_SCHEMA, SECRET)))
        .contains("wrapped-serde");
  }

  @Test
  void aSourceThatDecryptsMayDropOnlyWhatIsSurelyBad() {
    S4Decrypt<SourceRecord> decrypt = new S4Decrypt<>();
    decrypt.configure(Task.settings(ALL, AS_BYTES));
    assertThat(fatal(() -> decrypt.apply(polled(new byte[9])))).contains("not-encrypted");
    assertThat(tolerable(() -> decrypt.apply(polled(Arrays.copyOf(sealed(), 9)))))
        .contains("malformed");
    byte[] mirrored = converter("s4.bind=topic").fromConnectData("elsewhere", null, SECRET);
    assertThat(fatal(() -> decrypt.apply(polled(mirrored)))).contains("s4.topic.aliases");
  }

  @Test
  void anErrorIsThrownOnlyWhereAnExceptionWouldDoMoreThanFailTheTask() {
    byte[] unknown = sealed("s4.key=" + Secret.random().reveal());
    assertThatThrownBy(() -> sink().toConnectData(TOPIC, unknown))
        .isExactlyInstanceOf(ConnectException.class);
    fatal(() -> sink(ALL).toConnectData(TOPIC, unknown));
    fatal(() -> sink("errors.deadletterqueue.topic.name=dead").toConnectData(TOPIC, unknown));
  }

  @Test
  void theNameInTheErrorLetsThatRecordAndNoOtherBeTolerated() {
    String other = "s4.key=" + Secret.random().reveal();
    byte[] forged = sealed(other);
    assertThat(fatal(() -> decrypt().apply(record(null, forged)))).contains("add orders:0:7 to");
    tolerable(() -> decrypt("s4.tolerated.records=a:0:1, orders:0:7").apply(record(null, forged)));
    fatal(() -> decrypt("s4.tolerated.records=orders:0:8").apply(record(null, forged)));

    String error = fatal(() -> converter().toConnectData(TOPIC, forged));
    S4Converter passing =
        converter("s4.tolerated.records=" + error.replaceFirst("(?s).*? add (\\S+) to .*", "$1"));
    tolerable(() -> passing.toConnectData(TOPIC, forged));
    fatal(() -> passing.toConnectData(TOPIC, sealed(other)));
  }

  static Stream<RuntimeException> outages() {
    return Stream.of(
        new RetriableException(SECRET),
        new NetworkException(SECRET),
        wrapped(new java.net.ConnectException()),
        wrapped(new SocketTimeoutException()),
        wrapped(new UnknownHostException()));
  }

  @ParameterizedTest
  @MethodSource("outages")
  void aConvertersOutageIsWaitedOut(RuntimeException outage) throws Exception {
    Failing.FAILURE.set(outage);
    try (Task task = new Task()) {
      Future<SchemaAndValue> read =
          task.run(() -> sink(FAILING, ALL, WAITS).toConnectData(TOPIC, sealed()));
      Failing.awaitRetries();
      Failing.FAILURE.set(null);
      assertThat(read.get(1, MINUTES).value()).isEqualTo(SECRET.getBytes(UTF_8));
    }
  }

  @Test
  void aConvertersFailureMayBeToleratedOnlyIfEveryCauseIsAboutTheData() {
    S4Converter sink = sink(FAILING, ALL, Plugins.DEAD_LETTERS);
    for (Exception cause : new Exception[] {new EOFException(), new AvroRuntimeException("")}) {
      Failing.FAILURE.set(wrapped(cause));
      assertThat(tolerable(() -> sink.toConnectData(TOPIC, sealed()))).doesNotContain(SECRET);
    }
    for (Exception cause :
        new Exception[] {
          new RestClientException(),
          new IOException(),
          new SSLHandshakeException(""),
          new ConfigException("401")
        }) {
      Failing.FAILURE.set(wrapped(cause));
      assertThat(fatal(() -> sink.toConnectData(TOPIC, sealed()))).doesNotContain(SECRET);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 150})
  void theTaskFailsWhenItsRetriesRunOut(int timeout) throws Exception {
    Failing.FAILURE.set(new RetriableException(SECRET));
    S4Encrypt<SourceRecord> source = source(FAILING, ALL, "errors.retry.timeout=" + timeout);
    try (Task task = new Task()) {
      assertThat(task.run(() -> fatal(() -> source.apply(polled(SECRET)))).get(1, MINUTES))
          .contains("errors.retry.timeout=-1")
          .doesNotContain(SECRET);
    }
  }

  @Test
  void aWaitEndsWithItsOwnTaskEvenIfAnotherTakesItsName() throws Exception {
    Failing.FAILURE.set(new RetriableException(""));
    try (Task task = new Task();
        Task neighbour = new Task()) {
      Future<?> waiting = task.run(() -> source(FAILING, ALL, WAITS).apply(polled(SECRET)));
      Failing.awaitRetries();
      neighbour.restart();
      Failing.awaitRetries();
      task.restart();
      assertThatThrownBy(() -> waiting.get(1, MINUTES))
          .hasCauseInstanceOf(TaskFailure.class)
          .hasMessageContaining("stopped while it waited");
    }
  }

  @Test
  void aTaskThatCouldNotBeStoppedDoesNotWait() {
    Failing.FAILURE.set(new RetriableException(""));
    assertThat(fatal(() -> source(FAILING, ALL, WAITS).apply(polled(SECRET))))
        .contains("JmxReporter");
  }
}
