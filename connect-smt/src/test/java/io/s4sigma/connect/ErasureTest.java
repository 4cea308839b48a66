package io.s4sigma.connect;

import static io.s4sigma.connect.HidingRecipes.DEAD_LETTERS;
import static io.s4sigma.connect.HidingRecipes.EMAIL;
import static io.s4sigma.connect.HidingRecipes.read;
import static io.s4sigma.connect.HidingRecipes.write;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.Plugins.tolerable;
import static io.s4sigma.connect.StoreOfPeople.fields;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Values and fields under personal keys. */
class ErasureTest {
  private static final String TOLERANT = "errors.tolerance=all";
  private static final String WAITS = "errors.retry.timeout=-1";
  private static final String BOB = "bob@example.com";
  private static final Schema ID = SchemaBuilder.struct().field("id", Schema.INT32_SCHEMA).build();
  private static final Schema ROW =
      SchemaBuilder.struct()
          .optional()
          .field("email", Schema.STRING_SCHEMA)
          .field("phone", SchemaBuilder.string().optional().defaultValue("none").build())
          .field("fax", Schema.OPTIONAL_STRING_SCHEMA)
          .build();

  @TempDir private Path folder;
  private HidingRecipes our;
  private StoreOfPeople store;

  @BeforeEach
  void makeStore() throws IOException {
    our = new HidingRecipes(folder, Format.V3);
    store = new StoreOfPeople(folder.resolve("people.db"), our.withoutSecret);
  }

  private static Struct row(String email) {
    return new Struct(ROW).put("email", email).put("phone", "555");
  }

  private static SourceRecord of(String email) {
    SourceRecord record =
        new SourceRecord(null, null, TOPIC, Schema.STRING_SCHEMA, email, ROW, row(email));
    record.headers().addString("who", email);
    return record;
  }

  private static SourceRecord keyed(Object key) {
    Schema schema =
        key instanceof BigDecimal
            ? Decimal.schema(0)
            : key instanceof Struct struct ? struct.schema() : null;
    return new SourceRecord(null, null, TOPIC, schema, key, ROW, row(EMAIL));
  }

  /** A reader that shares the plugins' metrics. */
  private Opener observer() {
    return new Opener(Settings.parse(Map.of("s4.keyring.path", our.withoutSecret.toString())));
  }

  @Test
  void aSinkPassesOverAnErasedRecordAndCountsItUnderAnyTolerance() throws InterruptedException {
    for (List<String> way :
        List.of(
            List.of("key", ""),
            List.of("header:who", ""),
            List.of("key", fields("email,phone")),
            List.of("field:email", fields("email")))) {
      String kind = way.get(1);
      var ada = write(of(EMAIL), store.source(way.get(0)), kind);
      var bob = write(of(BOB), store.source(way.get(0)), kind);
      try (Connector running = new Connector(store.sink(), kind);
          Opener observer = observer()) {
        assertThat(((Struct) running.read(ada).value()).get("email")).isEqualTo(EMAIL);
        store.erase(EMAIL);

        Meters meters = observer.meters();
        long before = meters.recordsErased.sum();
        assertThat(running.read(ada)).as("%s", way).isNull();
        assertThat(read(ada, store.sink(), kind, TOLERANT)).isNull();
        assertThat(read(ada, store.sink(), kind, DEAD_LETTERS)).isNull();
        assertThat(meters.recordsErased.sum() - before).as("%s", way).isEqualTo(3);
        assertThat(((Struct) running.read(bob).value()).get("email")).isEqualTo(BOB);
      }
    }
  }

  @Test
  void anErasedFieldThatMayBeNullIsNullAndTheRestStays() throws InterruptedException {
    String schemaless = "value.converter.schemas.enable=false";
    var typed = write(of(EMAIL), store.source("key"), fields("phone"));
    var untyped = write(of(EMAIL), store.source("key"), fields("email"), schemaless);
    store.erase(EMAIL);

    Struct row = (Struct) read(typed, store.sink(), fields("phone")).value();
    assertThat(row.get("email")).isEqualTo(EMAIL);
    assertThat(row.get("phone")).isNull();
    assertThat(row.schema().field("phone").schema()).isEqualTo(Schema.OPTIONAL_STRING_SCHEMA);
    Map<?, ?> map = (Map<?, ?>) read(untyped, store.sink(), fields("email"), schemaless).value();
    assertThat(map.get("email")).isNull();
    assertThat(map.get("phone")).isEqualTo("555");
  }

