package io.s4sigma.streams.verify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.compare.RecordComparer;
import io.s4sigma.streams.copy.TestStore;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.placement.KeyTable;
import io.s4sigma.streams.placement.Placement;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * All records have one key and one timestamp, so only their contents and people tell them apart. A
 * record is written as its value and its owner: a and b are alive, x and y erased, n is nobody, and
 * p stands for plaintext. After a slash comes the owner of a header, or 0 for a null one. The
 * record key names k, and the header h.
 */
class ErasedComparisonTest {
  private static final Secret KEY = Secret.random(Format.V3);
  private static final RecordKeySecret SECRET = RecordKeySecret.random(List.of("out"));
  private static final Map<Character, PersonalKey> PEOPLE = new HashMap<>();
  private static TestStore store;

  private final SessionWriter writer = SessionWriter.unordered(KEY.toKey());
  private Differences differences = new Differences();
  private IntConsumer beforeRead = unused -> {};
  private int reads;
  private String person = "none";

  @BeforeAll
  static void makePeople(@TempDir Path folder) {
    store = new TestStore(folder.resolve("people.db"));
    "abxy".chars().forEach(name -> PEOPLE.put((char) name, store.key("person " + name)));
    PEOPLE.put('k', store.key("key"));
    PEOPLE.put('h', store.key("h"));
    store.erase(PEOPLE.get('x'));
    store.erase(PEOPLE.get('y'));
  }

  private byte[] seal(char text, char owner, Context context) {
    byte[] plain = {(byte) text};
    return switch (owner) {
      case '0' -> null;
      case 'p' -> plain;
      case 'n' -> writer.seal(plain, context);
      default -> writer.sealFor(PEOPLE.get(owner), plain, false, context);
    };
  }

  private List<ConsumerRecord<byte[], byte[]>> log(String topic, String records) {
    byte[] clear = "key".getBytes(UTF_8);
    byte[] key = topic.equals("out") ? SECRET.cipher().hide(clear) : clear;
    List<ConsumerRecord<byte[], byte[]>> log = new ArrayList<>();
    for (String word : records.split(" ", -1)) {
      Headers headers = new RecordHeaders();
      if (word.contains("/")) {
        headers.add("who", seal('h', word.charAt(3), Context.NONE.bindHeader("who")));
      }
      byte[] value = seal(word.charAt(0), word.charAt(1), Context.NONE);
      log.add(
          new ConsumerRecord<>(
              topic,
              0,
              log.size(),
              7,
              TimestampType.CREATE_TIME,
              0,
              0,
              key,
              value,
              headers,
              Optional.empty()));
    }
    return log;
  }

  /** A capacity of 1 leaves room for one record in each round. */
  private String findings(String input, String copy, int capacity) {
    Keyring keyring =
        new Keyring(List.of(new KeyEntry(KEY, true, List.of())), null, List.of(SECRET));
    Map<String, String> settings =
        Map.of(
            "bootstrap.servers",
            "127.0.0.1:1",
            "s4.keyring",
            KeyringWriter.reveal(keyring),
            "s4.person.store",
            store.url,
            "s4.person",
            person);
    TopicPair pair =
        new TopicPair(
            TopicSnapshot.absent("in"),
            TopicSnapshot.absent("out"),
            new Placement("none", SECRET.toString(), 1));
    var logs = Map.of("in", log("in", input), "out", log("out", copy));
    differences = new Differences();
    try (RecordComparer comparer = new RecordComparer(new Connection(settings))) {
      new KeyComparison(pair, comparer, new KeyTable<>(capacity), differences)
          .run(
              (topic, each) -> {
                beforeRead.accept(reads++);
                logs.get(topic.topic()).forEach(each);
              });
    }
    StringWriter lines = new StringWriter();
    differences.print(new PrintWriter(lines, true));
    return lines.toString();
  }

