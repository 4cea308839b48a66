package io.s4sigma.streams.copy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.support.CauseChain;
import io.s4sigma.streams.job.AppSettingsTest;
import io.s4sigma.streams.job.Operation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeopleTest {
  private static final Secret OLD = Secret.random(Format.V3);
  private static final Secret NEW = Secret.random(Format.V3);
  private static final byte[] ANN = bytes("ann");
  private static final byte[] VALUE = bytes("secret");
  private static final Context IN = Context.NONE.bindTopic("in");
  private static final Context OUT = Context.NONE.bindTopic("out");

  private final SessionWriter old = SessionWriter.unordered(OLD.toKey());
  private final Map<String, String> settings = new HashMap<>();

  @TempDir Path folder;
  private TestStore store;
  private PersonalKey ann;
  private PersonalKey bob;

  @BeforeEach
  void makePeople() {
    store = new TestStore(folder.resolve("people.db"));
    ann = store.key("ann");
    bob = store.key("bob");
    writeWith(NEW);
    settings.put("s4.person.store", store.url);
  }

  private void writeWith(Secret key, RecordKeySecret... secrets) {
    List<KeyEntry> keys =
        List.of(new KeyEntry(OLD, false, List.of()), new KeyEntry(key, true, List.of()));
    settings.put("s4.keyring", KeyringWriter.reveal(new Keyring(keys, null, List.of(secrets))));
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  private static Headers none() {
    return new RecordHeaders();
  }

  private byte[] value(PersonalKey person) {
    return old.sealFor(person, VALUE, false, IN);
  }

  private byte[] header(String name, PersonalKey person) {
    return old.sealFor(person, ANN, false, IN.bindHeader(name));
  }

  /** Opens a part of the output, and returns whose it is. */
  private String owner(byte[] stored, Context context) {
    List<String> owners = new ArrayList<>();
    new RecordReader(NEW.toKey())
        .withPeople(
            id -> {
              owners.add(id == ann.id() ? "ann" : "bob");
              return id == ann.id() ? ann : bob;
            })
        .open(stored, context);
    return owners.isEmpty() ? "nobody" : owners.get(0);
  }

  private String owner(Header header) {
    return owner(header.value(), OUT.bindHeader(header.key()));
  }

  private void assertStops(Rig rig, byte[] value, Headers headers, int exitCode, String words) {
    Throwable thrown = catchThrowable(() -> rig.isLeftOut(ANN, value, headers));
    Failure failure = CauseChain.find(thrown, Failure.class);
    assertThat(failure).hasMessageContaining(words);
    assertThat(failure.exitCode()).isEqualTo(exitCode);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "none", "key"})
  void eachPartKeepsItsPersonWhateverTheSettingSays(String person) {
    if (!person.isEmpty()) {
      settings.put("s4.person", person);
    }
    Headers headers =
        none().add("own", header("own", ann)).add("new", old.seal(ANN, IN.bindHeader("new")));
    try (Rig rig = new Rig(Operation.REKEY, settings)) {
      TestRecord<byte[], byte[]> copy = rig.pipe("out", bytes("\0no name"), value(bob), headers);

      assertThat(owner(copy.value(), OUT)).isEqualTo("bob");
      assertThat(copy.headers()).extracting(this::owner).containsExactly("ann", "bob");
    }
  }

  @Test
  void aRecordWithoutAPersonGetsOneByItsOpenedKeyOrHeader() {
    RecordKeySecret secret = RecordKeySecret.random(List.of("in", "out"));
    writeWith(NEW, secret);
    byte[] key = secret.cipher().hide(bytes("bob"));
    settings.put("s4.person", "key");
    try (Rig rig = new Rig(Operation.ENCRYPT, settings)) {
      assertThat(owner(rig.pipe("out", key, VALUE, none()).value(), OUT)).isEqualTo("bob");
    }
    settings.put("s4.person", "header:who");
    try (Rig rig = new Rig(Operation.REKEY, settings)) {
      Headers headers = none().add("who", old.seal(ANN, IN.bindHeader("who")));
      TestRecord<byte[], byte[]> copy = rig.pipe("out", key, old.seal(VALUE, IN), headers);

      assertThat(owner(copy.value(), OUT)).isEqualTo("ann");
      assertThat(copy.headers()).extracting(this::owner).containsExactly("ann");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\0\0\0\7", "\"ann\"", "{\"id\":7}"})
  void aKeyThatIsNoNameMakesABadRecordButNoBadTombstone(String key) {
    settings.putAll(Map.of("s4.person", "key", "s4.headers", "who"));
    try (Rig rig = new Rig(Operation.ENCRYPT, settings)) {
      assertThat(rig.reject(key, VALUE).value()).contains("no-person");
      assertThat(rig.pipe("out", bytes(key), null, none().add("who", ANN)).headers())
          .extracting(this::owner)
          .containsExactly("nobody");
      assertThat(rig.pipe("out", ANN, null, none().add("who", ANN)).headers())
          .extracting(this::owner)
          .containsExactly("ann");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"ann\"", " \"ann\" ", "{\"id\":7}"})
  void aHeaderInJsonIsNoNameEither(String name) {
    settings.putAll(Map.of("s4.person", "header:who", "s4.headers", "who"));
    try (Rig rig = new Rig(Operation.ENCRYPT, settings)) {
      byte[] letter = rig.pipe("dead", ANN, VALUE, none().add("who", bytes(name))).value();
      assertThat(new String(letter, UTF_8)).contains("no-person");
      assertThat(rig.pipe("out", ANN, null, none().add("who", bytes(name))).headers())
          .extracting(this::owner)
          .containsExactly("nobody");
    }
  }

  @ParameterizedTest
  @EnumSource(Operation.class)
  void anErasedValueIsLeftOutAndAnErasedHeaderBecomesNull(Operation operation) {
    settings.put("s4.person", "none");
    store.erase(ann);
    Headers damaged = none().add("moved", header("who", bob));
    try (Rig rig = new Rig(operation, settings)) {
      assertThat(rig.isLeftOut(ANN, value(ann), none())).isTrue();
      assertThat(rig.isLeftOut(ANN, value(ann), damaged)).as("and is no dead letter").isTrue();
      for (byte[] value : new byte[][] {value(bob), null}) {
        TestRecord<byte[], byte[]> copy =
            rig.pipe("out", ANN, value, none().add("who", header("who", ann)));

        assertThat(copy.value() == null).isEqualTo(value == null);
        assertThat(copy.headers()).containsExactlyElementsOf(none().add("who", null));
      }
    }
  }

  @Test
  void withoutTheStoreOrWithAnotherNothingBecomesADeadLetter() {
    settings.remove("s4.person.store");
    assertStopsAtValuesAndHeaders(Failure.USAGE, "store");
    settings.put("s4.person.store", new TestStore(folder.resolve("other.db")).url);
    assertStopsAtValuesAndHeaders(Failure.UNABLE, "does not know");
  }

  @Test
  void aPersonsRecordNeverGoesUnderAnOlderFormat() {
    writeWith(Secret.random(Format.V2));
    assertStopsAtValuesAndHeaders(Failure.USAGE, "format");
  }

  private void assertStopsAtValuesAndHeaders(int exitCode, String words) {
    try (Rig rig = new Rig(Operation.REKEY, settings)) {
      assertStops(rig, value(ann), none(), exitCode, words);
    }
    try (Rig rig = new Rig(Operation.REKEY, settings)) {
      assertStops(rig, null, none().add("who", header("who", ann)), exitCode, words);
    }
  }

  @Test
  void encryptWithAStoreMustSayWhoseTheRecordsAre() {
    assertThatThrownBy(() -> AppSettingsTest.settings(Operation.ENCRYPT, settings))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("s4.person");
    settings.put("s4.person", "field:id");
    assertThatThrownBy(() -> AppSettingsTest.settings(Operation.REKEY, settings))
        .hasMessageContaining("looks into no value");
  }
}
