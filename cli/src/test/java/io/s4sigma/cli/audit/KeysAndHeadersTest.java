package io.s4sigma.cli.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.scan.TagVerifier;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeysAndHeadersTest {
  private static final byte[] ADDRESS = "ann@example.com".getBytes(UTF_8);

  private final Secret key = Secret.random(Format.V3);
  private final SessionWriter writer = SessionWriter.unordered(key.toKey());
  private final RecordKeySecret secret = RecordKeySecret.random(List.of("hidden"));

  @AutoClose
  private final Opener opener =
      new Opener(
          Settings.parse(
              Map.of(
                  "s4.keyring",
                  KeyringWriter.reveal(
                      new Keyring(
                          List.of(new KeyEntry(key, true, List.of())), null, List.of(secret))))));

  private PartitionTally audit(boolean keyring, ConsumerRecord<byte[], byte[]> record) {
    PartitionTally tally = new PartitionTally(new TopicPartition(record.topic(), 0));
    TagVerifier verifier = keyring ? new TagVerifier(opener, List.of()) : null;
    new Auditor(verifier, null, Set.of("email"), Set.of(), false).see(record, tally);
    return tally;
  }

  /** All that was counted, but for the tombstone and that there are no people. */
  private static String counts(PartitionTally tally) {
    return String.join(
        " ",
        Arrays.stream(AuditCount.values())
            .filter(count -> count != AuditCount.TOMBSTONES && tally.count(count) > 0)
            .filter(count -> count != AuditCount.PARTS_WITHOUT_PERSON)
            .map(count -> count.jsonName.replace("RecordKeys", ""))
            .toList());
  }

  private byte[] piece(String word) {
    byte[] hidden = secret.cipher().hide(ADDRESS);
    return switch (word) {
      case "HIDDEN" -> hidden;
      case "LONGER" -> secret.cipher().hide(new byte[20]);
      case "CUT" -> Arrays.copyOf(hidden, hidden.length - 1);
      case "CHANGED" -> changed(hidden);
      case "FOREIGN" -> RecordKeySecret.random(List.of("x")).cipher().hide(ADDRESS);
      case "TIME" -> ByteBuffer.allocate(8).putLong(1_790_000_000_001L).array();
      default ->
          word.startsWith("#") ? HexFormat.of().parseHex(word.substring(1)) : word.getBytes(UTF_8);
    };
  }

  private static byte[] changed(byte[] bytes) {
    bytes[bytes.length - 1] ^= 1;
    return bytes;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # The stored key                   | with the secret | on another topic | without a keyring
          HIDDEN                             | hidden   | foreign  | hidden
          HIDDEN TIME                        | hidden   | foreign  | hidden
          HIDDEN TIME #00000007              | hidden   | foreign  | hidden
          LONGER TIME TIME                   | hidden   | foreign  | hidden
          HIDDEN TIME TIME TIME #00000007    | hidden   | foreign  | hidden
          TIME #01 HIDDEN                    | hidden   | foreign  | hidden
          TIME #00 HIDDEN TIME               | hidden   | foreign  | hidden
          '#00 TIME HIDDEN #00000007'        | hidden   | foreign  | hidden
          '#0000002c HIDDEN LONGER'          | hidden   | foreign  | hidden
          '#00000034 HIDDEN TIME HIDDEN'     | hidden   | foreign  | hidden
          ann@example.com                    | readable | readable | readable
          ann TIME                           | readable | readable | readable
          '#00000000'                        | readable | readable | readable
          '#'                                | readable | readable | readable
          '#0000002c HIDDEN bob@example.com.'| readable | readable | readable
          '#0000002c HIDDEN #0000000000000007'| readable | readable | readable
          '#00000003 bob HIDDEN'             | readable | readable | readable
          '#00000005 #0000000001 HIDDEN'     | readable | readable | readable
          bob@x.com HIDDEN                   | readable | readable | readable
          TIME b HIDDEN                      | readable | readable | readable
          HIDDEN bob@x.io                    | damaged  | readable | readable
          HIDDEN bob@mail.com                | damaged  | readable | readable
          HIDDEN TIME bob@x.io               | damaged  | foreign  | hidden
          HIDDEN #00000007                   | damaged  | readable | readable
          CUT                                | damaged  | readable | readable
          CHANGED                            | damaged  | foreign  | hidden
          CHANGED TIME                       | damaged  | foreign  | hidden
          '#0000002c HIDDEN CHANGED'         | damaged  | foreign  | hidden
          FOREIGN                            | foreign  | foreign  | hidden
          '#0000002c FOREIGN HIDDEN'         | foreign  | foreign  | hidden
          """)
  void aRecordKeyIsHiddenOnlyIfAllOfItIs(
      String words, String withSecret, String elsewhere, String keyless) {
    ByteArrayOutputStream stored = new ByteArrayOutputStream();
    Arrays.stream(words.split(" ")).map(this::piece).forEach(stored::writeBytes);
    var own = new ConsumerRecord<byte[], byte[]>("hidden", 0, 0, stored.toByteArray(), null);
    var other = new ConsumerRecord<byte[], byte[]>("other", 0, 0, stored.toByteArray(), null);

    assertThat(List.of(audit(true, own), audit(true, other), audit(false, own)))
        .map(KeysAndHeadersTest::counts)
        .containsExactly(withSecret, elsewhere, keyless);
  }

  @Test
  void aRecordInsideAHiddenKeyNeedsItsKey() {
    byte[] stored = secret.cipher().hide(writer.seal(ADDRESS));

    assertThat(audit(true, new ConsumerRecord<>("hidden", 0, 0, stored, null)).keys)
        .containsOnlyKeys(key.toKey().id());
  }

  private byte[] header(String kind, String name) {
    byte[] sealed = writer.seal(ADDRESS, Context.NONE.bindHeader(name));
    return switch (kind) {
      case "sealed" -> sealed;
      case "changed" -> changed(sealed);
      case "cut" -> Arrays.copyOf(sealed, 40);
      case "renamed" -> writer.seal(ADDRESS, Context.NONE.bindHeader("other"));
      case "field" -> writer.seal(ADDRESS, Context.NONE.bindField(name));
      case "value" -> writer.seal(ADDRESS);
      case "foreign" ->
          SessionWriter.unordered(Secret.random(Format.V3).toKey())
              .seal(ADDRESS, Context.NONE.bindHeader(name));
      case "null" -> null;
      default -> ADDRESS;
    };
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # Only email is named | with a keyring | without one | keys in use
          email | sealed  | sealedHeaders | sealedHeaders | 1
          email | plain   | readableHeaders plainHeaders | readableHeaders plainHeaders | 0
          email | changed | forgedHeaders | sealedHeaders | 1
          email | cut     | forgedHeaders | forgedHeaders | 0
          email | renamed | forgedHeaders | sealedHeaders | 1
          email | field   | forgedHeaders | sealedHeaders | 1
          email | value   | sessions forgedHeaders | sessions forgedHeaders | 1
          email | foreign | unknownKey    | sealedHeaders | 1
          email | null    | ''            | ''            | 0
          trace | sealed  | sealedHeaders | sealedHeaders | 1
          trace | plain   | readableHeaders | readableHeaders | 0
          trace | changed | unverified    | sealedHeaders | 1
          trace | value   | sessions      | sessions      | 1
          trace | foreign | unknownKey    | sealedHeaders | 1
          ''    | value   | sessions      | sessions      | 1
          """)
  void aSealedHeaderIsVerifiedAndANamedOneMustBeSealed(
      String name, String kind, String withKeyring, String keyless, int keysInUse) {
    var record = new ConsumerRecord<byte[], byte[]>("t", 0, 0, null, null);
    record.headers().add(name, header(kind, name.isEmpty() ? "x" : name));

    assertThat(List.of(audit(true, record), audit(false, record)))
        .allSatisfy(tally -> assertThat(tally.keys).hasSize(keysInUse))
        .map(KeysAndHeadersTest::counts)
        .containsExactly(withKeyring, keyless);
  }

  @ParameterizedTest
  @CsvSource({
    "hidden, HIDDEN, __debezium.oldkey, plain, hidden readableHeaders plainHeaders",
    "hidden, HIDDEN, __debezium.newkey, plain, hidden readableHeaders plainHeaders",
    "hidden, HIDDEN, __debezium.oldkey, sealed, hidden sealedHeaders",
    "hidden, HIDDEN, trace, plain, hidden readableHeaders",
    "other, ann, __debezium.oldkey, plain, readable readableHeaders"
  })
  void aHeaderThatRepeatsAHiddenRecordKeyMustBeSealedUnasked(
      String topic, String storedKey, String name, String kind, String counted) {
    var record = new ConsumerRecord<byte[], byte[]>(topic, 0, 0, piece(storedKey), null);
    record.headers().add(name, header(kind, name));

    assertThat(List.of(audit(true, record), audit(false, record)))
        .map(KeysAndHeadersTest::counts)
        .containsExactly(counted, counted);
  }

  @Test
  void endlessHeaderNamesAreCountedButNotKept() {
    var record = new ConsumerRecord<byte[], byte[]>("t", 0, 0, null, null);
    record.headers().add("\033" + "x".repeat(100_000), ADDRESS);
    for (int i = 0; i < 149; i++) {
      record.headers().add("h" + i, ADDRESS);
    }

    assertThat(String.join("\n", new Exposure(List.of(audit(true, record))).lines()))
        .contains("\\x1bxxx", "h0 (1)", "and 50 more", "s4.headers")
        .doesNotContain("example.com")
        .hasSizeLessThan(2000);
  }
}
