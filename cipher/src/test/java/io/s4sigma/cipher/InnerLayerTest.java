package io.s4sigma.cipher;

import static com.google.crypto.tink.subtle.Bytes.concat;
import static io.s4sigma.cipher.Records.KEY_3;
import static io.s4sigma.cipher.Records.PEOPLE;
import static io.s4sigma.cipher.Records.PERSON;
import static io.s4sigma.cipher.Records.bytes;
import static io.s4sigma.cipher.Records.order;
import static io.s4sigma.cipher.Records.outcome;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Arrays.copyOfRange;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.crypto.tink.subtle.Hkdf;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.OuterLayer;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.Session;
import io.s4sigma.cipher.internal.inner.Tink;
import io.s4sigma.cipher.people.PersonalKey;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What stands inside the outer layer of a format-3 record. */
class InnerLayerTest {
  private static final byte[] NONE = {};

  private final Random random = new Random(1);

  /** The keys, the nonce and the associated data are made here, as the format describes them. */
  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void tinkOpensIt(boolean alone, boolean personal) throws GeneralSecurityException {
    for (int trial = 0; trial < 200; trial++) {
      byte[] secret = some(32);
      byte[] person = personal ? some(32) : null;
      byte[] extra = some(1 + random.nextInt(60));
      byte[] prefix = random.nextBoolean() ? concat(new byte[1], some(4)) : NONE;
      byte[] payload = some(random.nextInt(trial % 10 == 0 ? 70_000 : 100));
      byte[] items = concat(item(5, extra), alone ? item(6, "h".getBytes(UTF_8)) : NONE);
      S4Key key = S4Key.format3(secret);
      Payload given =
          new Payload(
              concat(prefix, payload),
              prefix.length > 0,
              items,
              personal ? new PersonalKey(person) : null);
      byte[] record =
          alone ? Alone.seal(key.schedule, some(16), given, Layout.ALONE) : inSession(key, given);

      byte[] peeled = OuterLayer.peel(key.schedule, record);
      byte[] label = personal ? concat(new byte[] {1}, hkdf(person, " person", 8)) : new byte[1];
      int saltAt = prefix.length + label.length;
      assertThat(copyOfRange(peeled, prefix.length, saltAt)).isEqualTo(label);
      byte[] start = copyOfRange(record, prefix.length, prefix.length + (alone ? 29 : 25));
      // In a session, the salt is the nonce's end, and already stands before the ciphertext.
      byte[] nonceStart =
          alone
              ? concat(copyOfRange(start, 13, 29), new byte[8])
              : concat(copyOfRange(start, 13, 21), new byte[4], copyOfRange(start, 21, 25));
      byte[] associated = concat(start, label, prefix.length > 0 ? item(1, prefix) : NONE, items);
      byte[] sealed = concat(nonceStart, copyOfRange(peeled, saltAt, peeled.length));

      assertThat(Tink.xaes(innerKey(secret, person)).decrypt(sealed, associated))
          .isEqualTo(payload);
    }
  }

  private byte[] inSession(S4Key key, Payload payload) {
    Session session = new Session(key.schedule, random.nextLong(), some(32));
    session.seal(payload, Layout.WINDOW, 1, some(8));
    session.skipTo(random.nextLong(1, 1L << 32));
    return session.seal(payload, Layout.WINDOW, 1, some(8));
  }

  private static byte[] innerKey(byte[] secret, byte[] person) throws GeneralSecurityException {
    byte[] derived = hkdf(secret, "", 185);
    if (person == null) {
      return copyOfRange(derived, 121, 153);
    }
    Mac underS = Mac.getInstance("HmacSHA256");
    underS.init(new SecretKeySpec(derived, 153, 32, "HmacSHA256"));
    return underS.doFinal(person);
  }

  private static byte[] hkdf(byte[] key, String use, int length) throws GeneralSecurityException {
    return Hkdf.computeHkdf("HmacSha256", key, null, ("s4sigma/3" + use).getBytes(UTF_8), length);
  }

  private static byte[] item(int type, byte[] content) {
    return ByteBuffer.allocate(5 + content.length)
        .put((byte) type)
        .putInt(content.length)
        .put(content)
        .array();
  }

  private byte[] some(int length) {
    return bytes(random.nextLong(), length);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyBitFlipAndTruncationIsRefusedEvenUnderAGoodOuterTag(boolean personal) {
    byte[] r = some(16);
    Payload payload = new Payload(order(1), false, NONE, personal ? PERSON : null);
    byte[] inner =
        OuterLayer.peel(KEY_3.schedule, Alone.seal(KEY_3.schedule, r, payload, Layout.ALONE));

    for (int bit = 0; bit < inner.length * 8; bit++) {
      byte[] changed = inner.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));
      assertThat(outcome(() -> open(r, changed))).isEqualTo(ofFlip(bit, personal));
    }
    int shortest = inner.length - order(1).length;
    for (int length = 0; length < inner.length + 40; length++) {
      byte[] resized = Arrays.copyOf(inner, length);
      if (length != inner.length) {
        assertThat(outcome(() -> open(r, resized)))
            .isEqualTo(length < shortest ? Outcome.MALFORMED : Outcome.NOT_AUTHENTIC);
      }
    }
    assertThat(open(r, inner)).isEqualTo(order(1));
  }

  /** The first bit turns one label into the other. */
  private static Outcome ofFlip(int bit, boolean personal) {
    if (bit == 0) {
      return personal ? Outcome.NOT_AUTHENTIC : Outcome.UNKNOWN_KEY;
    }
    if (bit < 8) {
      return Outcome.MALFORMED;
    }
    return personal && bit < 72 ? Outcome.UNKNOWN_KEY : Outcome.NOT_AUTHENTIC;
  }

  private static byte[] open(byte[] r, byte[] inner) {
    return new RecordReader(KEY_3)
        .withPeople(PEOPLE)
        .open(OuterLayer.wrap(KEY_3.schedule, r, inner));
  }

  @Test
  void noTwoRecordsOfAnySessionOrThreadHaveOneSalt() {
    SessionWriter[] writers = {SessionWriter.unordered(KEY_3), SessionWriter.unordered(KEY_3)};

    assertThat(
            IntStream.range(0, 20_000)
                .parallel()
                .mapToObj(i -> OuterLayer.peel(KEY_3.schedule, writers[i % 2].seal(NONE)))
                .map(inner -> ByteBuffer.wrap(inner).getLong(1))
                .distinct()
                .count())
        .isEqualTo(20_000);
  }

  @Test
  void aSessionThatIsRepeatedInFullStillGetsOtherSalts() {
    Payload payload = new Payload(order(1), false, NONE, null);
    byte[][] inner = new byte[2][];
    for (int clone = 0; clone < 2; clone++) {
      S4Key key = S4Key.format3(bytes(1, 32));
      byte[] record = new Session(key.schedule, 1, bytes(2, 32)).seal(payload, Layout.WINDOW, 1);
      inner[clone] = OuterLayer.peel(key.schedule, record);
    }

    assertThat(copyOfRange(inner[0], 1, 9)).isNotEqualTo(copyOfRange(inner[1], 1, 9));
    assertThat(copyOfRange(inner[0], 9, 25)).isNotEqualTo(copyOfRange(inner[1], 9, 25));
  }
}
