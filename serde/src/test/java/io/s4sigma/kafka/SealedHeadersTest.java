package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SealedHeadersTest {
  private static final String[] GIVEN = {
    "user=secret 1", "trace=x", "user=null", "user=", "User=y", "user=secret 2"
  };

  @RegisterExtension final Clients clients = new Clients();

  private final String key = Secret.random(Format.V3).reveal();

  /** A record as the broker has it. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Stored(String topic, byte[] key, byte[] value, Headers headers) {}

  private Map<String, Object> settings(Object... pairs) {
    Map<String, Object> settings = clients.settings("s4.key", key, "s4.headers", "user, role");
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put((String) pairs[i], pairs[i + 1]);
    }
    return settings;
  }

  private static RecordHeaders headers(String... pairs) {
    RecordHeaders headers = new RecordHeaders();
    for (String pair : pairs) {
      String[] parts = pair.split("=", 2);
      headers.add(parts[0], parts[1].equals("null") ? null : parts[1].getBytes(ISO_8859_1));
    }
    return headers;
  }

  private static List<String> texts(Headers headers) {
    return Arrays.stream(headers.toArray())
        .map(h -> h.key() + "=" + (h.value() == null ? null : new String(h.value(), ISO_8859_1)))
        .toList();
  }

  private static Headers copy(Headers headers) {
    return headers(texts(headers).toArray(String[]::new));
  }

  /** Calls the serializers as a producer does. */
  private Stored send(
      String topic, String key, String value, RecordHeaders headers, Object... pairs) {
    try (var keys = new S4KeySerializer<>(new StringSerializer(), settings(pairs));
        var values = new S4Serializer<>(new StringSerializer(), settings(pairs))) {
      byte[] storedKey = keys.serialize(topic, headers, key);
      byte[] storedValue = values.serialize(topic, headers, value);
      headers.setReadOnly();
      return new Stored(topic, storedKey, storedValue, copy(headers));
    }
  }

  /** Calls the deserializers as a consumer does. */
  private Headers read(Stored record, Object... pairs) {
    try (var keys = new S4KeyDeserializer<>(new StringDeserializer(), settings(pairs));
        var values = new S4Deserializer<>(new StringDeserializer(), settings(pairs))) {
      if (record.key != null) {
        keys.deserialize(record.topic, record.headers, record.key);
      }
      if (record.value != null) {
        values.deserialize(record.topic, record.headers, record.value);
      }
      return record.headers;
    }
  }

  @Test
  void everyOccurrenceIsSealedAndOpenedInItsPlace() {
    for (Stored record :
        List.of(
            send("t", "k", "v", headers(GIVEN)),
            send("t", null, "v", headers(GIVEN)),
            send("t", "k", null, headers(GIVEN)))) {
      assertThat(texts(record.headers))
          .contains("trace=x", "user=null", "User=y")
          .doesNotContain("user=")
          .noneMatch(text -> text.contains("secret"));
      assertThat(texts(read(record))).containsExactly(GIVEN);
    }
  }

  @Test
  void aRecordWithNeitherKeyNorValueIsRefusedOnlyIfItHasANamedHeader() {
    failsAs(Reason.MISCONFIGURED, () -> send("t", null, null, headers("user=a")));
    assertThat(send("t", null, null, headers("trace=a", "user=null")).value).isNull();
  }

  @Test
  void aHeaderOpensUnderItsOwnNameAndBindingsAlone() {
    Stored bound = send("t", "k", null, headers("user=a"), "s4.bind", "topic,key");
    byte[] sealed = bound.headers.lastHeader("user").value();
    for (Stored moved :
        List.of(
            new Stored("u", bound.key, null, copy(bound.headers)),
            new Stored("t", new byte[1], null, copy(bound.headers)),
            new Stored("t", bound.key, null, new RecordHeaders().add("role", sealed)),
            new Stored("t", bound.key, sealed, new RecordHeaders()))) {
      failsAs(Reason.NOT_AUTHENTIC, () -> read(moved));
    }
    assertThat(texts(read(new Stored("t-dlt", bound.key, null, bound.headers))))
        .containsExactly("user=a");
  }

  @Test
  void aPlainHeaderIsRefusedUnlessPlaintextIsAccepted() {
    Stored plain = new Stored("t", new byte[1], null, headers("user=secret"));
    assertThat(failsAs(Reason.NOT_ENCRYPTED, () -> read(plain)))
        .hasMessageContaining("the header user")
        .hasMessageNotContaining("secret");
    assertThat(texts(read(plain, "s4.plain.topics", "t"))).containsExactly("user=secret");
    assertThat(texts(send("t", "k", "v", headers(GIVEN), "s4.plain.topics", "t").headers))
        .containsExactly(GIVEN);
  }

  @Test
  void aFailureLeavesTheHeadersAsTheyWere() {
    Stored record = send("t", "k", "v", headers(GIVEN));
    List<String> stored = texts(record.headers);
    record.value[record.value.length - 1] ^= 1;
    failsAs(Reason.NOT_AUTHENTIC, () -> read(record));
    assertThat(texts(record.headers)).isEqualTo(stored);

    RecordHeaders given = headers(GIVEN);
    String older = Secret.random(Format.V2).reveal();
    assertThat(failsAs(Reason.MISCONFIGURED, () -> send("t", "k", "v", given, "s4.key", older)))
        .hasMessageContaining("--format 3");
    assertThat(texts(given)).containsExactly(GIVEN);
  }

  @Test
  void aSecondSendSealsTheUsersValueAnewEvenUnderAnotherKey() {
    RecordHeaders headers = headers(GIVEN);
    send("t", "k", "v", headers);
    String next = Secret.random(Format.V3).reveal();
    assertThat(texts(read(send("t", "k", "v", headers, "s4.key", next), "s4.key", next)))
        .containsExactly(GIVEN);
    assertThat(
            texts(send("p", "k", "v", new RecordHeaders(headers), "s4.plain.topics", "p").headers))
        .containsExactly(GIVEN);
    assertThat(headers.toString()).doesNotContain("secret", "115, 101, 99");
  }

  @Test
  void threadsMaySendOneRecordAtOnce() {
    for (int round = 0; round < 20; round++) {
      RecordHeaders headers = headers(GIVEN);
      assertThat(
              IntStream.range(0, 4).parallel().mapToObj(n -> send("t", "k", "v", headers)).toList())
          .allSatisfy(record -> assertThat(texts(read(record))).containsExactly(GIVEN));
    }
  }

  @Test
  void headersThatAnotherProducerFrozeAreNotSentPlain() {
    RecordHeaders frozen = headers(GIVEN);
    frozen.setReadOnly();
    assertThat(failsAs(Reason.MISCONFIGURED, () -> send("t", "k", "v", frozen)))
        .hasMessageContaining("Make a new ProducerRecord");
  }

  @Test
  void anOpenedHeaderIsNotSentOnInTheClear() {
    Header[] opened = read(send("t", "k", "v", headers("user=a"))).toArray();
    failsAs(
        Reason.MISCONFIGURED,
        () -> send("u", "k", "v", new RecordHeaders(opened), "s4.headers", ""));
    failsAs(
        Reason.MISCONFIGURED,
        () -> send("p", "k", "v", new RecordHeaders(opened), "s4.plain.topics", "p"));
    assertThat(texts(read(send("u", "k", "v", new RecordHeaders(opened)))))
        .containsExactly("user=a");
  }

  @Test
  void storedBytesAreNotSealedASecondTime() {
    Headers stored = send("t", "k", "v", headers("user=a")).headers;
    failsAs(Reason.MALFORMED, () -> send("u", "k", "v", new RecordHeaders(stored)));

    String lookalike = "user=\u00F5S4\3@" + "x".repeat(72);
    assertThat(texts(read(send("t", "k", "v", headers(lookalike))))).containsExactly(lookalike);
  }

  @Test
  void aCallWithoutHeadersIsRefused() {
    var values = clients.closing(new S4Serializer<>(new StringSerializer(), settings()));
    failsAs(Reason.MISCONFIGURED, () -> values.serialize("t", "v"));
  }

  @Test
  void aClientThatCouldNotSealOrOpenThemAllIsRefusedAtOnce() {
    assertThatThrownBy(
            () ->
                new S4Serializer<>()
                    .configure(settings("key.serializer", StringSerializer.class), false))
        .hasMessageContaining("Set key.serializer to io.s4sigma.kafka.S4KeySerializer");
    assertThatThrownBy(
            () ->
                new S4Deserializer<>()
                    .configure(settings("key.deserializer", StringDeserializer.class), false))
        .hasMessageContaining("Set key.deserializer to io.s4sigma.kafka.S4KeyDeserializer");
    assertThatThrownBy(
            () ->
                new S4KeySerializer<>()
                    .configure(settings("value.serializer", StringSerializer.class), true))
        .hasMessageContaining("Set value.serializer to io.s4sigma.kafka.S4Serializer");
    assertThatThrownBy(() -> new S4Serde<>(Serdes.String(), settings()))
        .hasMessageContaining("Streams cannot use s4.headers");
    assertThatThrownBy(
            () -> new S4Serializer<>().configure(settings("s4.headers", "user-*"), false))
        .hasMessageContaining("no pattern");
  }
}
