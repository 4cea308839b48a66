package io.s4sigma.cli.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.scan.EmbeddedRecord;
import io.s4sigma.cli.scan.JsonFields;
import io.s4sigma.cli.scan.TagVerifier;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.audit.NamedFields;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class AuditorTest {
  private final Secret key = Secret.random();
  private final SessionWriter writer = SessionWriter.ordered(key.toKey(), 1);
  private final Opener opener = new Opener(Settings.parse(Map.of("s4.key", key.reveal())));
  private final Auditor auditor =
      new Auditor(new TagVerifier(opener, List.of("avro")), null, Set.of(), Set.of(), true);
  private final PartitionTally tally = new PartitionTally(new TopicPartition("t", 0));

  @AfterEach
  void close() {
    opener.close();
  }

  private void see(byte[] value) {
    auditor.see(new ConsumerRecord<>("t", 0, tally.records, null, value), tally);
  }

  private byte[] seal() {
    return writer.seal(new byte[40]);
  }

  private String field(String path) {
    return Base64.getEncoder()
        .encodeToString(writer.seal(new byte[9], Context.NONE.bindField(path)));
  }

  private long uses() {
    return tally.keys.get(key.toKey().id()).records;
  }

  @Test
  void eachFindingHasItsOffset() {
    byte[][] records = Stream.generate(this::seal).limit(5).toArray(byte[][]::new);
    byte[] changed = records[4].clone();
    changed[60] ^= 1;
    byte[] newer = records[4].clone();
    newer[3] = 9;
    byte[] foreign = SessionWriter.unordered(Secret.random().toKey()).seal(new byte[1]);
    Stream.of(records[0], records[2], records[1], records[1], null, new byte[0], changed)
        .forEach(this::see);
    Stream.of(Arrays.copyOf(records[3], 220), newer, foreign, records[3]).forEach(this::see);
    assertThat(
            Stream.of(
                    AuditCount.GAPS,
                    AuditCount.SWAPS,
                    AuditCount.REPLAYS,
                    AuditCount.TOMBSTONES,
                    AuditCount.PLAINTEXT,
                    AuditCount.NOT_AUTHENTIC,
                    AuditCount.MALFORMED,
                    AuditCount.UNSUPPORTED_VERSION,
                    AuditCount.UNKNOWN_KEY)
                .map(tally::offsets))
        .hasToString("[[1], [2], [3], [4], [5], [6], [7], [8], [9]]");
    assertThat(tally.count(AuditCount.SESSIONS)).isEqualTo(2);
    assertThat(uses()).isEqualTo(7);
  }

  @Test
  void jsonFieldsAreVerifiedUnderTheirOwnPaths() {
    String json =
        "{\"payload\":{\"items\":[{\"card\":\"%s\"}],\"a.b\":\"%s\"}}"
            .formatted(field("items.card").replace("/", "\\/"), field("`a.b`"));
    see(json.getBytes(UTF_8));
    see(json.replace("card", "name").getBytes(UTF_8));
    assertThat(tally.offsets(AuditCount.EMBEDDED)).containsExactly(0L, 1L);
    assertThat(tally.offsets(AuditCount.UNVERIFIED)).containsExactly(1L);
    assertThat(uses()).isEqualTo(4);
  }

  @Test
  void aKeyIsFoundInEverySpellingOfBase64() {
    for (int letters = 0; letters < 4; letters++) {
      for (Base64.Encoder encoder :
          List.of(Base64.getUrlEncoder().withoutPadding(), Base64.getMimeEncoder())) {
        byte[] once =
            ("x".repeat(letters) + encoder.encodeToString(seal()) + "tail").getBytes(UTF_8);
        see(once);
        see(encoder.encode(once));
      }
    }
    assertThat(uses()).isEqualTo(16);
    assertThat(tally.count(AuditCount.PLAINTEXT)).isZero();
  }

  @Test
  void aLongFieldInTheMiddleOfAvroIsVerified() {
    byte[] field = writer.seal(new byte[5000], Context.NONE.bindField("avro"));
    ByteBuffer avro = ByteBuffer.allocate(9000).put((byte) 7);
    avro.put((byte) (field.length << 1 | 0x80)).put((byte) (field.length >> 6)).put(field);
    see(avro.array());
    assertThat(tally.count(AuditCount.EMBEDDED)).isOne();
    assertThat(tally.count(AuditCount.UNVERIFIED)).isZero();
  }

  @Test
  void aNamedFieldAfterFiveBytesOfAvroIsNoForgedValue() {
    byte[] field = writer.seal(new byte[9], Context.NONE.bindField("scan"));
    ByteBuffer avro = ByteBuffer.allocate(5 + field.length).put(new byte[] {0, 14, 2});
    avro.put((byte) (field.length << 1 | 0x80)).put((byte) (field.length >> 6)).put(field);
    NamedFields named = new NamedFields(Map.of("s4.fields", "scan"));
    new Auditor(
            new TagVerifier(opener, named.paths()),
            new FieldAudit(named),
            Set.of(),
            Set.of(),
            false)
        .see(new ConsumerRecord<>("t", 0, 0, null, avro.array()), tally);
    assertThat(tally.count(AuditCount.EMBEDDED)).isOne();
    assertThat(tally.count(AuditCount.NOT_AUTHENTIC) + tally.count(AuditCount.UNVERIFIED)).isZero();
  }

  @Test
  void recordKeysAndHeadersAreSearchedToo() {
    ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>("t", 0, 0, seal(), null);
    record.headers().add("original", field("x").getBytes(UTF_8)).add("empty", null);
    auditor.see(record, tally);
    assertThat(uses()).isEqualTo(2);
  }

  @Test
  void aRecordInAHeaderOrAKeyIsVerified() {
    byte[] foreign = SessionWriter.unordered(Secret.random().toKey()).seal(new byte[1]);
    byte[] changed = seal();
    changed[60] ^= 1;
    ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>("t", 0, 0, foreign, null);
    record.headers().add("good", seal()).add("changed", changed);
    auditor.see(record, tally);
    assertThat(tally.count(AuditCount.UNKNOWN_KEY)).isEqualTo(1);
    assertThat(tally.count(AuditCount.UNVERIFIED)).isEqualTo(1);
  }

  @Test
  void aForbiddenKeyIsFoundInsideValuesAndFieldsThatAnotherKeySealed() {
    Secret next = Secret.random(Format.V2);
    SessionWriter outer = SessionWriter.unordered(next.toKey()).compressing();
    byte[] json =
        ("{\"card\":\"" + field("card") + "\"," + "\"a\":0,".repeat(50) + "\"b\":0}")
            .getBytes(UTF_8);
    String keyring =
        KeyringWriter.reveal(
            new Keyring(
                List.of(new KeyEntry(key, false, List.of()), new KeyEntry(next, true, List.of())),
                null));
    byte[] deepest = seal();
    for (int layer = 0; layer < Auditor.MAX_LAYERS + 1; layer++) {
      deepest = outer.seal(deepest);
    }
    List<byte[]> values =
        List.of(
            outer.seal(json),
            outer.seal(outer.seal(seal())),
            Base64.getEncoder().encode(outer.seal(json, Context.NONE.bindField("avro"))),
            outer.seal(new byte[500]),
            deepest);
    try (Opener both = new Opener(Settings.parse(Map.of("s4.keyring", keyring)))) {
      Auditor audit =
          new Auditor(
              new TagVerifier(both, List.of("avro")),
              null,
              Set.of(),
              Set.of(key.toKey().id()),
              false);
      values.forEach(v -> audit.see(new ConsumerRecord<>("t", 0, tally.records, null, v), tally));
    }

    assertThat(tally.offsets(AuditCount.FORBIDDEN_KEY)).containsExactly(0L, 1L, 2L);
    assertThat(tally.offsets(AuditCount.UNVERIFIED)).containsExactly(4L);
  }

  /** Audits the values with email and card named. EMAIL and CARD stand for those fields, sealed. */
  private void seeNamed(String absent, String... values) {
    NamedFields named =
        new NamedFields(Map.of("s4.fields", "email, card", "s4.fields.absent", absent));
    FieldAudit fields = new FieldAudit(named);
    Auditor audit =
        new Auditor(new TagVerifier(opener, named.paths()), fields, Set.of(), Set.of(), false);
    for (String value : values) {
      byte[] bytes =
          Pattern.compile("EMAIL|CARD")
              .matcher(value)
              .replaceAll(name -> field(name.group().toLowerCase(Locale.ROOT)))
              .replace('\'', '"')
              .getBytes(UTF_8);
      audit.see(new ConsumerRecord<>("t", 0, tally.records, null, bytes), tally);
    }
    fields.finish();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{'email':'EMAIL','card':'CARD'} | 0 | 0",
        "{'email':'EMAIL','card':null} | 0 | 0",
        "{'email':'EMAIL','card':'4000'} | 1 | 0",
        "{'email':'EMAIL','card':4000} | 1 | 0",
        "{'email':'EMAIL','card':'9VM0 4000'} | 1 | 0",
        "{'email':'EMAIL','card':{'number':'CARD','cvv':1}} | 1 | 0",
        "{'email':'EMAIL','card':['CARD','4000']} | 1 | 0",
        "{'email':'EMAIL','c\\u0061rd':'4000'} | 1 | 0",
        "[{'email':'EMAIL','card':'CARD'},{'email':'EMAIL','card':'4000'}] | 1 | 0",
        "{'schema':null,'payload':{'email':'EMAIL','card':'4000'}} | 1 | 0",
        "{'schema':{'type':'struct','fields':[{'field':'email','type':'string'},{'field':'card','type':'int64'}]},'payload':{'email':'EMAIL','card':4000}} | 1 | 0",
        "{'schema':{'type':'struct','fields':[{'field':'email','type':'string'},{'field':'card','type':'bytes'}]},'payload':{'email':'EMAIL','card':'CARD'}} | 0 | 0",
        "{'email':'EMAIL','Card':'4000'} | 0 | 1",
        "{'email':'EMAIL','card':'CARD','card':'4000'} | 0 | 1",
        "(EMAIL) (CARD) | 0 | 0",
        "(EMAIL) (4000) | 0 | 1"
      })
  void aNamedFieldThatIsNotSealedIsAFinding(String value, int plain, int missing) {
    seeNamed("fail", value);
    assertThat(tally.count(AuditCount.PLAIN_FIELDS)).isEqualTo(plain);
    assertThat(tally.plainFields).isEqualTo(plain == 0 ? Set.of() : Set.of("card"));
    assertThat(tally.count(AuditCount.MISSING_FIELDS)).isEqualTo(missing);
  }

  @Test
  void aFieldThatMayBeAbsentMustStillBeSealedSomewhere() {
    seeNamed("allow", "{'email':'EMAIL'}", "(EMAIL)", "(EMAIL) (CARD)");
    assertThat(tally.count(AuditCount.MISSING_FIELDS)).isZero();
    seeNamed("allow", "(EMAIL) (4000)");
    assertThat(tally.offsets(AuditCount.MISSING_FIELDS)).containsExactly(3L);
    seeNamed("allow", "{'email':'EMAIL','Card':4000}");
    assertThat(tally.offsets(AuditCount.MISSING_FIELDS)).containsExactly(3L, 4L);
  }

  @Test
  void deepJsonDoesNotMultiplyItsPaths() {
    String deep = field("x");
    String json = "{\"name\":".repeat(900) + '"' + deep + '"' + "}".repeat(900);
    EmbeddedRecord record = EmbeddedRecord.allIn(deep.getBytes(UTF_8)).get(0);
    Set<String> paths = new JsonFields(json.getBytes(UTF_8)).pathsOf(record);
    assertThat(paths).contains("name.name");
    assertThat(paths.stream().mapToInt(String::length).sum()).isLessThan(17 * json.length());
  }

  @Test
  void damagedValuesNeverStopAnAuditOrPassIt() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      byte[] value = i % 2 == 0 ? seal() : field("avro").getBytes(UTF_8);
      value = Arrays.copyOf(value, random.nextInt(1, value.length + 40));
      value[random.nextInt(Math.min(value.length, 100))] ^= (byte) 0x80;
      see(value);
    }
    long findings =
        Arrays.stream(AuditCount.values())
            .filter(c -> !c.finding.isEmpty())
            .mapToLong(tally::count)
            .sum();
    assertThat(findings).isGreaterThanOrEqualTo(2000);
    assertThat(tally.offsets(AuditCount.PLAINTEXT)).hasSize(PartitionTally.MAX_EXAMPLES);
  }

  @Test
  void endlessKeyIdsMakeTheAuditIncompleteButDoNotHideAForbiddenOne() {
    Auditor keyless = new Auditor(null, null, Set.of(), Set.of((long) Auditor.MAX_KEY_USES), false);
    byte[] record = seal();
    for (long id = 0; id <= Auditor.MAX_KEY_USES; id++) {
      ByteBuffer.wrap(record).putLong(5, id);
      keyless.see(new ConsumerRecord<>("t", 0, id, null, record), tally);
    }
    tally.unread = null;
    assertThat(tally.keys.size()).isEqualTo(Auditor.MAX_KEY_USES);
    assertThat(tally.incomplete()).contains("too many key ids");
    assertThat(tally.count(AuditCount.FORBIDDEN_KEY)).isOne();
  }

  @Test
  void aVersionThatIsNotItsKeysIsUnsupportedAsItIsForAReader() {
    byte[] record = seal();
    record[3] = 2;
    see(record);

    assertThat(tally.count(AuditCount.UNSUPPORTED_VERSION)).isOne();
    assertThat(tally.count(AuditCount.NOT_AUTHENTIC)).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = {"V2", "V3"})
  void everyKindOfRecordIsFoundAndVerifiedInsideOtherData(Format format) {
    Secret second = Secret.random(format);
    SessionWriter stream = SessionWriter.ordered(second.toKey(), 0).compressing();
    SessionWriter windows = SessionWriter.unordered(second.toKey());
    Context field = Context.NONE.bindField("avro");
    List<byte[]> records =
        List.of(
            windows.seal(new byte[0], field),
            windows.seal(new byte[100], field),
            stream.seal(new byte[500]),
            stream.seal(new byte[500]),
            windows.seal(new byte[1]),
            windows.seal(new byte[1]));
    List<byte[]> values = new ArrayList<>();
    for (byte[] record : records) {
      values.add(Base64.getUrlEncoder().withoutPadding().encode(record));
      values.add(ByteBuffer.allocate(record.length + 1).put((byte) 7).put(record).array());
      values.add(Arrays.copyOf(record, record.length + 1));
      values.add(
          ByteBuffer.allocate(2 * record.length + 1).put((byte) 7).put(record).put(record).array());
    }
    try (Opener own = new Opener(Settings.parse(Map.of("s4.key", second.reveal())))) {
      Auditor audit =
          new Auditor(new TagVerifier(own, List.of("avro")), null, Set.of(), Set.of(), true);
      values.forEach(value -> audit.see(new ConsumerRecord<>("t", 0, 0, null, value), tally));
    }

    assertThat(Arrays.stream(AuditCount.values()).filter(count -> tally.count(count) > 0))
        .containsExactly(AuditCount.EMBEDDED, AuditCount.SESSIONS, AuditCount.PARTS_WITHOUT_PERSON);
    assertThat(tally.count(AuditCount.SESSIONS)).isEqualTo(2);
    PartitionTally.KeyUse use = tally.keys.get(second.toKey().id());
    assertThat(use.format).isEqualTo(format);
    assertThat(List.of(use.records, use.compressed)).containsExactly(30L, 10L);
  }
}