  @Test
  void aNumberIsOneNameBareOrInAStructOrMapWithOneField() throws InterruptedException {
    List<Object> keys =
        List.of(7, 7L, "7", new BigDecimal(7), new Struct(ID).put("id", 7), Map.of("id", 7L));
    try (Connector source = new Connector(store.source("key"));
        Connector sink = new Connector(store.sink())) {
      var stored = keys.stream().map(key -> source.write(keyed(key))).toList();
      assertThat(stored).allMatch(record -> sink.read(record) != null);
      store.erase("7");
      assertThat(stored).allMatch(record -> sink.read(record) == null);
    }
  }

  @Test
  void aSourceNeverDropsARecordWithoutAPersonAndNeverQuotesIt() {
    Schema preset =
        SchemaBuilder.struct().field("id", SchemaBuilder.int32().defaultValue(0).build()).build();
    try (Connector source = new Connector(store.source("key"), TOLERANT)) {
      for (Object key :
          Arrays.asList(
              null,
              " ",
              1.5,
              EMAIL + "\n",
              row(EMAIL),
              new Struct(preset),
              Map.of(),
              Map.of("a", EMAIL, "b", EMAIL),
              Map.of("a", Map.of("b", EMAIL)))) {
        assertThat(fatal(() -> source.write(keyed(key))))
            .contains("no-person")
            .doesNotContain(EMAIL);
      }
    }
    for (String person : List.of("header:whom", "field:fax", "field:mail")) {
      assertThat(fatal(() -> write(of(EMAIL), store.source(person), fields("phone"), TOLERANT)))
          .contains("no-person");
    }
  }

  @Test
  void aSinkThatEncryptsKeepsSuchARecordAsADeadLetterButNeverDropsIt() {
    var plain = write(keyed(1.5), HidingRecipes.PLAIN_KEYS, HidingRecipes.PLAIN_VALUES);
    assertThat(tolerable(() -> read(plain, store.source("key"), DEAD_LETTERS)))
        .contains("no-person");
    assertThat(fatal(() -> read(plain, store.source("key"), TOLERANT))).contains("no-person");
  }

  @Test
  void aHeaderMayRepeatTheNameInAnyFormButNotGiveAnother() {
    SourceRecord record = keyed(null);
    record.headers().addInt("who", 7).addString("who", "7 ").addBytes("who", "7".getBytes(UTF_8));
    write(record, store.source("header:who"));
    assertThat(store.knows(7)).isTrue();

    record.headers().addInt("who", 8);
    assertThat(fatal(() -> write(record, store.source("header:who"), TOLERANT)))
        .contains("no-person");
  }

  @Test
  void whereNothingIsSealedNoPersonIsNeededOrMade() {
    SourceRecord tombstone = new SourceRecord(null, null, TOPIC, null, EMAIL, null, null);
    for (String kind : List.of("", fields("email"))) {
      var stored = write(tombstone, store.source("key"), kind);
      assertThat(read(stored, store.sink(), kind))
          .extracting(SinkRecord::key, SinkRecord::value)
          .containsExactly(EMAIL, null);
    }
    write(of(EMAIL), store.source("key"), fields("fax"));
    write(keyed(null), store.source("key"), fields("fax"));
    write(keyed(null), store.source("key"), "transforms.ours.s4.plain.topics=" + TOPIC);
    var nobodys = write(of(EMAIL), store.source("none"));

    assertThat(read(nobodys, store.sinkWithoutStore())).isNotNull();
    assertThat(store.knows(EMAIL)).isFalse();
  }

  @Test
  void anotherStoreOrNoneIsNeverTakenForErasure() {
    StoreOfPeople other = new StoreOfPeople(folder.resolve("other.db"), our.withoutSecret);
    for (String kind : List.of("", fields("phone"))) {
      var stored = write(of(EMAIL), store.source("key"), kind);
      assertThat(fatal(() -> read(stored, other.sink(), kind, DEAD_LETTERS)))
          .contains("unknown-key");
      assertThat(fatal(() -> read(stored, store.sinkWithoutStore(), kind, DEAD_LETTERS)))
          .contains("misconfigured", "s4.person.store");
    }
  }

