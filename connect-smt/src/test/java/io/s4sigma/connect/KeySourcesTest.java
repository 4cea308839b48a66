package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.JSON;
import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.keyring;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Plugins.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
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
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.RetriableException;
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
        try (Transformation<SinkRecord> encrypt = encrypt(writer);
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
  void aProviderThatIsDownIsRetriableAndTheRetrySucceeds(String mode) {
    Store.text = null;
    Schema schema = SchemaBuilder.struct().field("card", Schema.STRING_SCHEMA).build();
    SinkRecord plain = record(schema, new Struct(schema).put("card", SECRET));
    SinkRecord sealed = encrypt(mode).apply(plain);
    try (Transformation<SinkRecord> encrypt = encrypt(PROVIDER, mode);
        Transformation<SinkRecord> decrypt = decrypt(PROVIDER, mode)) {
      assertThatExceptionOfType(RetriableException.class).isThrownBy(() -> encrypt.apply(plain));
      assertThatExceptionOfType(RetriableException.class)
          .isThrownBy(() -> decrypt.apply(sealed))
          .withMessageContaining("keys-unavailable")
          .satisfies(e -> assertThat(e).rootCause().hasMessageNotContaining(KEY));
      Store.text = keyring(KEY);
      await()
          .atMost(Duration.ofMinutes(1))
          .ignoreException(RetriableException.class)
          .until(() -> decrypt.apply(encrypt.apply(plain)).equals(plain));
    }
  }

  @Test
  void aRunningTransformWritesWithARotatedKey(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("keyring"), keyring(KEY));
    Secret next = Secret.random();
    try (Transformation<SinkRecord> encrypt =
        encrypt("s4.keyring.path=" + file, "s4.keyring.reload.ms=10")) {
      Callable<Long> keyId =
          () -> Header.parse((byte[]) encrypt.apply(record(null, SECRET)).value()).keyId();
      await().until(keyId, id -> id == Secret.parse(KEY).toKey().id());
      Files.writeString(file, keyring(next.reveal()));
      await().atMost(Duration.ofMinutes(1)).until(keyId, id -> id == next.toKey().id());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {JSON, "s4.fields=card"})
  void aNewKeyInAHalfWrittenFileIsRetriableAndAnOlderFileSealsNothing(
      String mode, @TempDir Path folder) throws IOException {
    Schema schema = SchemaBuilder.struct().field("card", Schema.STRING_SCHEMA).build();
    SinkRecord plain = record(schema, new Struct(schema).put("card", SECRET));
    String next = Secret.random().reveal();
    SinkRecord sealed = encrypt("s4.key=" + next, mode).apply(plain);
    Path file = Files.writeString(folder.resolve("keyring"), keyring(KEY));
    try (Transformation<SinkRecord> decrypt = decrypt("s4.keyring.path=" + file, mode)) {
      Files.writeString(file, keyring(next).replace("\nend\n", "\n"));
      assertThatExceptionOfType(RetriableException.class)
          .isThrownBy(() -> decrypt.apply(sealed))
          .withMessageContainingAll(file.toString(), "cut short");
      Files.writeString(file, keyring(next));
      assertThat(decrypt.apply(sealed)).isEqualTo(plain);
    }

    Files.writeString(file, keyring(KEY));
    try (Transformation<SinkRecord> encrypt = encrypt("s4.keyring.path=" + file, mode)) {
      assertThat(refusal(() -> encrypt.apply(plain))).contains("no-writing-key", "was removed");
    }
  }

  @Test
  void anUnknownKeyIsPermanent() {
    SinkRecord sealed = encrypt("s4.key=" + Secret.random().reveal()).apply(record(null, SECRET));
    assertThat(refusal(() -> decrypt().apply(sealed))).contains("unknown-key");
  }
}
