package io.s4sigma.connect;

import static io.s4sigma.connect.HidingRecipes.DEAD_LETTERS;
import static io.s4sigma.connect.HidingRecipes.EMAIL;
import static io.s4sigma.connect.HidingRecipes.PLAIN_KEYS;
import static io.s4sigma.connect.HidingRecipes.PLAIN_VALUES;
import static io.s4sigma.connect.HidingRecipes.read;
import static io.s4sigma.connect.HidingRecipes.write;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.StoreOfPeople.fields;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.transforms.ExtractField;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Personal keys beside a connector's other transforms and converters, and in change events. */
class ErasureInChainsTest {
  private static final String TOLERANT = "errors.tolerance=all";
  private static final String KAFKAS = "org.apache.kafka.connect.transforms.";
  private static final Schema ROW =
      SchemaBuilder.struct()
          .optional()
          .field("customer", Schema.OPTIONAL_INT32_SCHEMA)
          .field("email", Schema.STRING_SCHEMA)
          .field("phone", Schema.OPTIONAL_STRING_SCHEMA)
          .build();
  private static final Schema EVENT =
      SchemaBuilder.struct()
          .field("before", ROW)
          .field("after", ROW)
          .field("op", Schema.STRING_SCHEMA)
          .build();

  @TempDir private Path folder;
  private HidingRecipes our;
  private StoreOfPeople store;

  @BeforeEach
  void makeStore() throws IOException {
    our = new HidingRecipes(folder, Format.V3);
    store = new StoreOfPeople(folder.resolve("people.db"), our.withoutSecret);
  }

  private static Struct row(Integer customer) {
    return new Struct(ROW).put("customer", customer).put("email", EMAIL).put("phone", "555");
  }

  private static SourceRecord keyed(Struct value) {
    return new SourceRecord(null, null, TOPIC, Schema.INT32_SCHEMA, 7, value.schema(), value);
  }

  private static SourceRecord event(Struct before, Struct after, String op) {
    return keyed(new Struct(EVENT).put("before", before).put("after", after).put("op", op));
  }

  private static Struct after(SinkRecord event) {
    return ((Struct) event.value()).getStruct("after");
  }

  private static String extract(String field) {
    return """
        transforms=ours,take
        transforms.take.type=%sExtractField$Value
        transforms.take.field=%s"""
        .formatted(KAFKAS, field);
  }

  @Test
  void peopleAreSealedAgainUnderTheTopicsKeyOnlyIfThatIsMeant() {
    String transform =
        """
        transforms=ours,again
        transforms.again.type=io.s4sigma.connect.S4Encrypt
        transforms.again.s4.keyring.path=%s"""
            .formatted(our.withoutSecret);
    Map.of("transforms.again.", transform, "value.converter.", our.values())
        .forEach(
            (prefix, sealing) -> {
              assertThatExceptionOfType(ConfigException.class)
                  .isThrownBy(() -> new Connector(store.sink(), sealing).close())
                  .withMessageContainingAll("beyond erasure", "s4.person=none");
              new Connector(store.sink(), sealing, prefix + "s4.person=none").close();
              new Connector(store.sinkWithoutStore(), sealing).close();
            });
    // A sink's converter seals nothing.
    new Connector(store.sink(), our.values(), "topics=" + TOPIC).close();
  }

  @Test
  void anErasedFieldThatALaterTransformExtractsIsNoTombstone() throws InterruptedException {
    String renamed =
        """
        transforms=ours,rename,take
        transforms.rename.type=%sReplaceField$Value
        transforms.rename.renames=phone:number"""
            .formatted(KAFKAS);
    for (String schemas : List.of("true", "false")) {
      String kind = fields("phone") + "\nvalue.converter.schemas.enable=" + schemas;
      var stored = write(keyed(row(7)), store.source("key"), kind);
      assertThat(read(stored, store.sink(), kind, extract("phone")).value()).isEqualTo("555");
      store.erase(7);

      Map<String, String> same = Map.of("s4.keyring.path", our.withoutSecret.toString());
      try (Opener observer = new Opener(Settings.parse(same))) {
        long before = observer.meters().recordsErased.sum();
        assertThat(read(stored, store.sink(), kind, extract("phone"), DEAD_LETTERS)).isNull();
        assertThat(read(stored, store.sink(), kind, extract("number"), renamed)).isNull();
        assertThat(observer.meters().recordsErased.sum() - before).isEqualTo(2);
      }
    }
  }

