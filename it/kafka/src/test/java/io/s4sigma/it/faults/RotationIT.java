package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.KeysTool;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Readers and writers each have a keyring file, as they do on different machines. */
class RotationIT {
  @AutoClose final Clients clients = new Clients();
  final TestKeyring readers = clients.keyring;
  final TestKeyring writers = clients.closeLater(new TestKeyring(readers.writing()));

  @ParameterizedTest(name = "interval {0}, {1}")
  @CsvSource({"1, classic", "0, consumer"})
  void keysRotateInTwoStepsUnderLoad(int interval, String protocol) {
    Traffic traffic = new Traffic(clients, TestKafka.newTopic("rotation", 3), interval, protocol);
    traffic.start(8, "s4.keyring.path", writers.path().toString());
    traffic.addMember();
    List<Long> keyIds = new ArrayList<>(List.of(writers.writing().toKey().id()));
    for (int rotation = 0; rotation < 2; rotation++) {
      Secret next = Secret.random();
      long id = next.toKey().id();
      // Adding is safe in any order, since the key only reads.
      change(writers, () -> writers.add(next), traffic);
      change(readers, () -> readers.add(next), traffic);
      assertThat(clients.headers(traffic.topic)).noneMatch(header -> header.keyId() == id);
      change(writers, () -> writers.activate(next), traffic);
      keyIds.add(id);
    }

    assertThat(traffic.finish().stream().map(Header::keyId).distinct())
        .containsExactlyInAnyOrderElementsOf(keyIds);
    assertThat(readers.total("failures-unknown-key")).isZero();
  }

  @Tag("slow")
  @ParameterizedTest(name = "interval {0}, {1}")
  @CsvSource({"1, consumer", "0, classic"})
  void aTopicGoesToFormat2WithADictionaryAndBackUnderLoad(int interval, String protocol) {
    Traffic traffic = new Traffic(clients, TestKafka.newTopic("formats", 3), interval, protocol);
    traffic.start(8, "s4.keyring.path", writers.path().toString());
    Secret first = writers.writing();
    Secret next = Secret.random(Format.V2, true);

    change(readers, () -> readers.add(next), traffic);
    change(writers, () -> writers.add(next), traffic);
    change(writers, () -> writers.activate(next), traffic);
    // It joins in the middle of compressed sessions.
    traffic.addMember();
    change(writers, () -> writers.activate(first), traffic);

    List<Header> headers = traffic.finish();
    assertThat(headers.get(0).format()).isEqualTo(Format.V1);
    assertThat(headers.get(headers.size() - 1).format()).isEqualTo(Format.V1);
    assertThat(headers)
        .filteredOn(header -> header.format() == Format.V2)
        .anyMatch(header -> header.has(Layout.COMPRESSED))
        .anyMatch(header -> !header.has(Layout.COMPRESSED))
        .anyMatch(header -> header.has(Layout.STREAM) == (interval == 0));
    assertThat(readers.total("failures-unknown-key")).isZero();
  }

  /** As the guide has it: the tool changes one file, which goes to readers and then to writers. */
  @ParameterizedTest(name = "from {0}, interval {1}, {2}")
  @CsvSource({"V1, 1, classic", "V2, 0, consumer"})
  void aTopicGoesToFormat3UnderLoad(
      Format from, int interval, String protocol, @TempDir Path folder) {
    Secret first = Secret.random(from);
    Clients own = clients.closeLater(new Clients(new TestKeyring(first)));
    TestKeyring reading = own.keyring;
    TestKeyring writing = own.closeLater(new TestKeyring(first));
    Traffic traffic = new Traffic(own, TestKafka.newTopic("format-3", 3), interval, protocol);
    traffic.start(8, "s4.keyring.path", writing.path().toString());

    Path master = folder.resolve("s4.keyring");
    handOut(writing.path(), master);
    String id = KeysTool.run("add", master, "--format", 3);
    change(reading, () -> handOut(master, reading.path()), traffic);
    KeysTool.run("activate", master, id);
    change(writing, () -> handOut(master, writing.path()), traffic);
    // It joins in the middle of the new sessions.
    traffic.addMember();

    List<Header> headers = traffic.finish();
    assertThat(headers.stream().map(Header::format).distinct()).containsExactly(from, Format.V3);
    assertThat(reading.total("failures-unknown-key")).isZero();
  }

  private static void handOut(Path keyring, Path to) {
    try {
      Path next = Files.copy(keyring, to.resolveSibling(to.getFileName() + ".next"));
      Files.move(next, to, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void change(TestKeyring keyring, Runnable change, Traffic traffic) {
    change.run();
    // Twice, since the first load to end may have begun before the change.
    for (int load = 0; load < 2; load++) {
      Object before = keyring.metric("last-reload-ms");
      patiently().until(() -> !keyring.metric("last-reload-ms").equals(before));
    }
    traffic.flow();
  }
}
