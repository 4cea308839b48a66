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
import static io.s4sigma.connect.Plugins.tolerable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SealedHeadersTest {
  private static final String TOLERANT = "errors.tolerance=all";
  private static final String OLD_KEY = "__debezium.oldkey";

  @TempDir private Path folder;
  private HidingRecipes our;
  private String all;

  @BeforeEach
  void makeKeyrings() throws IOException {
    use(Format.V3);
  }

  private void use(Format format) throws IOException {
    our = new HidingRecipes(folder, format);
    all = String.join("\n", our.keys(), our.values(), our.headers("who"));
  }

  private static SourceRecord withHeaders(SourceRecord record) {
    record.headers().addString("who", EMAIL).addString("trace", "readable");
    record.headers().add("who", null, null).addInt("who", 7).addStruct("who", row());
    record.headers().addBytes("who", new byte[] {-1, 0}).addString("who", "");
    return record;
  }

  private static SourceRecord withKeyHeaders(SourceRecord record) {
    record.headers().add(OLD_KEY, row(), ROW).addString("trace", "readable");
    record.headers().add("__debezium.newkey", row(), ROW);
    return record;
  }

  private static Header sealed(ProducerRecord<byte[], byte[]> stored, String name) {
    return Header.parse(stored.headers().lastHeader(name).value());
  }

  @Test
  void everyOccurrenceIsSealedAndASinkGetsWhatItWouldWithoutUs() {
    for (SourceRecord given : List.of(change(HIDDEN), tombstone(HIDDEN))) {
      SourceRecord record = withHeaders(given);
      try (Connector source = new Connector(all)) {
        for (int attempt = 0; attempt < 2; attempt++) {
          var stored = source.write(record);
          String asStored = text(stored);

          assertThat(asStored).contains("readable").doesNotContain(EMAIL);
          assertThat(read(stored, all)).isEqualTo(unencrypted(record));
          assertThat(text(stored)).as("what a dead letter would hold").isEqualTo(asStored);
        }
      }
    }
  }

  @Test
  void theUsersHeaderConverterKeepsItsTypes() {
    String json = "header.converter.s4.converter=" + JSON;
    var stored = write(withHeaders(change(HIDDEN)), all, json);
    assertThat(read(stored, all, json).headers().allWithName("who"))
        .toIterable()
        .anyMatch(header -> row().equals(header.value()));
  }

  @Test
  void theyAreBoundAsTheValueIs() {
    SourceRecord record = withHeaders(withKeyHeaders(change(HIDDEN)));
    String fields = our.fields("S4Encrypt");
    for (String name : List.of("who", OLD_KEY)) {
      for (String bound : List.of("", fields + "\ntransforms.ours.s4.bind=topic")) {
        assertThat(sealed(write(record, all, bound), name).has(Layout.TOPIC)).isTrue();
      }
      for (String unbound : List.of("value.converter.s4.bind=none", fields)) {
        assertThat(sealed(write(record, all, unbound), name).has(Layout.TOPIC)).isFalse();
      }
    }
  }

  @Test
  void oneThatIsPlainOrHasAnotherNameIsRefused() {
    var plain = write(withHeaders(change(HIDDEN)), our.keys(), our.values());
    assertThat(fatal(() -> read(plain, all, TOLERANT))).contains("not-encrypted", "who");
    assertThat(tolerable(() -> read(plain, all, DEAD_LETTERS))).doesNotContain(EMAIL);

    var moved = write(withHeaders(change(HIDDEN)), all);
    moved.headers().add("whom", moved.headers().lastHeader("who").value());
    assertThat(tolerable(() -> read(moved, all, our.headers("whom"), DEAD_LETTERS)))
        .contains("not-authentic");
  }

  @Test
  void aPlainTopicKeepsThemPlainButNotDebeziumsCopiesOfAHiddenKey() {
    String plain = "header.converter.s4.plain.topics=*";
    SourceRecord record = withKeyHeaders(change(HIDDEN));
    record.headers().addString("who", "nobody");
    var stored = write(record, all, plain);
    assertThat(text(stored)).contains("nobody").doesNotContain(EMAIL);
    assertThat(read(stored, all, plain)).isEqualTo(unencrypted(record));
  }

  @Test
  void debeziumsKeyHeadersAreSealedOnceWithOrWithoutOurHeaderConverter() {
    String opens = our.headers("");
    for (SourceRecord given : List.of(change(HIDDEN), tombstone(HIDDEN))) {
      SourceRecord record = withKeyHeaders(given);
      for (String headers : List.of("", opens, our.headers(OLD_KEY))) {
        var stored = write(record, our.keys(), our.values(), headers);

        assertThat(text(stored)).doesNotContain(EMAIL);
        assertThat(read(stored, our.keys(), our.values(), opens)).isEqualTo(unencrypted(record));
        assertThat(fatal(() -> read(stored, our.keys(), our.values(), DEAD_LETTERS)))
            .contains("header.converter=io.s4sigma.connect.S4HeaderConverter");
      }
    }
    assertThat(text(write(withKeyHeaders(new SourceRecord(null, null, "other", null, "x")), all)))
        .contains(EMAIL);
  }

  @Test
  void anOlderKeyFailsTheTask() throws IOException {
    use(Format.V2);
    for (SourceRecord record :
        List.of(withHeaders(change(HIDDEN)), withKeyHeaders(change(HIDDEN)))) {
      assertThat(fatal(() -> write(record, all, TOLERANT)))
          .contains("misconfigured")
          .doesNotContain(EMAIL);
    }
  }

  @Test
  void aRecordThatNoDeserializerWouldSeeIsRefused() {
    SourceRecord empty = withHeaders(new SourceRecord(null, null, "other", null, null));
    for (String values : List.of("", our.fields("S4Encrypt"))) {
      assertThat(fatal(() -> write(empty, all, values, TOLERANT))).contains("neither a key nor");
    }
  }

  @Test
  void theSettingIsRefusedWhereItWouldDoNothing() {
    for (String owner : List.of("key.converter", "value.converter", "transforms.ours")) {
      assertThatExceptionOfType(ConfigException.class)
          .isThrownBy(
              () -> new Connector(our.fields("S4Encrypt"), all, owner + ".s4.headers=who").close())
          .withMessageContaining("header.converter.s4.headers");
    }
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> new Connector(our.headers("who")).close())
        .withMessageContaining("key.converter=io.s4sigma.connect.S4Converter");
  }
}
