package io.s4sigma.cipher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.KeySchedule;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.Session;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.cipher.support.Platform;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Every format has a file of vectors. The serde tests their keyrings. */
class VectorsTest {
  @Test
  void keysExpandAsPinned() {
    JsonNode first = file(1);
    assertThat(KeySchedule.derive(Format.V1, hex(first.get("key")), Dictionary.NONE))
        .isEqualTo(hex(first.get("derived")));
    assertThat(first.get("derived").asText()).startsWith(key(first, null).toString());

    for (int version = 2; version <= Format.NEWEST.version(); version++) {
      JsonNode file = file(version);
      assertThat(file.get("keys").properties())
          .isNotEmpty()
          .allSatisfy(
              named -> {
                KeySchedule key = key(file, named.getKey()).schedule;
                assertThat(
                        KeySchedule.derive(key.format(), hex(file.get("secret")), key.dictionary()))
                    .isEqualTo(hex(named.getValue().get("derived")));
              });
    }
  }

  @Test
  void recordKeysAreHiddenAndRefusedAsPinned() {
    JsonNode section = file(3).get("recordKeys");
    RecordKeyCipher cipher = new RecordKeyCipher(hex(file(3).get("secret")));
    assertThat(section.get("derived").asText()).startsWith(cipher.toString());
    assertThat(section.get("stored"))
        .isNotEmpty()
        .allSatisfy(
            c -> {
              assertThat(cipher.hide(hex(c.get("plain")))).isEqualTo(hex(c.get("stored")));
              assertThat(cipher.open(hex(c.get("stored")))).isEqualTo(hex(c.get("plain")));
            });
    assertThat(section.get("refused"))
        .isNotEmpty()
        .allSatisfy(
            c ->
                assertThat(Records.outcome(() -> cipher.open(hex(c.get("stored")))))
                    .hasToString(c.get("outcome").asText()));
  }

  @TestFactory
  Stream<DynamicTest> writesThePinnedSessions() {
    return cases(1, "write", VectorsTest::write);
  }

  @TestFactory
  Stream<DynamicTest> writesThePinnedRecordsThatStandAlone() {
    return cases(2, "alone", VectorsTest::writeAlone);
  }

  @TestFactory
  Stream<DynamicTest> readsWithThePinnedOutcomes() {
    return cases(1, "read", VectorsTest::read);
  }

  private static void write(JsonNode file, JsonNode c) {
    long id = HexFormat.fromHexDigitsToLong(c.get("sessionId").asText());
    KeySchedule key = key(file, c.path("key").asText()).schedule;
    Session session = new Session(key, id, hex(c.get("initialState")));
    for (JsonNode r : c.get("records")) {
      int flags = r.get("flags").asInt();
      byte[] value = r.has("value") ? hex(r.get("value")) : prefixed(c, r);
      int minBlocks = c.get("minBlocks").asInt();
      if (session.sequence() == 1 && c.has("firstSequence")) {
        session.skipTo(c.get("firstSequence").asLong());
      }
      Payload payload =
          new Payload(value, c.has("prefix"), context(c).items(flags), person(file, r));
      assertThat(session.seal(payload, flags, minBlocks, r.has("salt") ? hex(r.get("salt")) : null))
          .isEqualTo(hex(r.get("record")));
    }
  }

  private static void writeAlone(JsonNode file, JsonNode c) {
    KeySchedule key = key(file, c.get("key").asText()).schedule;
    int flags = c.get("flags").asInt();
    byte[] items = context(c).items(flags);
    Payload payload = new Payload(prefixed(c, c), c.has("prefix"), items, person(file, c));
    assertThat(Alone.seal(key, hex(c.get("r")), payload, flags)).isEqualTo(hex(c.get("record")));
  }

  private static PersonalKey person(JsonNode file, JsonNode record) {
    return record.has("person")
        ? new PersonalKey(hex(file.get("people").get(record.get("person").asText())))
        : null;
  }

