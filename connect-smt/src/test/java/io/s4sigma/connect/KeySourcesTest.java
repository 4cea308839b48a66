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
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4KeyProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeySourcesTest {
  /** A store that answers with {@link #text}, or is down while that is null. */
  public static final class Store implements S4KeyProvider {
    static volatile String text;

    @Override
    public String keyring() throws IOException {
      String answer = text;
      if (answer == null) {
        throw new IOException("refused token " + KEY);
      }
      return answer;
    }
  }

  private static final String PROVIDER = "s4.key.provider=" + Store.class.getName();

  @Test
  void everySourceOfOneKeyReadsWhatAnyOtherWrote(@TempDir Path folder) throws IOException {
    Store.text = keyring(KEY);
    Path file = Files.writeString(folder.resolve("keyring"), keyring(KEY));
    List<String> sources =
        List.of("s4.key=" + KEY, "s4.keyring=" + keyring(KEY), "s4.keyring.path=" + file, PROVIDER);
    for (String writer : sources) {
      for (String reader : sources) {
        try (Transformation<SinkRecord> encrypt = encrypt(writer, AS_BYTES);
            S4Converter converter = converter(reader)) {
          byte[] sealed = (byte[]) encrypt.apply(record(null, SECRET)).value();
          assertThat(converter.toConnectData(TOPIC, sealed).value())
              .isEqualTo(SECRET.getBytes(UTF_8));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {JSON, "s4.fields=card"})
  void aProviderThatIsDownFailsATaskThatCannotWaitAndIsWaitedForByAnother(String mode)
      throws Exception {
    Store.text = null;
    Schema schema = SchemaBuilder.struct().field("card", Schema.STRING_SCHEMA).build();
    SinkRecord plain = record(schema, new Struct(schema).put("card", SECRET));
    SinkRecord sealed = encrypt(mode).apply(plain);
    try (Transformation<SinkRecord> encrypt = encrypt(PROVIDER, mode);
        Transformation<SinkRecord> decrypt = decrypt(PROVIDER, mode)) {
      assertThat(fatal(() -> encrypt.apply(plain))).contains("keys-unavailable");
      assertThat(fatal(() -> decrypt.apply(sealed)))
          .contains("keys-unavailable")
          .doesNotContain(KEY);
    }
    try (Task task = new Task();
        Transformation<SinkRecord> encrypt = encrypt(PROVIDER, mode);
        Transformation<SinkRecord> decrypt = decrypt(PROVIDER, mode)) {
      Future<SinkRecord> copied = task.run(() -> decrypt.apply(encrypt.apply(plain)));
      Store.text = keyring(KEY);
      assertThat(copied.get(1, TimeUnit.MINUTES)).isEqualTo(plain);
    }
  }

  @Test
  void aRunningTransformWritesWithARotatedKey(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("keyring"), keyring(KEY));
    Secret next = Secret.random();
    try (Transformation<SinkRecord> encrypt =
        encrypt("s4.keyring.path=" + file, "s4.keyring.reload.ms=10", AS_BYTES)) {
      Callable<Long> keyId =
          () -> Header.parse((byte[]) encrypt.apply(record(null, SECRET)).value()).keyId();
      await().until(keyId, id -> id == Secret.parse(KEY).toKey().id());
      Files.writeString(file, keyring(next.reveal()));
      await().atMost(Duration.ofMinutes(1)).until(keyId, id -> id == next.toKey().id());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {JSON, "s4.fields=card"})
  void aNewKeyInAHalfWrittenFileIsAnOutageAndAnOlderFileSealsNothing(
      String mode, @TempDir Path folder) throws IOException {
    Schema schema = SchemaBuilder.struct().field("card", Schema.STRING_SCHEMA).build();
    SinkRecord plain = record(schema, new Struct(schema).put("card", SECRET));
    String next = Secret.random().reveal();
    SinkRecord sealed = encrypt("s4.key=" + next, mode).apply(plain);
    Path file = Files.writeString(folder.resolve("keyring"), keyring(KEY));
    try (Transformation<SinkRecord> decrypt = decrypt("s4.keyring.path=" + file, mode)) {
      Files.writeString(file, keyring(next).replace("\nend\n", "\n"));
      assertThat(fatal(() -> decrypt.apply(sealed)))
          .contains("keys-unavailable", file.toString(), "cut short");
      Files.writeString(file, keyring(next));
      assertThat(decrypt.apply(sealed)).isEqualTo(plain);
    }

    Files.writeString(file, keyring(KEY));
    try (Transformation<SinkRecord> encrypt = encrypt("s4.keyring.path=" + file, mode)) {
      assertThat(fatal(() -> encrypt.apply(plain))).contains("no-writing-key", "was removed");
    }
  }
}