  @Test
  void anErasedSideIsNoDeleteButADeleteAndTheRestOfARowGetThrough() throws InterruptedException {
    String sides = fields("before,after");
    String phones = fields("before.phone,after.phone");
    var update = write(event(row(7), row(7), "u"), store.source("key"), sides);
    var delete = write(event(row(7), null, "d"), store.source("key"), sides);
    var inPart = write(event(row(7), row(7), "u"), store.source("key"), phones);
    store.erase(7);

    String unwrap =
        "transforms=ours,take\ntransforms.take.type=" + ExtractNewRecordState.class.getName();
    for (String later : List.of(extract("after"), unwrap)) {
      assertThat(read(update, store.sink(), sides, later)).isNull();
      assertThat(read(delete, store.sink(), sides, later).value()).isNull();
      assertThat((Struct) read(inPart, store.sink(), phones, later).value())
          .extracting(row -> row.get("email"), row -> row.get("phone"))
          .containsExactly(EMAIL, null);
    }
  }

  /** Has the name of Debezium's transform, and takes the same field. */
  public static final class ExtractNewRecordState extends ExtractField.Value<SinkRecord> {
    @Override
    public void configure(Map<String, ?> settings) {
      super.configure(Map.of("field", "after"));
    }
  }

  @Test
  void aSinkTakesNoNameFromAHeaderThatItsConverterParsed() {
    SourceRecord record = keyed(row(7));
    record.headers().addString("who", "007");
    var plain = write(record, PLAIN_KEYS, PLAIN_VALUES);
    assertThat(fatal(() -> read(plain, store.source("header:who"), TOLERANT)))
        .contains("no-person", "StringConverter");

    String asText = "header.converter=org.apache.kafka.connect.storage.StringConverter";
    read(plain, store.source("header:who"), asText, "header.converter.converter.type=header");
    assertThat(store.knows("007")).isTrue();
    assertThat(store.knows(7)).isFalse();
  }

  @Test
  void withoutItsOldSideAnOrderMayMoveToAnotherCustomer() throws InterruptedException {
    String orders =
        String.join(
            "\n",
            store.source("field:after.customer"),
            fields("after.email"),
            "transforms=drop,ours",
            "transforms.drop.type=" + KAFKAS + "ReplaceField$Value",
            "transforms.drop.exclude=before");
    var made = write(event(null, row(1), "c"), orders);
    var moved = write(event(row(1), row(2), "u"), orders);
    var deleted = write(event(row(2), null, "d"), orders);
    assertThat(fatal(() -> write(event(null, row(null), "c"), orders, TOLERANT)))
        .contains("no-person");
    var guests = write(event(null, row(null), "c"), orders, "transforms.ours.s4.person=none");
    store.erase(1);

    try (Connector sink = new Connector(store.sink(), fields("after.email"))) {
      assertThat(sink.read(made)).isNull();
      assertThat(after(sink.read(moved)).get("email")).isEqualTo(EMAIL);
      assertThat(after(sink.read(deleted))).isNull();
      assertThat(after(sink.read(guests)).get("email")).isEqualTo(EMAIL);
    }
  }

  @Test
  void aSinkThatWouldPassOverADeleteStopsAtTheFirstEvent() {
    String both = fields("before.email,after.email");
    var insert = write(event(null, row(7), "c"), store.source("key"), both);
    assertThat(fatal(() -> read(insert, store.sink(), both, DEAD_LETTERS)))
        .contains("misconfigured", "'before.email'", "s4.fields.sealed");

    var update = write(event(row(7), row(7), "u"), store.source("key"), both);
    String newSide = fields("after.email") + "\ntransforms.ours.s4.fields.sealed=before.email";
    assertThat(after(read(update, store.sink(), newSide))).isNotNull();
    String oldSide = (store.sink() + "\n" + fields("before.email")).replace(".ours.", ".old.");
    SinkRecord opened = read(update, oldSide, store.sink(), newSide, "transforms=ours,old");
    assertThat(((Struct) opened.value()).getStruct("before").get("email")).isEqualTo(EMAIL);
  }
}
