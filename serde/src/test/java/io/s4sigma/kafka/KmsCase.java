package io.s4sigma.kafka;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.testkms.MemoryKms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A keyring file that is locked under two KMS keys. */
abstract class KmsCase {
  static final Object[] OFTEN = {"s4.kms.recheck.ms", 100};

  @RegisterExtension final Clients clients = new Clients();
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path folder;

  final MemoryKms.Key main = MemoryKms.newKey();
  final MemoryKms.Key backup = MemoryKms.newKey();
  final KeyEntry key = Clients.writer();
  Path file;

  @BeforeEach
  void lock() throws IOException {
    file = folder.resolve("ring");
    save(locked(key));
  }

  String locked(KeyEntry... keys) {
    return MemoryKms.lock(Clients.keyring(keys), main, backup);
  }

  void save(String text) throws IOException {
    Files.move(Files.writeString(folder.resolve("next"), text), file, ATOMIC_MOVE);
  }

  /** The file and the main key, unless the pairs say otherwise. */
  Object[] with(Object... pairs) {
    Object[] usual = {
      "s4.keyring.path", "" + file, "s4.kms.keys", main.uri, "s4.keyring.reload.ms", 10
    };
    return Stream.concat(Stream.of(usual), Stream.of(pairs)).toArray();
  }

  Object metric(String name) throws Exception {
    return Jmx.metric(folder.getFileName(), name);
  }

  static ConditionFactory soon() {
    return await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofSeconds(30));
  }

  /** Lets a few more rounds pass. */
  static void awaitRounds(MemoryKms.Key of) {
    int before = of.unwraps.get();
    soon().until(() -> of.unwraps.get() >= before + 3);
  }

  void assertRefused(ThrowingCallable call) {
    S4SerializationException failure = Clients.failsAs(Reason.KEYS_UNAVAILABLE, call);
    assertThat(failure.retriable()).isTrue();
    assertThat(failure).hasMessageContainingAll(main.uri + " refused", "Access is denied.");
  }

  static void assertSealsSoon(S4Serializer<String> writer, KeyEntry under) {
    soon()
        .ignoreException(S4SerializationException.class)
        .until(() -> Clients.keyId(writer.serialize("t", "v")) == under.key().id());
  }
}
