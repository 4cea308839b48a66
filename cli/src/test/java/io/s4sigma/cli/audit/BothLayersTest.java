package io.s4sigma.cli.audit;

import static io.s4sigma.cli.Run.piped;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cli.scan.TagVerifier;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Only the vectors have records whose outer tag is right and whose inner one is not. */
class BothLayersTest {
  private final JsonNode vectors =
      new ObjectMapper().readTree(new File("../cipher/src/test/resources/vectors/format-3.json"));
  private final String key =
      "S4K3-"
          + Base64.getEncoder()
              .encodeToString(HexFormat.of().parseHex(vectors.get("secret").asText()));
  private final SessionWriter stream = SessionWriter.ordered(Secret.parse(key).toKey(), 0);

  @AutoClose private final Opener opener = new Opener(Settings.parse(Map.of("s4.key", key)));
  private final Auditor auditor =
      new Auditor(new TagVerifier(opener, List.of()), null, Set.of(), Set.of(), true);
  private final PartitionTally tally = new PartitionTally(new TopicPartition("t", 0));

  @TempDir Path folder;

  BothLayersTest() throws IOException {}

  private List<byte[]> records(String name) {
    return vectors
        .get("read")
        .valueStream()
        .filter(vector -> vector.get("name").asText().equals(name))
        .flatMap(vector -> vector.get("steps").valueStream())
        .map(step -> HexFormat.of().parseHex(step.get("record").asText()))
        .toList();
  }

  private void see(byte[] value) {
    auditor.see(new ConsumerRecord<>("t", 0, tally.records, null, value), tally);
  }

  private JsonNode inspect(int exitCode, byte[] value) throws IOException {
    Path config = Files.writeString(folder.resolve("config"), "s4.key=" + key);
    return piped(value, "inspect", "--file", "-", "--command-config", config, "--json")
        .exits(exitCode)
        .json();
  }

  private AuditReport report() {
    tally.unread = null;
    return new AuditReport(List.of(tally), true, false, true, false, List.of(), Set.of());
  }

  @Test
  void aRightOuterTagDoesNotPassAWrongInnerOne() throws IOException {
    List<byte[]> records = records("the inner salt, ciphertext or tag was changed");
    for (byte[] record : records) {
      opener.observe("t", record, null, null);
      byte[] text = Base64.getEncoder().encode(record);
      see(record);
      see(text);
      assertThat(inspect(1, record).get("outcome").asText()).isEqualTo("not-authentic");
      assertThat(inspect(1, text).at("/embedded/0/outcome").asText()).isEqualTo("not-authentic");
    }

    assertThat(tally.offsets(AuditCount.NOT_AUTHENTIC)).containsExactly(0L, 2L, 4L, 6L, 8L);
    assertThat(tally.offsets(AuditCount.UNVERIFIED)).containsExactly(1L, 3L, 5L, 7L, 9L);
  }

  @Test
  void aBadInnerRecordSpoilsNoneAfterIt() {
    records("a bad inner record does not break a stream").forEach(this::see);

    assertThat(report().json().at("/partitions/0/findings"))
        .hasToString("{\"malformed\":[3],\"notAuthentic\":[1]}");
    assertThat(tally.count(AuditCount.UNDECRYPTED)).isZero();
  }

  @Test
  void aPersonalKeyIsNoForgeryButAChangedRecordUnderOneIs() throws IOException {
    PersonalKey person = new PersonalKey(new byte[32]);
    byte[] value = stream.sealFor(person, new byte[9], false, Context.NONE);
    byte[] field = stream.sealFor(person, new byte[9], false, Context.NONE.bindField("card"));
    byte[] json =
        ("{\"card\":\"" + Base64.getEncoder().encodeToString(field) + "\"}").getBytes(UTF_8);
    var record = new ConsumerRecord<byte[], byte[]>("t", 0, 0, null, value);
    record
        .headers()
        .add("h", stream.sealFor(person, new byte[9], false, Context.NONE.bindHeader("h")));
    auditor.see(record, tally);
    see(json);

    assertThat(report().exitCode()).isZero();
    assertThat(report().json().get("notScanned").toString()).contains("inner tags", "3 records");
    assertThat(inspect(1, value).get("detail").asText()).contains("personal key");
    assertThat(inspect(0, json).at("/embedded/0/outcome").asText()).isEqualTo("outer-tag-only");

    value[value.length - 20] ^= 1;
    see(value);
    assertThat(tally.offsets(AuditCount.NOT_AUTHENTIC)).containsExactly(2L);
  }

  @Test
  void aStreamWithoutItsStartIsSaidToHaveOnlyItsOuterTagChecked() {
    stream.seal(new byte[9]);
    see(stream.seal(new byte[9]));

    assertThat(tally.offsets(AuditCount.UNDECRYPTED)).containsExactly(0L);
    assertThat(report().json().get("notScanned").toString()).contains("inner tags", "stream mode");
  }
}
