package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.keyId;
import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Clients.reading;
import static io.s4sigma.kafka.Clients.writer;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.KeyringText;
import io.s4sigma.core.support.Daemons;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyringFileTest {
  @RegisterExtension final Clients clients = new Clients();
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path folder;

  private final KeyEntry old = writer();
  private final KeyEntry next = writer();
  private Path file;

  @BeforeEach
  void writeTheKeyring() throws IOException {
    file = Files.writeString(folder.resolve("k"), keyring(old));
  }

  private Object[] reloadingEvery(int ms) {
    return new Object[] {"s4.keyring.path", file.toString(), "s4.keyring.reload.ms", ms};
  }

  @Test
  void aRotationIsPickedUpAndOldRecordsStillOpen() throws Exception {
    var serializer = clients.serializer(reloadingEvery(20));
    var reader = clients.deserializer(reloadingEvery(20));
    byte[] before = serializer.serialize("t", "before");

    Files.writeString(file, keyring(reading(old), next));

    await().until(() -> keyId(serializer.serialize("t", "v")) == next.key().id());
    assertThat(reader.deserialize("t", before)).isEqualTo("before");
    assertThat(reader.deserialize("t", serializer.serialize("t", "after"))).isEqualTo("after");
    assertThat(Jmx.metric(folder.getFileName(), "key-ids")).isEqualTo(old.key() + "," + next.key());
    assertThat(Jmx.metric(folder.getFileName(), "writing-key-id")).isEqualTo(next.key().toString());
  }

  @Test
  void aRemovedKeyStopsWritingAndReading() throws IOException {
    var serializer = clients.serializer(reloadingEvery(20));
    var reader = clients.deserializer(reloadingEvery(20));
    byte[] record = serializer.serialize("t", "v");
    reader.deserialize("t", record);

    Files.writeString(file, keyring());

    await().untilAsserted(() -> failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("t", record)));
    failsAs(Reason.NO_WRITING_KEY, () -> serializer.serialize("t", "v"));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aSwapOfSymlinksIsSeenThoughSizeAndTimeAreTheSame() throws IOException {
    Path one =
        Files.writeString(Files.createDirectory(folder.resolve("1")).resolve("k"), keyring(old));
    Path two =
        Files.writeString(Files.createDirectory(folder.resolve("2")).resolve("k"), keyring(next));
    Files.setLastModifiedTime(two, Files.getLastModifiedTime(one));
    Path data = Files.createSymbolicLink(folder.resolve("..data"), one.getParent());
    file = Files.createSymbolicLink(folder.resolve("mounted"), data.resolve("k"));
    var serializer = clients.serializer(reloadingEvery(20));
    assertThat(keyId(serializer.serialize("t", "v"))).isEqualTo(old.key().id());

    Files.move(
        Files.createSymbolicLink(folder.resolve("..tmp"), two.getParent()), data, ATOMIC_MOVE);

    await().until(() -> keyId(serializer.serialize("t", "v")) == next.key().id());
  }

  @Test
  void anUnknownKeyIsLookedForAtOnce() throws IOException {
    var reader = clients.deserializer(reloadingEvery(3_600_000));
    byte[] record = clients.record(next, "v");
    failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("t", record));

    Files.writeString(file, keyring(old, reading(next)));

    assertThat(reader.deserialize("t", record)).isEqualTo("v");
  }

  @Test
  void aClientThatStartsLaterSeesTheFileAsItIsThen() throws IOException {
    clients.serializer(reloadingEvery(3_600_000));
    Files.writeString(file, keyring(next));

    assertThat(keyId(clients.serializer(reloadingEvery(3_600_000)).serialize("t", "v")))
        .isEqualTo(next.key().id());
  }

  @Test
  void aHalfWrittenOrMissingFileLeavesTheLastGoodKeyring() throws Exception {
    var serializer = clients.serializer(reloadingEvery(20));

    Files.writeString(file, keyring(next).replace("\nend\n", "\n"));
    await().until(() -> logs.text().contains("may be cut short"));
    Files.delete(file);
    await().until(() -> logs.text().contains("no such file"));

    assertThat(keyId(serializer.serialize("t", "v"))).isEqualTo(old.key().id());
    assertThat((long) Jmx.metric(folder.getFileName(), "reload-failures-total")).isGreaterThan(1);
    assertThat(logs.text())
        .contains("WARN Cannot load the keyring file " + file, "last good keyring stays")
        .containsOnlyOnce("may be cut short")
        .doesNotContain(old.secret().reveal(), next.secret().reveal());
  }

  @ParameterizedTest
  @ValueSource(strings = {"may be cut short", "It is empty", "no such file", "It is a folder"})
  void aKeyThatIsMissingWhileTheFileIsBrokenIsUnavailable(String cause) throws IOException {
    KeyEntry other = writer("other");
    Files.writeString(file, keyring(other));
    var serializer = clients.serializer(reloadingEvery(20));
    var reader = clients.deserializer(reloadingEvery(20));
    byte[] record = clients.record(next, "v");
    String whole = keyring(other, next);

    Files.delete(file);
    switch (cause) {
      case "may be cut short" -> Files.writeString(file, whole.substring(0, whole.length() - 4));
      case "It is empty" -> Files.createFile(file);
      case "It is a folder" -> Files.createDirectory(file);
      default -> {}
    }

    for (var failure :
        List.of(
            failsAs(Reason.KEYS_UNAVAILABLE, () -> reader.deserialize("t", record)),
            failsAs(Reason.KEYS_UNAVAILABLE, () -> serializer.serialize("t", "v")))) {
      assertThat(failure).hasMessageContainingAll(file.toString(), cause);
    }
    assertThat(reader.deserialize("other", serializer.serialize("other", "v"))).isEqualTo("v");

    Files.deleteIfExists(file);
    Files.writeString(file, whole);
    await().ignoreExceptions().until(() -> reader.deserialize("t", record).equals("v"));
    assertThat(keyId(serializer.serialize("t", "v"))).isEqualTo(next.key().id());
    byte[] foreign = clients.record(old, "v");
    await()
        .untilAsserted(() -> failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("t", foreign)));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aPipeThatHasGivenItsKeyringIsNotBroken() throws Exception {
    file = folder.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", file.toString()).start().waitFor()).isZero();
    feed(keyring(old));
    var reader = clients.deserializer(reloadingEvery(3_600_000));
    feed("");

    failsAs(Reason.UNKNOWN_KEY, () -> reader.deserialize("t", clients.record(next, "v")));
    assertThat(reader.deserialize("t", clients.record(old, "v"))).isEqualTo("v");
  }

  private void feed(String text) {
    Daemons.start("feed", new FutureTask<>(() -> Files.writeString(file, text)));
  }

  @Test
  void aBrokenOrHugeFileStopsTheStart() throws IOException {
    Files.writeString(file, "s4-keyring 1\n\nkey oops\nend");
    assertThatThrownBy(() -> clients.serializer(reloadingEvery(20)))
        .hasMessageContainingAll(file.toString(), "Line 3");

    Files.write(file, new byte[KeyringText.MAX_BYTES + 1]);
    assertThatThrownBy(() -> clients.serializer(reloadingEvery(20)))
        .hasMessageContaining("larger than 16 MiB");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void warnsWhenOthersCanReadTheFile() throws IOException {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    clients.serializer(reloadingEvery(20));
    assertThat(logs.text()).doesNotContain("chmod 600");

    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
    await().until(() -> logs.text().contains("WARN Other users can read"));
  }
}
