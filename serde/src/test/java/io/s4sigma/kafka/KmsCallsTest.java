package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.testkms.MemoryKms.State;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.HexFormat;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class KmsCallsTest extends KmsCase {
  private void awaitReloads() throws Exception {
    for (int i = 0; i < 3; i++) {
      Object before = metric("last-reload-ms");
      soon().until(() -> !metric("last-reload-ms").equals(before));
    }
  }

  @Test
  void clientsWithTheSameKeysAndCredentialsShareOneCall() throws Exception {
    var writer = clients.serializer(with());
    var fromText =
        clients.deserializer("s4.keyring", Files.readString(file), "s4.kms.keys", main.uri);
    var slower = clients.deserializer(with("s4.kms.recheck.ms", 900_000));
    for (int i = 0; i < 100; i++) {
      assertThat(fromText.deserialize("t", writer.serialize("t", "v"))).isEqualTo("v");
      assertThat(slower.deserialize("t", writer.serialize("t", "v"))).isEqualTo("v");
    }
    awaitReloads();

    assertThat(main.unwraps).hasValue(1);
    assertThat(main.settingsSeen).hasSize(1);
  }

  @Test
  void otherCredentialsMustAskForThemselves() {
    var allowed = clients.serializer(with("s4.kms.memory.token", "one"));
    main.state = State.REFUSING;
    var denied = clients.serializer(with("s4.kms.memory.token", "two"));

    assertRefused(() -> denied.serialize("t", "v"));
    assertThat(allowed.serialize("t", "v")).isNotEmpty();
  }

  @Test
  void theShortestIntervalOfThoseWhoShareCounts() {
    var slow = clients.serializer(with());
    clients.deserializer(with(OFTEN));
    main.state = State.REFUSING;
    awaitRounds(main);

    assertRefused(() -> slow.serialize("t", "v"));
  }

  @Test
  void aNewFileCostsOneCallAndANewLayoutNone() throws Exception {
    var writer = clients.serializer(with());
    KeyEntry next = Clients.writer();
    String text = locked(Clients.reading(key), next);
    save(text);
    assertSealsSoon(writer, next);
    save("# checked out on Windows\r\n" + text.replace("\n", "\r\n"));
    awaitReloads();

    assertThat(main.unwraps).hasValue(2);
  }

  @Test
  void madeUpKeyIdsCauseNoCall() {
    var reader = clients.deserializer(with());
    main.state = State.DOWN;
    for (int i = 0; i < 10; i++) {
      byte[] record = clients.record(Clients.writer(), "v");
      Clients.failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("t", record));
    }
    assertThat(main.unwraps).hasValue(1);
  }

  @Test
  void aNewKeyThatCannotBeLoadedYetIsRetriable() throws Exception {
    var reader = clients.deserializer(with(OFTEN));
    KeyEntry next = Clients.writer();
    byte[] record = clients.record(next, "v");
    main.state = State.DOWN;
    save(locked(Clients.reading(key), next));

    Clients.failsAs(Reason.KEYS_UNAVAILABLE, () -> reader.deserialize("t", record));
    assertThat(reader.deserialize("t", clients.record(key, "old"))).isEqualTo("old");
    main.state = State.UP;
    soon().ignoreExceptions().until(() -> reader.deserialize("t", record).equals("v"));
  }

  @Test
  @Timeout(value = 25, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void noRecordWaitsForAKmsThatHangs() throws Exception {
    var writer = clients.serializer(with(OFTEN));
    var reader = clients.deserializer(with(OFTEN));
    main.state = State.HANGING;
    soon().until(() -> main.hasHung);
    save(locked(Clients.writer()));

    for (int i = 0; i < 1000; i++) {
      assertThat(reader.deserialize("t", writer.serialize("t", "v"))).isEqualTo("v");
    }
  }

  @Test
  void reusingAClosedInstanceCostsNoCall() throws Exception {
    var writer = clients.serializer(with());
    for (int i = 0; i < 5; i++) {
      writer.close();
      assertThat(writer.serialize("t", "v")).isNotEmpty();
    }
    assertThat(main.unwraps).hasValue(1);
    assertThat((Long) metric("kms-last-allowed-ms")).isPositive();
  }

  @Test
  void theAdapterEndsWithTheLastClient() {
    var writer = clients.serializer(with());
    var reader = clients.deserializer(with(OFTEN));
    writer.close();
    assertThat(main.openAdapters).hasValue(1);
    reader.close();

    assertThat(main.openAdapters).hasValue(0);
  }

  @Test
  void noSecretReachesALogOrAnError() {
    String token = "hvs.not-for-the-log";
    Object[] settings =
        with("s4.kms.recheck.ms", 100, "s4.kms.memory.token", token, "s4.wrapped.errors", "show");
    main.state = State.CARELESS;
    var writer = clients.serializer(settings);
    var failure = Clients.failsAs(Reason.KEYS_UNAVAILABLE, () -> writer.serialize("t", "v"));
    main.state = State.UP;
    assertSealsSoon(writer, key);
    main.state = State.CARELESS;
    awaitRounds(main);

    byte[] dataKey = main.dataKeys.get(0);
    assertThat(logs.text() + Throwables.getStackTrace(failure))
        .contains("IllegalArgumentException")
        .doesNotContain(token, key.secret().reveal())
        .doesNotContain(
            Base64.getEncoder().encodeToString(dataKey), HexFormat.of().formatHex(dataKey));
  }

  @Test
  void aLockedFileMayBeReadByAll() throws Exception {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
    clients.serializer(with());

    assertThat(logs.text()).contains("Loaded 1 keys").doesNotContain("WARN");
  }
}
