package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.joinDigest;
import static io.s4sigma.fields.Fields.open;
import static io.s4sigma.fields.Fields.settings;
import static io.s4sigma.fields.Fields.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4KeyDeserializer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;

/** What the field serde has stored must open in every later release. Never change a fixture. */
class FixturesTest {
  private static final Path FIXTURES = Path.of("src/test/resources/fixtures/fields-1");
  private static final GenericRecord TAGGED =
      Avro.value(
          Avro.record(
              """
              {'name':'id','type':'int'},
              {'name':'a','type':['null','bytes'],'confluent:tags':['PII']},
              {'name':'b','type':['null',{'type':'array','items':{'type':'record','name':'S',
                'fields':[{'name':'c','type':'string','confluent:tags':['PII']}]}}]}"""),
          "{'id':7,'a':{'bytes':'one'},'b':{'array':[{'c':'héllo'},{'c':''}]}}");

  private final Serde<String> json = text("s4.fields=a,b.c");
  private final Serde<GenericRecord> tagged =
      around(Avro.serde(TAGGED.getSchema()), "s4.fields.tags=PII");

  @Test
  void jsonOpens() throws IOException {
    assertThat(lines("sealed.jsonl"))
        .map(line -> open(json, line))
        .hasSize(2)
        .isEqualTo(lines("plain.jsonl"));
  }

  @Test
  void jsonAndAvroOfFormat3Open() throws IOException {
    String key = "s4.key=" + Fields.KEY.replace("S4K2", "S4K3");
    Serde<String> text = text("s4.fields=a,b.c", key);
    assertThat(lines("format-3/sealed.jsonl"))
        .map(line -> open(text, line))
        .isEqualTo(lines("plain.jsonl"));

    Serde<GenericRecord> avro = around(Avro.serde(TAGGED.getSchema()), "s4.fields.tags=PII", key);
    byte[] stored = Files.readAllBytes(FIXTURES.resolve("format-3/sealed-by-tags.avro.bin"));
    assertThat(avro.deserializer().deserialize(TOPIC, stored)).isEqualTo(TAGGED);
  }

  /** A foreign-key join stores their hashes, and drops each result whose hash has changed. */
  @Test
  void joinDigestsStayTheSame() throws IOException {
    assertThat(lines("plain.jsonl"))
        .map(line -> HexFormat.of().formatHex(joinDigest(json, line)))
        .isEqualTo(lines("join-digests.txt"));
  }

  @Test
  void joinDigestsOfEscapesSurrogatesAndNumbersStayTheSame() throws IOException {
    Serde<String> serde = text("s4.fields=a");
    assertThat(lines("awkward.jsonl"))
        .map(line -> HexFormat.of().formatHex(joinDigest(serde, line)))
        .isEqualTo(lines("awkward-join-digests.txt"));
  }

  /** A reader may store the opened text, or hash it. */
  @Test
  void escapesSurrogatesAndNumbersKeepTheirSpellingWhenOpened() throws IOException {
    Serde<String> serde = text("s4.fields=a");
    assertThat(lines("awkward.jsonl"))
        .map(line -> Fields.roundTrip(serde, line))
        .isEqualTo(lines("awkward-opened.jsonl"));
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

  /** A field is bound to its path, which nobody spelt out here. */
  @Test
  void avroThatWasPickedByTagsOpens() throws IOException {
    byte[] stored = Files.readAllBytes(FIXTURES.resolve("sealed-by-tags.avro.bin"));
    assertThat(tagged.deserializer().deserialize(TOPIC, stored)).isEqualTo(TAGGED);
  }

  @Test
  void theJoinDigestOfAvroStaysTheSame() throws IOException {
    assertThat(lines("join-digest-of-avro.txt"))
        .containsExactly(HexFormat.of().formatHex(joinDigest(tagged, TAGGED)));
  }

  @Test
  void jsonThatIsBoundToItsTopicAndRecordKeyOpens() throws IOException {
    Map<String, Object> settings =
        settings(
            "s4.fields=a,b.c",
            "s4.bind=topic,key",
            "key.deserializer=" + S4KeyDeserializer.class.getName());
    byte[] stored = Files.readAllBytes(FIXTURES.resolve("sealed-bound.json"));
    Headers headers = new RecordHeaders();
    new S4KeyDeserializer<>().deserialize(TOPIC, headers, "alice".getBytes(UTF_8));
    try (var reader = new S4FieldDeserializer<>(new StringDeserializer(), settings)) {
      assertThat(reader.deserialize(TOPIC, headers, stored)).isEqualTo(lines("plain.jsonl").get(0));
    }
  }

  private static List<String> lines(String name) throws IOException {
    return Files.readAllLines(FIXTURES.resolve(name));
  }
}
