package io.s4sigma.connect;

import static io.s4sigma.connect.HidingRecipes.DEAD_LETTERS;
import static io.s4sigma.connect.HidingRecipes.EMAIL;
import static io.s4sigma.connect.HidingRecipes.HIDDEN;
import static io.s4sigma.connect.HidingRecipes.JSON;
import static io.s4sigma.connect.HidingRecipes.ROW;
import static io.s4sigma.connect.HidingRecipes.change;
import static io.s4sigma.connect.HidingRecipes.read;
import static io.s4sigma.connect.HidingRecipes.row;
import static io.s4sigma.connect.HidingRecipes.text;
import static io.s4sigma.connect.HidingRecipes.tombstone;
import static io.s4sigma.connect.HidingRecipes.unencrypted;
import static io.s4sigma.connect.HidingRecipes.write;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.StoreOfPeople.fields;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.headers.NamedHeaders;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Headers under personal keys, of which only S4Encrypt knows whose they are. */
class ErasedHeadersTest {
  private static final String TOLERANT = "errors.tolerance=all";
  private static final String OLD_KEY = "__debezium.oldkey";
  private static final String LATE_HEADER =
      """
      transforms=ours,late
      transforms.late.type=org.apache.kafka.connect.transforms.InsertHeader
      transforms.late.header=who
      transforms.late.value.literal=late""";

  @TempDir private Path folder;
  private HidingRecipes our;
  private StoreOfPeople store;
  private String converters;
  private String sink;

  @BeforeEach
  void makeStore() throws IOException {
    our = new HidingRecipes(folder, Format.V3);
    store = new StoreOfPeople(folder.resolve("people.db"), our.keyring);
    converters = our.keys() + "\n" + our.headers("who,none");
    sink =
        String.join(
            "\n",
            store.sink(),
            converters,
            "topics=" + HIDDEN,
            "header.converter.s4.person.store=" + store.url);
  }

  private static SourceRecord withHeaders(SourceRecord record) {
    record.headers().addString("who", EMAIL).add(OLD_KEY, row(), ROW).addString("trace", "plain");
    record.headers().add("none", null, Schema.OPTIONAL_STRING_SCHEMA);
    return record;
  }

  @Test
  void namedHeadersAndDebeziumsAreErasedWithThePersonAndATombstoneStays()
      throws InterruptedException {
    for (String person : List.of("key", "header:who")) {
      SourceRecord change = withHeaders(change(HIDDEN));
      SourceRecord tombstone = withHeaders(tombstone(HIDDEN));
      SinkRecord expected = unencrypted(change);
      var ofChange = write(change, store.source(person), converters);
      var ofTombstone = write(tombstone, store.source(person), converters);
      assertThat(text(ofChange) + text(ofTombstone)).doesNotContain(EMAIL);
      assertThat(read(ofChange, sink)).isEqualTo(expected);
      assertThat(read(ofTombstone, sink)).isEqualTo(unencrypted(tombstone));

      store.erase(EMAIL);
      assertThat(read(ofChange, sink, DEAD_LETTERS)).isNull();
      SinkRecord kept = read(ofTombstone, sink, DEAD_LETTERS);
      assertThat(kept.key()).isEqualTo(row());
      assertThat(kept.headers()).map(Header::value).containsExactly(null, null, "plain", null);
    }
  }

  @Test
  void theyFollowAPersonWhoIsNamedInAFieldAndKeepTheirTypes() throws InterruptedException {
    String json = "header.converter.s4.converter=" + JSON;
    var stored =
        write(
            withHeaders(change(HIDDEN)),
            store.source("field:email"),
            fields("email"),
            converters,
            json);
    assertThat(read(stored, sink, fields("email"), json).headers().lastWithName(OLD_KEY).value())
        .isEqualTo(row());

    store.erase(EMAIL);
    assertThat(read(stored, sink, json, "transforms=").headers())
        .map(Header::value)
        .containsExactly(null, null, "plain", null);
  }

