package io.s4sigma.cli.audit;

import static io.s4sigma.cli.Run.piped;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cli.TestStore;
import io.s4sigma.cli.scan.TagVerifier;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PeopleAuditTest {
  private static final byte[] VALUE = new byte[9];

  private final Path folder;
  private final TestStore store;
  private final SessionWriter stream;
  private final PersonalKey ann;
  private final PersonalKey bob;
  private final List<ConsumerRecord<byte[], byte[]>> log = new ArrayList<>();

  PeopleAuditTest(@TempDir Path folder) {
    this.folder = folder;
    store = new TestStore(folder.resolve("people.db"));
    stream = SessionWriter.ordered(store.key.toKey(), 0);
    ann = store.add("ann");
    bob = store.add("bob");
    store.erase("ann").exits(0);
  }

  private ConsumerRecord<byte[], byte[]> append(byte[] value) {
    log.add(new ConsumerRecord<>("t", 0, log.size(), null, value));
    return log.get(log.size() - 1);
  }

  private byte[] value(PersonalKey person) {
    return stream.sealFor(person, VALUE, false, Context.NONE);
  }

  private byte[] json(PersonalKey person) {
    byte[] field = stream.sealFor(person, VALUE, false, Context.NONE.bindField("card"));
    return ("{\"card\":\"" + Base64.getEncoder().encodeToString(field) + "\"}").getBytes(UTF_8);
  }

  private AuditReport audit(boolean withStore, boolean forbidsKeys) {
    PartitionTally tally = new PartitionTally(new TopicPartition("t", 0));
    Settings keyAlone = Settings.parse(Map.of("s4.key", store.key.reveal()));
    try (Opener opener = new Opener(withStore ? store.settings() : keyAlone)) {
      TagVerifier verifier = new TagVerifier(opener, List.of());
      Auditor auditor = new Auditor(verifier, null, Set.of("h"), Set.of(), true);
      log.forEach(record -> auditor.see(record, tally));
    }
    tally.unread = null;
    return new AuditReport(List.of(tally), true, withStore, true, forbidsKeys, List.of(), Set.of());
  }

  private static List<String> counts(AuditReport report, String names) {
    JsonNode partition = report.json().at("/partitions/0");
    return Stream.of(names.split(" ")).map(name -> partition.get(name).asText()).toList();
  }

  private void appendEachKind() {
    append(stream.seal(VALUE)).headers().add("h", stream.seal(VALUE, Context.NONE.bindHeader("h")));
    for (PersonalKey person : List.of(ann, bob, ann)) {
      append(value(person))
          .headers()
          .add("h", stream.sealFor(person, VALUE, false, Context.NONE.bindHeader("h")));
      append(json(person));
    }
    append(stream.seal(VALUE));
  }

  @Test
  void erasedRecordsAreCountedAndLeaveNoGap() {
    appendEachKind();
    AuditReport report = audit(true, true);
    assertThat(report.exitCode()).isZero();
    assertThat(counts(report, "underPerson erased withoutPerson undecrypted"))
        .containsExactly("3", "2", "2", "0");
    assertThat(counts(report, "partsUnderPerson partsErased partsWithoutPerson"))
        .containsExactly("6", "4", "1");
  }

  @Test
  void withoutAStoreItClaimsNothingOfErasureOrOfWhatIsInside() {
    appendEachKind();
    AuditReport report = audit(false, false);
    assertThat(report.exitCode()).isZero();
    assertThat(counts(report, "underPerson erased withoutPerson partsErased"))
        .containsExactly("3", "null", "2", "null");
    assertThat(report.json().get("notScanned").toString()).contains("9 records", "no --store");
    assertThat(audit(false, true).exitCode()).isEqualTo(3);
  }

  @Test
  void aKeyThatTheStoreDoesNotKnowIsAFindingAndNoErasure() {
    PersonalKey lost = new PersonalKey(new byte[32]);
    append(value(bob));
    append(value(lost));
    append(json(lost));
    append(value(bob));
    AuditReport report = audit(true, false);
    assertThat(report.json().at("/partitions/0/findings")).hasToString("{\"unknownPerson\":[1,2]}");
    assertThat(counts(report, "erased partsErased")).containsOnly("0");
  }

  @Test
  void erasedDeadLettersLeaveNoGapEither() {
    SessionWriter writer = SessionWriter.ordered(store.key.toKey(), 1);
    for (int i = 0; i < 6; i++) {
      byte[] value = writer.sealFor(ann, VALUE, false, Context.NONE.bindTopic("t"));
      if (i % 2 == 0) {
        log.add(new ConsumerRecord<>("t-dlt", 0, log.size(), null, value));
      }
    }
    assertThat(counts(audit(true, false), "erased gaps")).containsExactly("3", "0");
  }

  @Test
  void inspectNamesThePersonalKeyAndSaysWhetherItIsErased() throws IOException {
    SessionWriter writer = SessionWriter.unordered(store.key.toKey());
    JsonNode erased = inspect(writer.sealFor(ann, VALUE, false, Context.NONE));
    assertThat(erased.get("outcome").asText()).isEqualTo("erased");
    assertThat(erased.get("personalKeyId").asText()).isEqualTo(ann.toString());
    assertThat(inspect(value(bob)).get("outcome").asText()).isEqualTo("ok");
    assertThat(inspect(json(ann)).at("/embedded/0/outcome").asText()).isEqualTo("erased");
  }

  private JsonNode inspect(byte[] value) throws IOException {
    Path config = Files.writeString(folder.resolve("config"), "s4.key=" + store.key.reveal());
    return piped(
            value,
            "inspect",
            "--file=-",
            "--command-config",
            config,
            "--store",
            store.url,
            "--json")
        .exits(0)
        .json();
  }
}