  private static PeopleInMemory store(JsonNode file) {
    PeopleInMemory store = new PeopleInMemory();
    for (var person : file.path("people").properties()) {
      long id = HexFormat.fromHexDigitsToLong(person.getKey());
      if (person.getValue().isNull()) {
        store.erase(id);
      } else {
        store.put(id, new PersonalKey(hex(person.getValue())));
      }
    }
    return store;
  }

  private static byte[] prefixed(JsonNode c, JsonNode record) {
    return HexFormat.of().parseHex(c.path("prefix").asText() + record.get("payload").asText());
  }

  private static void read(JsonNode file, JsonNode c) {
    Map<Long, S4Key> keys = new HashMap<>();
    (c.has("keys") ? c.get("keys").valueStream().map(JsonNode::asText) : Stream.of(""))
        .map(name -> key(file, name))
        .forEach(key -> keys.put(key.id(), key));
    PeopleInMemory store = store(file);
    RecordReader bare = new RecordReader(keys::get);
    RecordReader reader = c.path("store").asBoolean(true) ? bare.withPeople(store) : bare;
    for (JsonNode step : c.get("steps")) {
      store.down = step.has("down");
      if (step.has("erase")) {
        store.erase(HexFormat.fromHexDigitsToLong(step.get("erase").asText()));
      }
      byte[] record = hex(step.get("record"));
      String expected = step.get("outcome").asText();
      if (!expected.equals("ok")) {
        assertThat(Records.outcome(() -> reader.open(record, context(c)))).hasToString(expected);
      } else if (step.has("value")) {
        assertThat(reader.open(record, context(c))).isEqualTo(hex(step.get("value")));
      } else {
        assertThat(Platform.sha256().digest(reader.open(record, context(c))))
            .isEqualTo(hex(step.get("valueSha256")));
      }
    }
  }

  /** Format 1's file has one key, without a name. */
  private static S4Key key(JsonNode file, String name) {
    if (file.has("key")) {
      return S4Key.of(hex(file.get("key")));
    }
    JsonNode key = file.get("keys").get(name);
    byte[] secret = hex(file.get("secret"));
    byte[] dictionary = hex(key.get("dictionary"));
    boolean bare = dictionary.length == 0;
    return switch (key.get("format").asInt()) {
      case 1 -> S4Key.of(secret);
      case 2 -> bare ? S4Key.format2(secret) : S4Key.format2(secret, S4Dictionary.of(dictionary));
      default -> bare ? S4Key.format3(secret) : S4Key.format3(secret, S4Dictionary.of(dictionary));
    };
  }

  private static Context context(JsonNode c) {
    Context context = Context.NONE;
    if (c.has("topic")) {
      context = context.offerTopic(c.get("topic").asText());
    }
    if (c.has("recordKey")) {
      context = context.offerRecordKey(c.hasNonNull("recordKey") ? hex(c.get("recordKey")) : null);
    }
    if (c.has("field")) {
      context = context.bindField(c.get("field").asText());
    }
    if (c.has("header")) {
      context = context.bindHeader(c.get("header").asText());
    }
    return c.has("extra") ? context.bindExtra(hex(c.get("extra"))) : context;
  }

  private static Stream<DynamicTest> cases(
      int since, String section, BiConsumer<JsonNode, JsonNode> check) {
    return IntStream.rangeClosed(since, Format.NEWEST.version())
        .boxed()
        .flatMap(
            version -> {
              JsonNode file = file(version);
              assertThat(file.get(section)).isNotEmpty();
              return file.get(section)
                  .valueStream()
                  .map(
                      c ->
                          dynamicTest(
                              "format " + version + ": " + c.path("name").asText(section),
                              () -> check.accept(file, c)));
            });
  }

  private static JsonNode file(int version) {
    String name = "/vectors/format-" + version + ".json";
    try (InputStream in = VectorsTest.class.getResourceAsStream(name)) {
      return new ObjectMapper().readTree(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] hex(JsonNode node) {
    return HexFormat.of().parseHex(node.asText());
  }
}
