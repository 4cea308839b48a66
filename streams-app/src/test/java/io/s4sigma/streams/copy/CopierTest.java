package io.s4sigma.streams.copy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.kafka.S4KeyProvider;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.outputs.Destination;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.records.OutputSessions;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CopierTest {
  private static final byte[] VALUE = "secret".getBytes(UTF_8);
  private static final byte[] FRAMED = {0, 0, 0, 0, 7, 42};
  private static final byte[] KEY = "k".getBytes(UTF_8);

  private static final Secret FORMAT_2 = Secret.random(Format.V2);
  private static final SessionWriter SECOND = SessionWriter.unordered(FORMAT_2.toKey());
  private static final String FORMAT_2_KEYRING =
      "s4-keyring 2; key %s read %s; key %s write %s; end"
          .formatted(Rig.OLD.toKey(), Rig.OLD.reveal(), FORMAT_2.toKey(), FORMAT_2.reveal());

  private final SessionWriter old = SessionWriter.unordered(Rig.OLD.toKey());
  private static final Context OUT = Context.NONE.bindTopic("out");

  private final RecordReader reader = new RecordReader(Rig.NEW.toKey());

  @Test
  void encryptNeverEncryptsARecordTwice() {
    try (Rig rig = new Rig(Operation.ENCRYPT, Map.of())) {
      assertThat(reader.open(rig.copy("k", VALUE), OUT)).isEqualTo(VALUE);
      assertThat(reader.open(rig.copy("k", old.seal(VALUE)), OUT)).isEqualTo(VALUE);
      byte[] foreign = SessionWriter.unordered(Secret.random().toKey()).seal(VALUE);
      assertThat(rig.reject("k", foreign).value()).contains("unknown-key");
    }
  }

  @Test
  void encryptTakesPlaintextThatOnlyStartsLikeARecord() {
    byte[] binary = {(byte) 0xF5, 0x53, 0x34, 1, 1, 2, 3};
    try (Rig rig = new Rig(Operation.ENCRYPT, Map.of())) {
      assertThat(reader.open(rig.copy("k", binary), OUT)).isEqualTo(binary);
    }
  }

  @Test
  void encryptTakesAValueForPlaintextOnlyBelowTheShortestRecordOfItsVersion() {
    byte[] alone = SECOND.seal(VALUE, Context.NONE.bindField("card"));
    byte[] first = Arrays.copyOf(alone, 80);
    first[3] = 1;
    byte[] cut = Arrays.copyOf(alone, 76);
    try (Rig rig = new Rig(Operation.ENCRYPT, Map.of())) {
      assertThat(reader.open(rig.copy("k", first), OUT)).isEqualTo(first);
      assertThat(reader.open(rig.copy("k", cut), OUT)).isEqualTo(cut);
      assertThat(rig.reject("k", alone).value()).contains("unknown-key");
    }
  }

  @ParameterizedTest
  @CsvSource({"auto, false", "zstd, true"})
  void theOutputIsCompressedAsTheSettingSaysWhateverTheInputWas(
      String setting, boolean compressed) {
    byte[] value = new byte[1000];
    Map<String, String> settings =
        Map.of("s4.keyring", FORMAT_2_KEYRING, "s4.compression", setting);
    try (Rig rig = new Rig(Operation.ENCRYPT, settings)) {
      for (byte[] input : List.of(value, old.seal(value), SECOND.compressing().seal(value))) {
        byte[] record = rig.copy("k", input);
        assertThat(Header.parse(record).has(Layout.COMPRESSED)).isEqualTo(compressed);
        assertThat(new RecordReader(FORMAT_2.toKey()).open(record, OUT)).isEqualTo(value);
      }
    }
  }

  @Test
  void aValueIsMeasuredForItsOutputOnceItIsDecompressed() {
    Map<String, String> settings = Map.of("s4.keyring", FORMAT_2_KEYRING, "s4.compression", "zstd");
    SessionWriter writer = SECOND.compressing();
    try (Rig rig =
        new Rig(
            Operation.DECRYPT,
            settings,
            new Destination("in-id", "out", "id", 1, false, 1000, Placement.CLEAR))) {
      assertThat(rig.copy("k", writer.seal(new byte[500]))).isEqualTo(new byte[500]);
      assertThat(rig.reject("k", writer.seal(new byte[5000])).value()).contains("too-large");
    }
  }

  @Test
  void rekeyKeepsBindingsAndAClearPrefix() {
    byte[] bound =
        old.sealAfterSchemaPrefix(FRAMED, Context.NONE.bindTopic("in").bindRecordKey(KEY));
    try (Rig rig = new Rig(Operation.REKEY, Map.of())) {
      assertThat(reader.open(rig.copy("k", old.seal(VALUE)), OUT)).isEqualTo(VALUE);
      byte[] record = rig.copy("k", bound);
      assertThat(record).startsWith(0, 0, 0, 0, 7);
      assertThat(reader.open(record, Context.NONE.bindTopic("out").bindRecordKey(KEY)))
          .isEqualTo(FRAMED);
      assertThat(rig.reject("another", bound).value()).contains("not-authentic");
    }
  }

  @Test
  void rekeyAddsTheBindingsOfItsSettings() {
    try (Rig rig = new Rig(Operation.REKEY, Map.of("s4.bind", "key"))) {
      assertThat(reader.open(rig.copy(null, old.seal(VALUE)), OUT.bindRecordKey(null)))
          .isEqualTo(VALUE);
    }
  }

  @Test
  void toldNoneItBindsNoTopic() {
    try (Rig rig = new Rig(Operation.REKEY, Map.of("s4.bind", "none"))) {
      byte[] bound = old.seal(VALUE, Context.NONE.bindTopic("in"));
      assertThat(reader.open(rig.copy("k", bound))).isEqualTo(VALUE);
    }
  }

  @Test
  void aPlainInputIsPassedOnByDecryptAndNeverMadeAuthenticByRekey() {
    try (Rig rig = new Rig(Operation.DECRYPT, Map.of("s4.plain.topics", "in"))) {
      assertThat(rig.copy("k", VALUE)).isEqualTo(VALUE);
    }
    try (Rig rig = new Rig(Operation.DECRYPT, Map.of("s4.plain.topics", "out"))) {
      assertThat(rig.reject("k", VALUE).value()).contains("not-encrypted");
    }
    try (Rig rig = new Rig(Operation.REKEY, Map.of("s4.plain.topics", "in"))) {
      assertThat(rig.reject("k", VALUE).value()).contains("not-encrypted");
    }
  }

  @Test
  void decryptRequiresTheBindingsOfItsSettings() {
    try (Rig rig = new Rig(Operation.DECRYPT, Map.of("s4.bind", "key"))) {
      assertThat(rig.copy("k", old.seal(VALUE, Context.NONE.bindRecordKey(KEY)))).isEqualTo(VALUE);
      assertThat(rig.reject("k", old.seal(VALUE)).value()).contains("not-authentic");
    }
  }

  @Test
  void decryptPassesPlaintextOnlyWhenTold() {
    try (Rig rig = new Rig(Operation.DECRYPT, Map.of())) {
      assertThat(rig.reject("k", VALUE).value()).contains("not-encrypted");
    }
    try (Rig rig = new Rig(Operation.DECRYPT, Map.of("s4.plaintext", "accept"))) {
      assertThat(rig.copy("k", VALUE)).isEqualTo(VALUE);
      assertThat(rig.reject("k", Arrays.copyOf(old.seal(VALUE), 50)).value()).contains("malformed");
    }
  }

  @Test
  void aDeadLetterHoldsThePlaceAndTheOutcomeAlone() {
    try (Rig rig = new Rig(Operation.REKEY, Map.of())) {
      rig.copy("k", old.seal(VALUE));
      TestRecord<String, String> letter = rig.reject("k", VALUE);
      assertThat(letter.key()).isEqualTo("in:0:1");
      assertThat(letter.value())
          .isEqualTo(
              "{\"topic\":\"in\",\"partition\":0,\"offset\":1,\"outcome\":\"not-encrypted\"}");
      assertThat(letter.headers()).isEmpty();
    }
  }

  @Test
  void encryptDoesNotTakeADamagedOrNewerRecordForPlaintext() {
    byte[] record = old.seal(VALUE);
    byte[] cut = Arrays.copyOf(record, record.length - 1);
    record[3] = 2;
    try (Rig rig = new Rig(Operation.ENCRYPT, Map.of())) {
      assertThat(rig.reject("k", cut).value()).contains("malformed");
      assertThat(rig.reject("k", record).value()).contains("unsupported-version");
    }
  }

  @ParameterizedTest
  @EnumSource(Format.class)
  void rekeySaysWhenATopicIsEncryptedByField(Format format) {
    SessionWriter writer = SessionWriter.unordered(Secret.random(format).toKey());
    byte[] field = writer.seal(VALUE, Context.NONE.bindField("card"));
    String json = "{\"id\":1,\"card\":\"" + Base64.getEncoder().encodeToString(field) + "\"}";
    byte[] binary = new byte[field.length + 9];
    System.arraycopy(field, 0, binary, 8, field.length);
    try (Rig rig = new Rig(Operation.REKEY, Map.of())) {
      assertThat(rig.reject("k", json.getBytes(UTF_8)).value()).contains("encrypted-by-field");
      assertThat(rig.reject("k", binary).value()).contains("encrypted-by-field");
    }
  }

  @Test
  void aRecordThatIsLeftOutLeavesNoGapInASession() {
    Destination small = new Destination("in-id", "out", "id", 1, true, 1000, Placement.CLEAR);
    try (Rig rig = new Rig(Operation.ENCRYPT, Map.of("s4.sync.interval", "0"), small)) {
      rig.copy("k", VALUE);
      assertThat(rig.reject("k", new byte[900]).value()).contains("too-large");
      assertThat(Header.parse(rig.copy("k", VALUE)).sequence()).isZero();
      assertThat(rig.reject(null, VALUE).value()).contains("no-key");
      assertThat(reader.open(rig.copy("k", VALUE), OUT)).isEqualTo(VALUE);
    }
  }

  @Test
  void aClearPrefixNeedsFraming() {
    try (Rig rig = new Rig(Operation.ENCRYPT, Map.of("s4.schema.prefix", "clear"))) {
      assertThat(rig.copy("k", FRAMED)).startsWith(0, 0, 0, 0, 7, 0xF5);
      assertThat(rig.reject("k", VALUE).value()).contains("no-schema-prefix");
      assertThat(rig.reject("k", FRAMED, "__value_schema_id").value()).contains("no-schema-prefix");
    }
  }

  @Test
  void inputThatComesAgainStartsANewSession() {
    OutputSessions sessions = new OutputSessions();
    TopicPartition in = new TopicPartition("in", 0);
    TopicPartition out = new TopicPartition("out", 1);
    sessions.advanceTo(in, 4);
    RollingSession first = sessions.session(out);
    sessions.advanceTo(in, 9);
    sessions.advanceTo(new TopicPartition("in", 1), 2);
    assertThat(sessions.session(out)).isSameAs(first);
    assertThat(sessions.session(new TopicPartition("out", 0))).isNotSameAs(first);
    sessions.advanceTo(in, 9);
    assertThat(sessions.session(out)).isNotSameAs(first);
  }

  @Test
  void aMissingTimestampBecomesThePresent() {
    long before = System.currentTimeMillis();
    assertThat(Copier.timestamp(-1)).isGreaterThanOrEqualTo(before);
    assertThat(Copier.timestamp(0)).isZero();
  }

  /** Fails its first three calls. */
  public static final class SlowToStart implements S4KeyProvider {
    private int calls;

    @Override
    public String keyring() throws IOException {
      if (++calls <= 3) {
        throw new IOException("down");
      }
      return Rig.KEYRING;
    }
  }

  @Test
  void aProviderThatIsBrieflyDownMakesNoDeadLetter() {
    Map<String, String> settings = Map.of("s4.key.provider", SlowToStart.class.getName());
    try (Rig rig = new Rig(Operation.DECRYPT, settings)) {
      assertThat(rig.copy("k", old.seal(VALUE))).isEqualTo(VALUE);
    }
  }
}