  @Test
  void thoseOfNobodyAreUnderTheTopicsKey() {
    String withoutStore = String.join("\n", store.sink(), converters, "transforms=");
    for (var stored :
        List.of(
            write(withHeaders(change(HIDDEN)), store.source("none"), converters),
            write(withHeaders(tombstone(HIDDEN)), store.source("header:whom"), converters),
            write(
                withHeaders(tombstone(HIDDEN)),
                store.source("field:email"),
                fields("email"),
                converters),
            write(
                withHeaders(change(HIDDEN)),
                store.source("key"),
                converters,
                "transforms.ours.s4.plain.topics=*"))) {
      assertThat(read(stored, withoutStore).headers().lastWithName(OLD_KEY).value()).isNotNull();
      assertThat(stored.headers().lastHeader(OLD_KEY).value()).matches(NamedHeaders::looksSealed);
    }
    assertThat(store.knows(EMAIL)).isFalse();
  }

  @Test
  void oneThatTheTransformHasNotSeenIsRefusedUnlessItIsSaidToBeNobodys() {
    String source = String.join("\n", store.source("key"), converters, LATE_HEADER, TOLERANT);
    assertThat(fatal(() -> write(change(HIDDEN), source)))
        .contains("beyond erasure", "Put S4Encrypt after");

    var stored = write(change(HIDDEN), source, "header.converter.s4.person=none");
    assertThat(read(stored, sink).headers().lastWithName("who").value()).isEqualTo("late");
  }

  @Test
  void theKeyConverterDoesNotSealDebeziumsUnderTheTopicsKey() {
    assertThat(
            fatal(
                () ->
                    write(withHeaders(change(HIDDEN)), store.source("key"), our.keys(), TOLERANT)))
        .contains(OLD_KEY, "header.converter=io.s4sigma.connect.S4HeaderConverter")
        .doesNotContain(EMAIL);
  }

  @Test
  void twoTransformsMustAgreeOnTheirPerson() throws InterruptedException {
    String both =
        String.join(
            "\n",
            store.source("header:who").replace("ours", "second"),
            store.source("key"),
            converters,
            "transforms=ours,second",
            "transforms.second.s4.converter=",
            TOLERANT);
    var stored = write(withHeaders(change(HIDDEN)), both);
    store.erase(EMAIL);
    assertThat(read(stored, sink, "transforms=").headers().lastWithName(OLD_KEY).value()).isNull();

    SourceRecord ofTwo = change(HIDDEN);
    ofTwo.headers().addString("who", "bob");
    assertThat(fatal(() -> write(ofTwo, both))).contains("different people");
  }

  @Test
  void aConverterThatCannotSeeItsConnectorSealsOnlyIfToldThatThereIsNoPerson() {
    try (S4HeaderConverter blind = new S4HeaderConverter()) {
      blind.configure(our.client("s4.headers=who"));
      assertThat(fatal(() -> blind.fromConnectHeader(HIDDEN, "who", null, EMAIL)))
          .contains("s4.person=none");
      blind.configure(our.client("s4.headers=who", "s4.person=none"));
      byte[] stored = blind.fromConnectHeader(HIDDEN, "who", null, EMAIL);
      assertThat(blind.toConnectHeader(HIDDEN, "who", stored).value()).isEqualTo(EMAIL);
    }
  }

  @Test
  void settingsThatWouldEraseNothingOrStopASinkLaterAreRefusedAsATaskStarts() {
    refused("Move s4.person", converters, "header.converter.s4.person=key");
    refused(
        "nothing could be erased",
        converters,
        our.values(),
        "header.converter.s4.person.store=" + store.url);
    refused("header.converter.s4.person.store", store.sink(), converters, "topics=" + HIDDEN);
  }

  private static void refused(String fix, String... lines) {
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> new Connector(lines).close())
        .withMessageContaining(fix);
  }
}