  @Test
  void anOutageOfTheStoreIsWaitedOutOrFailsTheTaskAndDropsNothing() throws Exception {
    for (String kind : List.of("", fields("phone"))) {
      var stored = write(of(EMAIL), store.source("key"), kind);
      try (Task reading = new Task();
          Task writing = new Task();
          Connector impatient = new Connector(store.sink(), kind, DEAD_LETTERS);
          Connector sink = new Connector(store.sink(), kind, DEAD_LETTERS, WAITS);
          Connector source = new Connector(store.source("key"), kind, TOLERANT, WAITS)) {
        run("ALTER TABLE s4_store RENAME TO away");
        Thread.sleep(110);
        assertThat(fatal(() -> impatient.read(stored))).contains("keys-unavailable");
        Future<SinkRecord> read = reading.run(() -> sink.read(stored));
        var written = writing.run(() -> source.write(of(BOB)));
        await().until(() -> reading.isWaiting() && writing.isWaiting());

        run("ALTER TABLE away RENAME TO s4_store");
        assertThat(((Struct) read.get(1, MINUTES).value()).get("phone")).isEqualTo("555");
        assertThat(((Struct) sink.read(written.get(1, MINUTES)).value()).get("email"))
            .isEqualTo(BOB);
      }
    }
  }

  private void run(String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(store.url);
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private List<String> errors(ConfigDef definition, String... lines) {
    return definition.validate(our.client(lines)).stream()
        .flatMap(value -> value.errorMessages().stream())
        .toList();
  }

  @Test
  void theConverterRefusesAStoreInValidationAndAsATaskStarts() {
    assertThat(errors(new S4Converter().config(), "s4.person.store=" + store.url))
        .singleElement()
        .asString()
        .contains("S4Decrypt on a sink");
    for (String line : List.of("s4.person.store=" + store.url, "s4.person=key")) {
      for (boolean isKey : new boolean[] {false, true}) {
        assertThatExceptionOfType(ConfigException.class)
            .isThrownBy(() -> new S4Converter().configure(our.client(line), isKey))
            .withMessageContaining("S4Encrypt on a source");
      }
    }
  }

  @Test
  void withoutAStoreTheConverterStopsAtAPersonsRecord() {
    String bytes = "value.converter=org.apache.kafka.connect.storage.StringConverter";
    var stored = write(of(EMAIL), store.source("key"), bytes);
    assertThat(fatal(() -> read(stored, our.values(), DEAD_LETTERS)))
        .contains("misconfigured", "s4.person.store");
  }

  @Test
  void validationRefusesHalfOfTheSettingsAMissingFileAndAPassword() {
    ConfigDef encrypt = new S4Encrypt<SinkRecord>().config();
    String ours = "s4.person.store=" + store.url;
    assertThat(errors(encrypt, ours, "s4.person=key")).isEmpty();
    assertThat(errors(new S4Decrypt<SinkRecord>().config(), ours, "s4.person=key")).isEmpty();

    assertThat(errors(encrypt, ours)).singleElement().asString().contains("s4.person");
    assertThat(errors(encrypt, "s4.person=key"))
        .singleElement()
        .asString()
        .contains("s4.person.store");
    assertThat(errors(encrypt, ours, "s4.person=field:email"))
        .singleElement()
        .asString()
        .contains("field");
    assertThat(errors(encrypt, ours, "s4.person=field:a..b", "s4.fields=a"))
        .singleElement()
        .asString()
        .contains("stray dot");
    assertThat(errors(encrypt, ours + "x", "s4.person=key"))
        .singleElement()
        .asString()
        .contains("s4 people init");
    String withPassword = "s4.person.store=jdbc:postgresql://127.0.0.1/a?password=hunter2";
    assertThat(errors(encrypt, withPassword, "s4.person=key"))
        .singleElement()
        .asString()
        .contains("s4.person.store.password.file")
        .doesNotContain("hunter2");
  }
}
