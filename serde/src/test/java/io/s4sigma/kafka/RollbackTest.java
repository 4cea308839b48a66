package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.keyId;
import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Clients.reading;
import static io.s4sigma.kafka.Clients.writer;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.testkms.MemoryKms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An older keyring is deployed after {@link #key} was revoked. */
class RollbackTest extends KmsCase {
  private static final String JOIN = "app-j-subscription-registration-topic-vh";
  private static final int NEVER = 3_600_000;

  private final KeyEntry next = writer();
  private String source = "file";

  public static final class Provider implements S4KeyProvider {
    private Path path;

    @Override
    public void configure(Map<String, ?> settings) {
      path = Path.of((String) settings.get("path"));
    }

    @Override
    public String keyring() throws IOException {
      return Files.readString(path);
    }
  }

  private Object[] settings(Path path, int reloadMs) {
    String reload = "s4.keyring.reload.ms";
    return switch (source) {
      case "file" -> new Object[] {"s4.keyring.path", "" + path, reload, reloadMs};
      case "locked" -> with("s4.keyring.path", "" + path, reload, reloadMs);
      default ->
          new Object[] {
            "s4.key.provider", Provider.class, "s4.key.provider.path", "" + path, reload, reloadMs
          };
    };
  }

  private String text(KeyEntry... keys) {
    return source.equals("locked") ? locked(keys) : keyring(keys);
  }

  private S4Serializer<String> deployAndStart(KeyEntry... keys) throws IOException {
    save(text(keys));
    return clients.serializer(settings(file, 10));
  }

  private static void assertRemoved(S4Serializer<String> writer, KeyEntry key) {
    soon()
        .untilAsserted(
            () ->
                assertThat(failsAs(Reason.NO_WRITING_KEY, () -> writer.serialize("t", "v")))
                    .hasMessageContainingAll(
                        "Key " + key.key(), "was removed", "Deploy the current keyring"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "provider", "locked"})
  void aWriterStopsAReaderGoesOnAndTheCurrentKeyringMendsIt(String kind) throws IOException {
    source = kind;
    var writer = deployAndStart(key);
    var reader = clients.deserializer(settings(file, 10));
    byte[] before = writer.serialize("t", "v");
    save(text(next));
    assertSealsSoon(writer, next);

    save(text(key));
    assertRemoved(writer, key);
    assertThat(reader.deserialize("t", before)).isEqualTo("v");
    assertThat(logs.text()).contains("the removed keys [" + key.key() + "] are back");

    save(text(next));
    assertSealsSoon(writer, next);
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "provider", "locked"})
  void theMemoryOutlastsEveryInstance(String kind) throws IOException {
    source = kind;
    var first = deployAndStart(key);
    first.close();
    save(text(next));
    clients.deserializer(settings(file, 20)).close();

    save(text(key));

    assertRemoved(clients.serializer(settings(file, NEVER)), key);
    assertRemoved(first, key);
  }

  @Test
  void anOpenSessionEndsWhenAnotherInstanceSeesTheRemoval() throws IOException {
    save(text(key));
    var slow = clients.serializer(settings(file, NEVER));
    assertThat(keyId(slow.serialize("t", "v"))).isEqualTo(key.key().id());
    save(text(next));
    clients.deserializer(settings(folder.resolve("./ring"), NEVER));

    save(text(key));

    failsAs(Reason.NO_WRITING_KEY, () -> slow.serialize("t", "v"));
  }

  @Test
  void aKeyThatWasGoneBeforeTheStartDoesNotWriteEither() throws IOException {
    KeyEntry oldest = writer();
    var writer = deployAndStart(key);
    deployAndStart(next);

    deployAndStart(oldest, reading(key));

    assertRemoved(writer, oldest);
  }

  @Test
  void aKeyThatIsPutBackToReadStopsNoWriter() throws IOException {
    var writer = deployAndStart(key);
    deployAndStart(next);

    deployAndStart(reading(key), next);

    assertThat(keyId(writer.serialize("t", "v"))).isEqualTo(next.key().id());
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "provider", "locked"})
  void anotherKeyringWithTheSameKeyIsNotHurt(String kind) throws IOException {
    source = kind;
    Path export = Files.writeString(folder.resolve("export"), text(key));
    var other = clients.serializer(settings(export, 10));
    var writer = deployAndStart(key);
    save(text(next));
    assertSealsSoon(writer, next);

    assertThat(keyId(other.serialize("t", "v"))).isEqualTo(key.key().id());
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "provider", "locked"})
  void theFirstJoinSecretStays(String kind) throws IOException {
    source = kind;
    deployAndStart(key).close();
    byte[] first = digestUnder(Secret.random());

    assertThat(digestUnder(Secret.random())).isEqualTo(first);
    assertThat(digestUnder(null)).isEqualTo(first);
    assertThat(logs.text()).contains("This process keeps the one that it had.");
  }

  private byte[] digestUnder(Secret join) throws IOException {
    String text = KeyringWriter.reveal(new Keyring(List.of(key), join));
    save(source.equals("locked") ? MemoryKms.lock(text, main) : text);
    try (var writer = clients.serializer(settings(file, NEVER))) {
      return writer.serialize(JOIN, "v");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "provider"})
  void anInterruptedThreadSeesWhatWasRemovedWhileItsSerdeWasClosed(String kind) throws IOException {
    source = kind;
    var writer = deployAndStart(key);
    writer.close();
    save(text(next));

    Thread.currentThread().interrupt();
    try {
      assertThat(keyId(writer.serialize("t", "v"))).isEqualTo(next.key().id());
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
