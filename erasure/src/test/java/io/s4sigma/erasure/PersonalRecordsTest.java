package io.s4sigma.erasure;

import static io.s4sigma.erasure.TestStore.SHORT;
import static io.s4sigma.erasure.TestStore.waitOut;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4Serializer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The serde with a real store, called as Kafka calls it. */
class PersonalRecordsTest {
  private static final String KEY =
      Base64.getEncoder().encodeToString("thirty-two bytes, none the same.".getBytes(UTF_8));
  private static final Serializer<Object> ANY = (topic, key) -> key == null ? null : new byte[] {1};

  @TempDir Path folder;
  private TestStore store;
  private final List<AutoCloseable> made = new ArrayList<>();

  @BeforeEach
  void open() {
    store = new TestStore(folder, SHORT);
  }

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : made) {
      each.close();
    }
    store.close();
  }

  /** Names and values in turn. A null takes a setting away. */
  private Map<String, Object> settings(String... pairs) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("s4.key", "S4K3-" + KEY);
    settings.put("s4.person.store", store.settings.url());
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put(pairs[i], pairs[i + 1]);
    }
    return settings;
  }

  private <C extends AutoCloseable> C closing(C client) {
    made.add(client);
    return client;
  }

  private S4Serializer<String> writer(String... pairs) {
    return closing(new S4Serializer<>(new StringSerializer(), settings(pairs)));
  }

  private S4Deserializer<String> reader(String... pairs) {
    return closing(new S4Deserializer<>(new StringDeserializer(), settings(pairs)));
  }

  private byte[] send(S4Serializer<String> writer, Object key, Headers headers, String value) {
    closing(new S4KeySerializer<>(ANY)).serialize("t", headers, key);
    return writer.serialize("t", headers, value);
  }

  private static Headers headers(String... pairs) {
    Headers headers = new RecordHeaders();
    for (int i = 0; i < pairs.length; i += 2) {
      headers.add(pairs[i], pairs[i + 1].getBytes(UTF_8));
    }
    return headers;
  }

  /** As a consumer gets them. */
  private static Headers stored(Headers sent) {
    Headers stored = new RecordHeaders();
    sent.forEach(header -> stored.add(header.key(), header.value()));
    return stored;
  }

  private long people() {
    try (StoreAdmin admin = StoreAdmin.open(store.settings)) {
      return admin.counts().live();
    }
  }

  private static void failsAs(Reason reason, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            S4SerializationException.class, e -> assertThat(e.reason()).isEqualTo(reason))
        .hasMessageNotContaining("secret-name");
  }

  @Test
  void anErasedValueFailsAsErasedAndNeverBecomesNull() throws Exception {
    S4Serializer<String> writer = writer("s4.person", "key");
    S4Deserializer<String> reader = reader();
    byte[] ann = send(writer, "secret-name", headers(), "a");
    byte[] bob = send(writer, "bob", headers(), "b");
    assertThat(reader.deserialize("t", ann)).isEqualTo("a");

    store.erase("secret-name");
    waitOut();

    failsAs(Reason.ERASED, () -> reader.deserialize("t", headers(), ann));
    assertThat(reader.deserialize("t", bob)).isEqualTo("b");
    assertThat(reader.deserialize("t", send(writer, "secret-name", headers(), "c"))).isEqualTo("c");
  }

  @Test
  void theKeyringAloneOpensNoPersonalRecord() {
    byte[] record = send(writer("s4.person", "key"), "ann", headers(), "a");

    failsAs(Reason.MISCONFIGURED, () -> reader("s4.person.store", null).deserialize("t", record));
  }

  @Test
  void theWrongStoreIsNeitherAnErasureNorAForgery() throws Exception {
    byte[] record = send(writer("s4.person", "key"), "ann", headers(), "a");
    String other = new TestStore(Files.createDirectory(folder.resolve("b")), SHORT).settings.url();

    failsAs(
        Reason.UNKNOWN_KEY,
        () -> reader("s4.person.store", other, "s4.forged.keys", "*").deserialize("t", record));
  }

  @Test
  void aNameIsTheSameInEveryTypeAndPlace() {
    S4Serializer<String> byKey = writer("s4.person", "key");
    UUID id = new UUID(10, 11);
    Stream.of(42, 42L, "42", " 42 ", "42".getBytes(UTF_8), id, id.toString())
        .forEach(name -> send(byKey, name, headers(), "v"));
    writer("s4.person", "header:who").serialize("t", headers("who", "42", "who", "42 "), "v");

    assertThat(people()).isEqualTo(2);
  }

  @Test
  void aRecordWithoutAUsableNameIsRefused() {
    S4Serializer<String> byKey = writer("s4.person", "key");
    Stream.of(
            null,
            "",
            "  ",
            "secret-name\n",
            "\uFEFFsecret-name",
            "secret-name\uD800",
            "secret-name".repeat(100),
            "é".repeat(513),
            new byte[] {(byte) 0xFF},
            1.5,
            List.of("secret-name"))
        .forEach(name -> failsAs(Reason.NO_PERSON, () -> send(byKey, name, headers(), "v")));
    S4Serializer<String> byHeader = writer("s4.person", "header:who");
    failsAs(Reason.NO_PERSON, () -> byHeader.serialize("t", headers("Who", "ann"), "v"));
    failsAs(
        Reason.NO_PERSON,
        () -> byHeader.serialize("t", headers("who", "secret-name", "who", "bob"), "v"));
    failsAs(Reason.MISCONFIGURED, () -> byHeader.serialize("t", "v"));
    failsAs(Reason.MISCONFIGURED, () -> byKey.serialize("t", headers(), "v"));

    assertThat(people()).isZero();
  }

  @Test
  void aTombstoneOrAPlainTopicNeedsNoPersonAndMakesNone() {
    S4Serializer<String> writer = writer("s4.person", "key", "s4.plain.topics", "clicks");

    assertThat(send(writer, "ann", headers(), null)).isNull();
    assertThat(send(writer, null, headers(), null)).isNull();
    assertThat(send(writer("s4.person", "key", "s4.headers", "h"), 1.5, headers("h", "x"), null))
        .isNull();
    assertThat(writer.serialize("clicks", headers(), "v")).asString(UTF_8).isEqualTo("v");
    assertThat(people()).isZero();
  }

  @Test
  void aRecordThatIsSentAgainKeepsThePersonOfItsSealedHeader() {
    S4Serializer<String> writer = writer("s4.person", "header:who", "s4.headers", "who");
    Headers headers = headers("who", "ann");
    send(writer, "k", headers, "v");
    send(writer, "k", headers, "v");

    assertThat(people()).isEqualTo(1);
  }

  @Test
  void aTombstonesErasedHeaderBecomesNullSoThatTheDeletionStillArrives() throws Exception {
    Headers sent = headers("mail", "ann@example.com");
    send(writer("s4.person", "key", "s4.headers", "mail"), "ann", sent, null);
    S4KeyDeserializer<String> keys =
        closing(new S4KeyDeserializer<>(new StringDeserializer(), settings("s4.headers", "mail")));
    Headers before = stored(sent);
    keys.deserialize("t", before, "ann".getBytes(UTF_8));
    assertThat(before.lastHeader("mail").value()).asString(UTF_8).isEqualTo("ann@example.com");

    store.erase("ann");
    waitOut();

    Headers after = stored(sent);
    assertThat(keys.deserialize("t", after, "ann".getBytes(UTF_8))).isEqualTo("ann");
    assertThat(after.lastHeader("mail").value()).isNull();
  }

  @Test
  void anOlderKeyCannotSealForAPerson() {
    S4Serializer<String> writer = writer("s4.person", "key", "s4.key", "S4K2-" + KEY);

    failsAs(Reason.MISCONFIGURED, () -> send(writer, "ann", headers(), "v"));
  }

  @Test
  void settingsWithAStepLeftOutAreRefusedAtTheStart() {
    refuses("Set s4.person to", () -> writer());
    refuses("Set s4.person.store", () -> writer("s4.person", "key", "s4.person.store", null));
    refuses("key, header:NAME", () -> writer("s4.person", "secret-name"));
    refuses("key, header:NAME", () -> writer("s4.person", ""));
    refuses("seals values whole", () -> writer("s4.person", "field:id"));
    refuses(
        "S4KeySerializer",
        () -> writer("s4.person", "key", "key.serializer", StringSerializer.class.getName()));
    refuses("s4 people init", () -> reader("s4.person.store", store.settings.url() + "x"));
    refuses("plain path", () -> reader("s4.person.store", "jdbc:sqlite::memory:"));
    refuses(
        "no login",
        () -> reader("s4.person.store", "jdbc:postgresql://127.0.0.1/db?password=secret-name"));
    String ours = S4Deserializer.class.getName();
    refuses("first in interceptor.classes", () -> reader("value.deserializer", ours));

    String interceptor = S4ConsumerInterceptor.class.getName();
    assertThat(
            reader("value.deserializer", ours, "interceptor.classes", interceptor)
                .deserialize("t", writer("s4.person", "none").serialize("t", "v")))
        .isEqualTo("v");
  }

  private static void refuses(String message, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret-name");
  }
}
