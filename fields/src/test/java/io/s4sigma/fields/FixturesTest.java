package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.joinDigest;
import static io.s4sigma.fields.Fields.open;
import static io.s4sigma.fields.Fields.text;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;

/** What the field serde has stored must open in every later release. Never change a fixture. */
class FixturesTest {
  private static final Path FIXTURES = Path.of("src/test/resources/fixtures/fields-1");

  private final Serde<String> json = text("s4.fields=a,b.c");

  @Test
  void jsonOpens() throws IOException {
    assertThat(lines("sealed.jsonl"))
        .map(line -> open(json, line))
        .hasSize(2)
        .isEqualTo(lines("plain.jsonl"));
  }

  /** A foreign-key join stores their hashes, and drops each result whose hash has changed. */
  @Test
  void joinDigestsStayTheSame() throws IOException {
    assertThat(lines("plain.jsonl"))
        .map(line -> HexFormat.of().formatHex(joinDigest(json, line)))
        .isEqualTo(lines("join-digests.txt"));
  }

  @Test
  void avroOpens() throws IOException {
    Schema schema =
        Avro.record(
            "{'name':'a','type':'string'},{'name':'b','type':{'type':'array','items':'bytes'}}");
    byte[] stored = Files.readAllBytes(FIXTURES.resolve("sealed.avro.bin"));
    assertThat(
            around(Avro.serde(schema), "s4.fields=a,b").deserializer().deserialize(TOPIC, stored))
        .isEqualTo(Avro.value(schema, "{'a':'héllo','b':['one','']}"));
  }

  private static List<String> lines(String name) throws IOException {
    return Files.readAllLines(FIXTURES.resolve(name));
  }
}
