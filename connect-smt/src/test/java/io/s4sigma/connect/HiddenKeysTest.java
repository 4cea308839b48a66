package io.s4sigma.connect;

import static io.s4sigma.connect.HidingRecipes.DEAD_LETTERS;
import static io.s4sigma.connect.HidingRecipes.EMAIL;
import static io.s4sigma.connect.HidingRecipes.HIDDEN;
import static io.s4sigma.connect.HidingRecipes.PLAIN_KEYS;
import static io.s4sigma.connect.HidingRecipes.PLAIN_VALUES;
import static io.s4sigma.connect.HidingRecipes.ROW;
import static io.s4sigma.connect.HidingRecipes.change;
import static io.s4sigma.connect.HidingRecipes.read;
import static io.s4sigma.connect.HidingRecipes.row;
import static io.s4sigma.connect.HidingRecipes.text;
import static io.s4sigma.connect.HidingRecipes.tombstone;
import static io.s4sigma.connect.HidingRecipes.unencrypted;
import static io.s4sigma.connect.HidingRecipes.write;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.Plugins.tolerable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.kafka.S4KeySerializer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HiddenKeysTest {
  private static final String TOLERANT = "errors.tolerance=all";
  private static final String FIX = "key.converter=io.s4sigma.connect.S4Converter";
  private static final String PREDICATE =
      """
      predicates.p.type=org.apache.kafka.connect.transforms.predicates.TopicNameMatches
      transforms.ours.predicate=p""";

  private HidingRecipes our;

  @BeforeEach
  void makeKeyrings(@TempDir Path folder) throws IOException {
    our = new HidingRecipes(folder, Format.V3);
  }

  private static String router(String order, String from, String to) {
    return """
        transforms=%s
        transforms.route.type=org.apache.kafka.connect.transforms.RegexRouter
        transforms.route.regex=%s
        transforms.route.replacement=%s"""
        .formatted(order, from, to);
  }

  private static String refusedAtStart(String... lines) {
    return assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> new Connector(lines).close())
        .actual()
        .getMessage();
  }

  @Test
  void aSinkGetsWhatItWouldWithoutUsAndTheBrokerNoAddress() {
    SourceRecord noKey = new SourceRecord(null, null, HIDDEN, ROW, row());
    SourceRecord nullWithSchema = new SourceRecord(null, null, HIDDEN, ROW, null, ROW, row());
    for (SourceRecord record : List.of(change(HIDDEN), tombstone(HIDDEN), noKey, nullWithSchema)) {
      var whole = write(record, our.keys(), our.values());
      var fields = write(record, our.keys(), our.fields("S4Encrypt"));

      assertThat(text(write(record, PLAIN_KEYS, PLAIN_VALUES))).contains(EMAIL);
      assertThat(text(whole) + text(fields)).doesNotContain(EMAIL);
      assertThat(read(whole, our.keys(), our.values())).isEqualTo(unencrypted(record));
      assertThat(read(fields, our.keys(), our.fields("S4Decrypt"))).isEqualTo(unencrypted(record));
    }
    assertThat(write(noKey, our.keys(), our.values()).key()).isNull();
  }

  @Test
  void theStoredKeyIsThatOfAProducer() {
    byte[] plain = write(change(HIDDEN), PLAIN_KEYS).key();
    try (var producer = new S4KeySerializer<>(new ByteArraySerializer(), our.client())) {
      assertThat(write(change(HIDDEN), our.keys(), our.values()).key())
          .isNotEqualTo(plain)
          .isEqualTo(producer.serialize(HIDDEN, plain));
    }
    assertThat(write(change("other"), our.keys(), our.values()).key()).isEqualTo(plain);
  }

  @Test
  void aPlainKeyConverterIsRefusedOnThatTopicAlone() {
    SourceRecord noKey = new SourceRecord(null, null, HIDDEN, ROW, row());
    String plainTopic = "value.converter.s4.plain.topics=*\ntransforms.ours.s4.plain.topics=*";
    for (String values : List.of(our.values(), our.fields("S4Encrypt"))) {
      for (SourceRecord record : List.of(change(HIDDEN), tombstone(HIDDEN), noKey)) {
        for (String more : List.of("", plainTopic)) {
          assertThat(fatal(() -> write(record, PLAIN_KEYS, values, more, TOLERANT)))
              .contains("misconfigured", FIX)
              .doesNotContain(EMAIL);
        }
      }
      assertThat(write(new SourceRecord(null, null, "other", ROW, row()), values).value())
          .isNotNull();
    }
  }

  @Test
  void soIsOursWithOtherSecrets() {
    for (String values : List.of(our.values(), our.fields("S4Encrypt"))) {
      for (Path other : List.of(our.withoutSecret, our.otherSecret)) {
        String keys = our.keys() + "\nkey.converter.s4.keyring.path=" + other;
        assertThat(fatal(() -> write(change(HIDDEN), keys, values, TOLERANT))).contains(FIX);
      }
      String alias =
          "value.converter.s4.topic.aliases=copy=people\n"
              + "transforms.ours.s4.topic.aliases=copy=people";
      assertThat(fatal(() -> write(change("copy"), our.keys(), values, alias, TOLERANT)))
          .contains(FIX);
    }
  }

  @Test
  void noSinkGetsAHiddenKey() {
    var whole = write(tombstone(HIDDEN), our.keys(), our.values());
    var fields = write(change(HIDDEN), our.keys(), our.fields("S4Encrypt"));
    assertThat(fatal(() -> read(whole, our.values(), DEAD_LETTERS))).contains(FIX);
    assertThat(fatal(() -> read(fields, our.fields("S4Decrypt"), DEAD_LETTERS))).contains(FIX);

    String unaware = "transforms.ours.s4.keyring.path=" + our.withoutSecret;
    String unawareKeys = our.keys() + "\nkey.converter.s4.keyring.path=" + our.withoutSecret;
    for (String keys : List.of("", unawareKeys)) {
      assertThat(fatal(() -> read(fields, keys, our.fields("S4Decrypt"), unaware, DEAD_LETTERS)))
          .contains("unknown-key", "record-keys");
    }
  }

  @Test
  void aTransformOnTheWrongSideOfKafkaIsRefused() {
    var stored = write(change(HIDDEN), our.keys(), our.values());
    assertThat(
            fatal(() -> read(stored, our.keys(), our.fields("S4Encrypt"), our.values(), TOLERANT)))
        .contains("in a sink nothing can hide");
    assertThat(fatal(() -> write(change(HIDDEN), our.keys(), our.fields("S4Decrypt"), TOLERANT)))
        .contains("in a source nothing can open");
  }

  @Test
  void aFieldMayBeInTheKeyOnlyWhereThatIsHidden() {
    assertThat(fatal(() -> write(change("other"), our.keys(), our.fields("S4Encrypt"), TOLERANT)))
        .contains("'email'", "hide-record-keys");
  }

  @Test
  void aRouterBeforeTheTransformDecidesTheTopic() {
    String fields = our.fields("S4Encrypt");
    var onto = write(change("other"), our.keys(), fields, router("route,ours", "other", HIDDEN));
    assertThat(text(onto)).doesNotContain(EMAIL);

    String off = router("route,ours", HIDDEN, "other");
    assertThat(fatal(() -> write(change(HIDDEN), our.keys(), fields, off, TOLERANT)))
        .contains("'email'");
  }

  @Test
  void aRouterAfterTheTransformLetsNoKeyOut() {
    String fields = our.fields("S4Encrypt");
    String off = router("ours,route", HIDDEN, "other");
    assertThat(fatal(() -> write(tombstone(HIDDEN), our.keys(), fields, off, TOLERANT)))
        .contains("[route]", "Put S4Encrypt after");

    String onto = router("ours,route", "other", HIDDEN);
    assertThat(refusedAtStart(PLAIN_KEYS, fields, onto)).contains("[route]", FIX);
    String allowed = "transforms.ours.s4.fields.in.record.key=allow";
    assertThat(text(write(change("other"), our.keys(), fields, onto, allowed)))
        .doesNotContain(EMAIL);
  }

  @Test
  void aGuardIsNoRouterOfTheTransformsRecords() {
    String guard = router("ours,route", "none", "none") + "\ntransforms.route.predicate=p";
    String fields = our.fields("S4Encrypt") + "\n" + PREDICATE;
    var stored = write(change(HIDDEN), our.keys(), fields, guard, "transforms.route.negate=true");
    assertThat(text(stored)).doesNotContain(EMAIL);
    assertThat(fatal(() -> write(change(HIDDEN), our.keys(), fields, guard, TOLERANT)))
        .contains("[route]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"S4Encrypt", "S4Decrypt"})
  void aPredicateNeedsOurKeyConverterIfTheKeyringHasAnySecret(String transform) {
    assertThat(refusedAtStart(our.fields(transform), PREDICATE)).contains("a predicate", FIX);
    String none = "transforms.ours.s4.keyring.path=" + our.withoutSecret;
    new Connector(our.fields(transform), PREDICATE, none).close();
    new Connector(our.fields(transform), PREDICATE, our.keys()).close();
  }

  @Test
  void aSinkThatWouldGoPastEachHiddenKeyDoesNotStart() {
    for (String ours : List.of(our.values(), our.fields("S4Decrypt"))) {
      for (String topics : List.of("topics=other, " + HIDDEN, "topics.regex=.*")) {
        assertThat(refusedAtStart(ours, PLAIN_KEYS, TOLERANT, topics)).contains("go past", FIX);
        new Connector(ours, our.keys(), TOLERANT, topics).close();
      }
      new Connector(ours, PLAIN_KEYS, TOLERANT, "topics=other").close();
    }
  }

  @Test
  void theSettingsOfOurHeaderConverterAreRefusedWithoutIt() {
    assertThat(refusedAtStart(our.keys(), our.values(), "header.converter.s4.headers=customer"))
        .contains("Set header.converter=io.s4sigma.connect.S4HeaderConverter");
  }

  @Test
  void aSecretThatArrivesLaterIsHeededAtOnce() throws IOException {
    String ours = our.keys() + "\n" + our.fields("S4Encrypt");
    String reloading =
        (ours + "\nkey.converter.s4.keyring.reload.ms=50\ntransforms.ours.s4.keyring.reload.ms=50")
            .replace(our.keyring.toString(), our.withoutSecret.toString());
    SourceRecord keyed = new SourceRecord(null, null, HIDDEN, null, "id", ROW, row());
    try (Connector hiding = new Connector(reloading);
        Connector plain = new Connector(reloading, PLAIN_KEYS, TOLERANT)) {
      assertThat(text(plain.write(keyed))).contains("\"id\"");
      Files.move(our.keyring, our.withoutSecret, StandardCopyOption.ATOMIC_MOVE);

      await().until(() -> RecordKeyCipher.looksHidden(hiding.write(keyed).key()));
      assertThat(fatal(() -> plain.write(keyed))).contains(FIX);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"signal.data.collection=public.signals", "read.only=true"})
  void aConnectorThatCouldTakeAnIncrementalSnapshotIsRefused(String line) {
    assertThat(refusedAtStart(our.keys(), "topic.prefix=shop", line))
        .contains(line.substring(0, line.indexOf('=')), "offsets");
  }

  @Test
  void theWorkersOwnKeyConverterIsRefused() {
    AbstractConfig worker =
        new AbstractConfig(
            new ConfigDef(), Map.of("key.converter.s4.keyring.path", our.keyring.toString()));
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(
            () -> new S4Converter().configure(worker.originalsWithPrefix("key.converter."), true))
        .withMessageContaining("Name it in each connector");
  }

  @Test
  void aChangedKeyIsABadRecordAndAPlainOneIsNeverJustDropped() {
    var stored = write(change(HIDDEN), our.keys(), our.values());
    var plain =
        new ProducerRecord<>(HIDDEN, write(change(HIDDEN), PLAIN_KEYS).key(), stored.value());
    stored.key()[20] ^= 1;

    assertThat(tolerable(() -> read(stored, our.keys(), our.values(), TOLERANT)))
        .contains("not-authentic");
    assertThat(fatal(() -> read(plain, our.keys(), our.values(), TOLERANT)))
        .contains("not-encrypted")
        .doesNotContain(EMAIL);
    assertThat(tolerable(() -> read(plain, our.keys(), our.values(), DEAD_LETTERS)))
        .contains("not-encrypted");
  }

  @Test
  void theWrappedConvertersErrorsQuoteNoKey() {
    SourceRecord text = new SourceRecord(null, null, HIDDEN, null, EMAIL, ROW, row());
    var stored = write(text, our.keys(), "key.converter.s4.converter=", our.values());
    assertThat(tolerable(() -> read(stored, our.keys(), our.values(), DEAD_LETTERS)))
        .contains("JsonConverter")
        .doesNotContain("'ada");
  }
}
