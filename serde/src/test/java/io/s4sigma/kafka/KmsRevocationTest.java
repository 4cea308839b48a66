package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.testkms.MemoryKms;
import io.s4sigma.kafka.testkms.MemoryKms.State;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KmsRevocationTest extends KmsCase {
  /** Gives its settings' text, and then hangs if told to. */
  public static final class Provider implements S4KeyProvider {
    private Map<String, ?> settings;
    private boolean answered;

    @Override
    public void configure(Map<String, ?> settings) {
      this.settings = settings;
    }

    @Override
    public String keyring() throws Exception {
      if (answered && settings.containsKey("hang")) {
        return new CompletableFuture<String>().get();
      }
      answered = true;
      return (String) settings.get("text");
    }
  }

  private Object[] from(String source) {
    Object[] pairs =
        switch (source) {
          case "path" -> new Object[] {"s4.keyring.path", "" + file};
          case "text" -> new Object[] {"s4.keyring", locked(key).replace('\n', ';')};
          default ->
              new Object[] {"s4.key.provider", Provider.class, "s4.key.provider.text", locked(key)};
        };
    var settings = clients.settings(pairs);
    settings.put("s4.kms.keys", main.uri);
    settings.put("s4.kms.recheck.ms", 100);
    settings.put("s4.keyring.reload.ms", 3_600_000);
    return settings.entrySet().stream().flatMap(e -> Stream.of(e.getKey(), e.getValue())).toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"path", "text", "provider"})
  void aRefusalStopsSealingAndOpeningUntilAccessReturns(String source) {
    Object[] settings = from(source);
    var writer = clients.serializer(settings);
    var reader = clients.deserializer(settings);
    byte[] record = writer.serialize("t", "v");
    assertThat(reader.deserialize("t", record)).isEqualTo("v");

    main.state = State.REFUSING;
    awaitRounds(main);
    assertRefused(() -> writer.serialize("t", "v"));
    assertRefused(() -> reader.deserialize("t", record));

    main.state = State.UP;
    awaitRounds(main);
    assertThat(reader.deserialize("t", record)).isEqualTo("v");
    assertThat(reader.deserialize("t", writer.serialize("t", "w"))).isEqualTo("w");
    assertThat(backup.settingsSeen).as("a key that only the file names").isEmpty();
  }

  @Test
  void aRefusalIsLoggedOnceAndShownInTheMetrics() throws Exception {
    clients.serializer(with(OFTEN));
    assertThat(metric("kms-refused")).isEqualTo(0L);
    assertThat((Long) metric("kms-last-allowed-ms")).isPositive();

    main.state = State.REFUSING;
    awaitRounds(main);
    assertThat(metric("kms-refused")).isEqualTo(1L);
    main.state = State.UP;
    awaitRounds(main);

    assertThat(metric("kms-refused")).isEqualTo(0L);
    assertThat(logs.text()).containsOnlyOnce("ERROR The KMS key " + main + " refused");
    assertThat(logs.text()).doesNotContain("WARN").contains("INFO The KMS opens");
  }

  @Test
  void anOutageKeepsTheKeysInUseWithAWarningAndAMetric() throws Exception {
    var writer = clients.serializer(with(OFTEN));
    main.state = State.DOWN;
    awaitRounds(main);

    assertThat(Clients.keyId(writer.serialize("t", "v"))).isEqualTo(key.key().id());
    assertThat(logs.text()).containsOnlyOnce("It is down. The last good keys stay in use.");
    assertThat((Long) metric("kms-failures-total")).isPositive();
    assertThat(metric("kms-refused")).isEqualTo(0L);
  }

  @Test
  void anOutageDoesNotLiftARefusal() {
    var writer = clients.serializer(with(OFTEN));
    main.state = State.REFUSING;
    awaitRounds(main);
    main.state = State.DOWN;
    awaitRounds(main);

    assertRefused(() -> writer.serialize("t", "v"));
  }

  @Test
  void itTakesARefusalByEveryKeyThatTheClientMayUse() throws Exception {
    var writer =
        clients.serializer(with("s4.kms.recheck.ms", 100, "s4.kms.keys", main + ", " + backup));
    main.state = State.REFUSING;
    for (State state : new State[] {State.UP, State.DOWN}) {
      backup.state = state;
      awaitRounds(backup);
      assertThat(writer.serialize("t", "v")).isNotEmpty();
    }
    assertThat(logs.text()).contains("Another KMS key opened the keyring.");

    backup.state = State.REFUSING;
    awaitRounds(backup);
    assertRefused(() -> writer.serialize("t", "v"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"deleted", "cut", "unlocked", "under another key", "refused"})
  void aBadFileNeitherStopsAClientNorSavesItFromARefusal(String fault) throws Exception {
    var writer = clients.serializer(with(OFTEN));
    String other = locked(Clients.writer());
    switch (fault) {
      case "deleted" -> Files.delete(file);
      case "cut" -> save(other.substring(0, 200));
      case "unlocked" -> save(Clients.keyring(Clients.writer()));
      case "refused" -> save(other.replaceFirst("wrapped .*", "wrapped AAAA"));
      default -> save(MemoryKms.lock(Clients.keyring(Clients.writer()), backup));
    }
    soon().until(() -> (Long) metric("reload-failures-total") > 2);
    assertThat(Clients.keyId(writer.serialize("t", "v"))).isEqualTo(key.key().id());

    main.state = State.REFUSING;
    soon().untilAsserted(() -> assertRefused(() -> writer.serialize("t", "v")));
    assertThat(backup.settingsSeen).isEmpty();
  }

  @Test
  void aProviderThatHangsDoesNotPutOffARefusal() {
    var settings = clients.settings(from("provider"));
    settings.put("s4.key.provider.hang", "yes");
    settings.put("s4.keyring.reload.ms", 10);
    var writer = clients.closing(new S4Serializer<String>());
    writer.configure(settings, false);
    main.state = State.REFUSING;
    awaitRounds(main);

    assertRefused(() -> writer.serialize("t", "v"));
  }

  @Test
  void aNewFileUnderAKeyThatAllowsEndsARefusal() throws Exception {
    save(MemoryKms.lock(Clients.keyring(key), main));
    var writer =
        clients.serializer(with("s4.kms.recheck.ms", 100, "s4.kms.keys", main + "," + backup));
    main.state = State.REFUSING;
    soon().untilAsserted(() -> assertRefused(() -> writer.serialize("t", "v")));

    KeyEntry next = Clients.writer();
    save(MemoryKms.lock(Clients.keyring(next), backup));

    assertSealsSoon(writer, next);
  }

  @ParameterizedTest
  @ValueSource(strings = {"DOWN", "REFUSING"})
  void aClientThatStartsWithoutAccessWorksOnceItHasIt(State state) throws Exception {
    main.state = state;
    var writer = clients.serializer(with(OFTEN));
    assertThat(Clients.failsAs(Reason.KEYS_UNAVAILABLE, () -> writer.serialize("t", "v")))
        .hasMessageContaining(main.uri);
    assertThat(metric("kms-refused")).isEqualTo(state == State.REFUSING ? 1L : 0L);

    main.state = State.UP;
    assertSealsSoon(writer, key);
  }

  @Test
  void closingAndReusingAnInstanceDoesNotEscapeARefusal() {
    var writer = clients.serializer(with(OFTEN));
    main.state = State.REFUSING;
    awaitRounds(main);
    writer.close();
    main.state = State.DOWN;

    assertRefused(() -> writer.serialize("t", "v"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReusedInstanceBringsItsLastAnswerToClientsThatStartedMeanwhile(boolean refused) {
    var reused = clients.serializer(with(OFTEN));
    main.state = refused ? State.REFUSING : State.UP;
    awaitRounds(main);
    reused.close();
    main.state = State.DOWN;
    var later = clients.serializer(with(OFTEN));

    for (var writer : List.of(reused, later)) {
      if (refused) {
        assertRefused(() -> writer.serialize("t", "v"));
      } else {
        assertSealsSoon(writer, key);
      }
    }
    assertThat(logs.text()).doesNotContain(". null");
  }

  @Test
  void anInstanceThatWasClosedPastItsIntervalHearsASlowKmsOutFirst() throws Exception {
    var writer = clients.serializer(with(OFTEN));
    writer.close();
    main.state = State.REFUSING;
    main.delayMs = 700;
    Thread.sleep(100);

    assertRefused(() -> writer.serialize("t", "v"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"path", "text", "provider"})
  void anInterruptedThreadDoesNotGetPastAnAnswerThatIsOverdue(String source) throws Exception {
    Object[] settings = from(source);
    var writer = clients.serializer(settings);
    var reader = clients.deserializer(settings);
    byte[] record = writer.serialize("t", "v");
    writer.close();
    reader.close();
    main.state = State.HANGING;
    Thread.sleep(100);

    Thread.currentThread().interrupt();
    try {
      assertThat(Clients.failsAs(Reason.KEYS_UNAVAILABLE, () -> writer.serialize("t", "v")))
          .hasMessageContaining("last answer is too old");
      Clients.failsAs(Reason.KEYS_UNAVAILABLE, () -> reader.deserialize("t", record));
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    // The instance is open again, and no later call waits at its start.
    Clients.failsAs(Reason.KEYS_UNAVAILABLE, () -> writer.serialize("t", "v"));

    main.state = State.UP;
    assertSealsSoon(writer, key);
  }

  @Test
  void aClientDoesNotStartOnASharedAnswerThatIsOlderThanItsOwnInterval() throws Exception {
    clients.serializer(with());
    main.state = State.REFUSING;
    main.delayMs = 300;
    Thread.sleep(100);

    var strict = clients.serializer(with(OFTEN));

    assertRefused(() -> strict.serialize("t", "v"));
  }

  @Test
  void aBackupIsAskedTooSoThatItsFaultShowsBeforeItIsNeeded() throws Exception {
    backup.state = State.REFUSING;
    var writer =
        clients.serializer(with("s4.kms.recheck.ms", 100, "s4.kms.keys", main + "," + backup));
    awaitRounds(backup);

    assertThat(writer.serialize("t", "v")).isNotEmpty();
    assertThat(logs.text()).containsOnlyOnce("WARN The KMS key " + backup + " refused");
    assertThat((Long) metric("kms-failures-total")).isPositive();
  }

  @Test
  void aBackupThatHangsDoesNotHoldUpTheStart() {
    backup.state = State.HANGING;
    var writer = clients.serializer(with("s4.kms.keys", main + "," + backup));

    assertThat(writer.serialize("t", "v")).isNotEmpty();
  }

  @Test
  void anInstanceThatIsReusedIsRecheckedAgain() {
    var writer = clients.serializer(with(OFTEN));
    writer.close();
    main.state = State.DOWN;
    assertThat(writer.serialize("t", "v")).isNotEmpty();

    main.state = State.REFUSING;
    awaitRounds(main);
    assertRefused(() -> writer.serialize("t", "v"));
  }
}