  @ParameterizedTest
  @CsvSource({
    "1x 2a 3x 4x 5b 6x, 2a 5b, 2, 4, 0",
    "1x 2a 3x, 1x 2a 3x, 1, 2, 2",
    "1x 2y 3a 4x 5y, 1x 2y 3a 5y, 1, 4, 3",
    "1p 2n 3x 4p 5a, 1x 2x 3x 4b 5a, 2, 3, 3",
    "1x 2p 3a 4p, 2y 3a 4a, 2, 2, 1",
    "1x 2a/x 30/x 40/p 5a/x, 2a/0 30/x 40/y 5a/x, 4, 1, 0",
    "1x 2a, 2p, 1, 1, 0"
  })
  void erasedRecordsAreCounted(String input, String copy, int live, int erased, int held) {
    for (int capacity : new int[] {1, 100}) {
      assertThat(findings(input, copy, capacity)).isEmpty();
      assertThat(differences.summary())
          .isEqualTo(
              "%d records in 0 partitions, and %d erased, of which the copy holds %d",
              live, erased, held);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1x 2a 3a, 2a, in-0 offset 2 is left over",
    "1x 2a, 1x, in-0 offset 1 is left over",
    "1x 2p 3p, 1x 2x, in-0 offset 2 is left over",
    "1a, 1a 2x, out-0 offset 1 is left over",
    "1x 2a, 1x 3a, differ: value",
    "1a 2a, 1a 2b, differ: person",
    "1p 2a, 1a 2n, differ: person",
    "1a, 1x, differ: person",
    "1x, 1y, differ: person",
    "1a/a, 1a/n, differ: person",
    "10/a, 10/x, differ: person",
    "1a/a, 1a/0, differ: headers",
    "1x 2a, 1n 2a, 'in-0 offset 0 and out-0 offset 0 differ: erased, but not in the copy'",
    "1x, 1p, 'erased, but not in the copy'",
    "1x, 10, out-0 offset 0 is left over",
    "10, 1x, differ: value"
  })
  void erasureHidesNoDifference(String input, String copy, String finding) {
    assertThat(findings(input, copy, 1)).contains(finding);
    assertThat(findings(input, copy, 100)).contains(finding);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void anErasureDuringTheComparisonIsNoDifference(int read) {
    PersonalKey late = store.key("late");
    PEOPLE.put('z', late);
    beforeRead =
        now -> {
          if (now == read) {
            store.erase(late);
          }
        };

    assertThat(findings("1z/z 2x 3p 4a", "1z/z 2x 3z 4a", 100)).isEmpty();
    assertThat(differences.summary()).contains("3 erased");
  }

  @ParameterizedTest
  @CsvSource({
    "key, 1p 2n 3a 4p, 1k 2k 3a 4x",
    "key, 1a/p 20/p 30/a, 1a/a 20/k 30/a",
    "header:who, 1p/p 2n/n 30/p, 1h/p 2h/h 30/h",
    "header:who, 1n/x, 1a/x"
  })
  void aRecordGainsThePersonThatItNamesOrKeepsItsOwn(String where, String input, String copy) {
    person = where;

    assertThat(findings(input, copy, 1)).isEmpty();
    assertThat(findings(input, copy, 100)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "key, 1p/p, 1h/p",
    "key, 1p 2a 3n, 1k 2a 3a",
    "key, 10/p, 10/h",
    "header:who, 1p/p, 1k/k",
    "header:who, 1p/p 2p, 1h/p 2h"
  })
  void aRecordThatGainedAnotherPersonDiffers(String where, String input, String copy) {
    person = where;

    assertThat(findings(input, copy, 1)).contains("not the one that s4.person names");
    assertThat(findings(input, copy, 100)).contains("not the one that s4.person names");
  }

  @Test
  void anOldTopicThatGainedItsPeopleIsReadOnce() {
    assertThat(findings("1p 2n 3a 4x", "1a 2a 3a", 100)).isEmpty();
    assertThat(reads).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({"1a/a, 1a/p, true", "10/a, 10/p, true", "1a/p, 1a/p, false"})
  void aPersonsHeaderInTheClearIsNoted(String input, String copy, boolean uncovered) {
    findings(input, copy, 100);

    assertThat(differences.erasures().anyUncovered()).isEqualTo(uncovered);
  }
}
