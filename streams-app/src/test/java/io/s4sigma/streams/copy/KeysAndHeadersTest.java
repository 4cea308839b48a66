package io.s4sigma.streams.copy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.outputs.Destination;
import io.s4sigma.streams.placement.Placement;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class KeysAndHeadersTest {
  private static final byte[] KEY = "ann@example.com".getBytes(UTF_8);
  private static final byte[] VALUE = "secret".getBytes(UTF_8);
  private static final Secret OLD = Secret.random(Format.V3);
  private static final Secret NEW = Secret.random(Format.V3);
  private static final RecordKeySecret OF_IN = RecordKeySecret.random(List.of("in"));
  private static final RecordKeySecret OF_OUT = RecordKeySecret.random(List.of("out"));
  private static final Context IN = Context.NONE.bindTopic("in");
  private static final Context OUT = Context.NONE.bindTopic("out");
  private static final String NEW_KEY = "__debezium.newkey";

  private final SessionWriter old = SessionWriter.unordered(OLD.toKey());
  private final RecordReader reader = new RecordReader(NEW.toKey());
  private final byte[] stored = OF_IN.cipher().hide(KEY);

  private static Map<String, String> settings(String headers, RecordKeySecret... secrets) {
    List<KeyEntry> keys =
        List.of(new KeyEntry(OLD, false, List.of()), new KeyEntry(NEW, true, List.of()));
    String keyring = KeyringWriter.reveal(new Keyring(keys, null, List.of(secrets)));
    return new HashMap<>(Map.of("s4.keyring", keyring, "s4.headers", headers));
  }

  private static Headers none() {
    return new RecordHeaders();
  }

  private Headers sealed(String name) {
    return none().add(name, old.seal(VALUE, IN.bindHeader(name)));
  }

  private byte[] open(Header header) {
    return reader.open(header.value(), OUT.bindHeader(header.key()));
  }

  private static String outcome(TestRecord<byte[], byte[]> letter) {
    assertThat(letter.headers()).isEmpty();
    return new String(letter.value(), UTF_8).replaceFirst(".*\"outcome\":\"(.*)\"}", "$1");
  }

  @ParameterizedTest
  @EnumSource(Operation.class)
  void aTombstonesKeyGoesIntoASecretOutOfOneAndBetweenTwo(Operation operation) {
    byte[] hidden = OF_OUT.cipher().hide(KEY);
    try (Rig rig = new Rig(operation, settings("", OF_OUT))) {
      assertThat(rig.pipe("out", KEY, null, none()).key()).isEqualTo(hidden);
      assertThat(rig.pipe("out", null, null, none()).key()).isNull();
    }
    try (Rig rig = new Rig(operation, settings("", OF_IN))) {
      assertThat(rig.pipe("out", stored, null, none()).key()).isEqualTo(KEY);
    }
    try (Rig rig = new Rig(operation, settings("", OF_IN, OF_OUT))) {
      TestRecord<byte[], byte[]> copy = rig.pipe("out", stored, null, none());
      assertThat(copy.key()).isEqualTo(hidden);
      assertThat(copy.value()).isNull();
    }
  }

  @Test
  void aBindingFollowsTheStoredKeyAndTakesTheHeadersAlong() {
    byte[] value = old.seal(VALUE, IN.bindRecordKey(stored));
    Context bound = OUT.bindRecordKey(OF_OUT.cipher().hide(KEY));
    try (Rig rig = new Rig(Operation.ENCRYPT, settings("who", OF_IN, OF_OUT))) {
      TestRecord<byte[], byte[]> copy = rig.pipe("out", stored, value, none().add("who", KEY));

      assertThat(reader.open(copy.value(), bound)).isEqualTo(VALUE);
      assertThat(reader.open(copy.headers().lastHeader("who").value(), bound.bindHeader("who")))
          .isEqualTo(KEY);
    }
  }

  @Test
  void aClearDamagedOrForeignKeyIsBadAndItsDeadLetterHasAHiddenKeyOfItsOwn() {
    RecordKeySecret ofLetters = RecordKeySecret.random(List.of("dead"));
    byte[] damaged = stored.clone();
    damaged[30] ^= 1;
    try (Rig rig = new Rig(Operation.ENCRYPT, settings("who", OF_IN, ofLetters))) {
      TestRecord<byte[], byte[]> letter = rig.pipe("dead", KEY, null, none().add("who", KEY));

      assertThat(outcome(letter)).isEqualTo("not-encrypted");
      assertThat(ofLetters.cipher().open(letter.key())).asString(UTF_8).isEqualTo("in:0:0");
      assertThat(outcome(rig.pipe("dead", damaged, VALUE, none()))).isEqualTo("not-authentic");
      assertThat(outcome(rig.pipe("dead", OF_OUT.cipher().hide(KEY), VALUE, none())))
          .isEqualTo("unknown-key");
    }
  }

  @Test
  void aSecretThatTheCopyDidNotBeginWithStopsItAndMakesNoDeadLetter() {
    Destination before = new Destination("a", "out", "b", 1, false, 1000, Placement.CLEAR);
    for (RecordKeySecret secret : List.of(OF_IN, OF_OUT)) {
      try (Rig rig = new Rig(Operation.ENCRYPT, settings("", secret), before)) {
        assertThatThrownBy(() -> rig.pipe("out", KEY, VALUE, none()))
            .rootCause()
            .hasMessageContaining("was none when the copy began, and is " + secret);
      }
    }
  }

  @Test
  void aFieldThatIsBoundToTheStoredKeyIsNotMovedAwayFromIt() {
    byte[] field = old.seal(VALUE, Context.NONE.bindRecordKey(KEY).bindField("card"));
    byte[] json =
        ("{\"card\":\"" + Base64.getEncoder().encodeToString(field) + "\"}").getBytes(UTF_8);
    try (Rig rig = new Rig(Operation.ENCRYPT, settings(""))) {
      assertThat(reader.open(rig.pipe("out", KEY, json, none()).value(), OUT)).isEqualTo(json);
    }
    try (Rig rig = new Rig(Operation.ENCRYPT, settings("", OF_OUT))) {
      assertThatThrownBy(() -> rig.pipe("out", KEY, json, none()))
          .rootCause()
          .hasMessageContaining("bound to its stored record key");
    }
  }

  @Test
  void encryptSealsEveryOccurrenceOnceAndKeepsTheOrder() {
    Headers headers = sealed("who").add("trace", KEY).add("who", null).add("who", KEY);
    try (Rig rig = new Rig(Operation.ENCRYPT, settings("who"))) {
      Header[] copy = rig.pipe("out", KEY, null, headers).headers().toArray();

      assertThat(copy).extracting(Header::key).containsExactly("who", "trace", "who", "who");
      assertThat(open(copy[0])).isEqualTo(VALUE);
      assertThat(copy[1].value()).isEqualTo(KEY);
      assertThat(copy[2].value()).isNull();
      assertThat(open(copy[3])).isEqualTo(KEY);
      assertThat(outcome(rig.pipe("dead", null, null, none().add("who", KEY)))).isEqualTo("no-key");
    }
  }

  @ParameterizedTest
  @EnumSource(Operation.class)
  void aSealedHeaderThatNobodyNamedNoLongerNeedsTheOldKey(Operation operation) {
    try (Rig rig = new Rig(operation, settings(""))) {
      Header copy = rig.pipe("out", KEY, null, sealed(NEW_KEY)).headers().lastHeader(NEW_KEY);

      assertThat(operation.seals() ? open(copy) : copy.value()).isEqualTo(VALUE);
      Headers renamed = none().add("other", sealed("who").lastHeader("who").value());
      assertThat(outcome(rig.pipe("dead", KEY, null, renamed))).isEqualTo("not-authentic");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"REKEY", "DECRYPT"})
  void aNamedHeaderMayBePlainOnlyWhereAValueMay(Operation operation) {
    Map<String, String> settings = settings("who");
    try (Rig rig = new Rig(operation, settings)) {
      assertThat(outcome(rig.pipe("dead", KEY, null, none().add("who", KEY))))
          .isEqualTo("not-encrypted");
    }
    settings.put("s4.plain.topics", "in");
    try (Rig rig = new Rig(operation, settings)) {
      var copy = rig.pipe(operation.seals() ? "dead" : "out", KEY, null, none().add("who", KEY));
      assertThat(copy.headers().toArray()).hasSize(operation.seals() ? 0 : 1);
    }
  }

  @ParameterizedTest
  @EnumSource(Operation.class)
  void debeziumsKeyHeadersAreNeverClearOnATopicThatHidesItsKeys(Operation operation) {
    Headers headers = none().add(NEW_KEY, KEY);
    try (Rig rig = new Rig(operation, settings("", OF_OUT))) {
      if (operation.seals()) {
        assertThat(open(rig.pipe("out", KEY, null, headers).headers().lastHeader(NEW_KEY)))
            .isEqualTo(KEY);
      } else {
        assertThat(outcome(rig.pipe("dead", KEY, null, headers))).isEqualTo("key-in-header");
      }
    }
  }
}
