package io.s4sigma.cipher.internal.inner;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.people.PersonalKey;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GcmKeysTest {
  private final GcmKeys keys = new GcmKeys(new byte[32], new byte[32], new Object());

  @Test
  void aSessionKeepsItsCipherUntilTooManyOthersHaveCome() {
    Gcm first = keys.find(nonce(0), false, null, true);
    assertThat(keys.find(nonce(0), false, null, true)).isSameAs(first);

    for (int session = 1; session <= GcmKeys.MAX_SESSIONS; session++) {
      keys.find(nonce(session), false, null, true);
    }

    assertThat(keys.find(nonce(0), false, null, true)).isNotSameAs(first);
  }

  /** Each record is read with fresh key objects, which can have kept nothing. */
  @Test
  void aPersonsKeptKeyServesOnlyItsOwnSessionAndKey() {
    Random random = new Random(1);
    List<PersonalKey> people = List.of(new PersonalKey(secret(0)), new PersonalKey(secret(1)));
    people.get(0).makeRoomy();
    List<S4Key> ring = List.of(S4Key.format3(secret(2)), S4Key.format3(secret(3)));
    List<SessionWriter> writers =
        Stream.of(0, 0, 1, 1).map(key -> SessionWriter.unordered(ring.get(key))).toList();
    for (int i = 0; i < 200; i++) {
      int person = random.nextInt(2);
      int writer = random.nextInt(4);
      Context context = random.nextInt(4) == 0 ? Context.NONE.bindField("a") : Context.NONE;
      byte[] record = writers.get(writer).sealFor(people.get(person), nonce(i), false, context);

      RecordReader fresh =
          new RecordReader(S4Key.format3(secret(2 + writer / 2)))
              .withPeople(id -> new PersonalKey(secret(person)));
      RecordReader keeping =
          new RecordReader(ring.get(writer / 2)).withPeople(id -> people.get(person));
      assertThat(fresh.open(record, context)).isEqualTo(nonce(i));
      assertThat(keeping.open(record, context)).isEqualTo(nonce(i));
    }
  }

  @Test
  void aPersonsCipherServesOneThreadAtATimeAndOnlyItsOwnKey() {
    PersonalKey person = new PersonalKey(secret(0));
    person.makeRoomy();
    Object owner = new Object();
    GcmKeys one = new GcmKeys(secret(1), secret(2), owner);
    GcmKeys another = new GcmKeys(secret(1), secret(2), owner);
    Gcm kept = use(one, person);
    assertThat(use(another, person)).isSameAs(kept);

    one.find(nonce(5), false, person, true);
    assertThat(use(another, person)).isNotSameAs(kept);
    one.giveBack(person, true);

    byte[] sealed = new byte[16];
    use(new GcmKeys(secret(3), secret(4), new Object()), person)
        .encrypt(nonce(5), new byte[0], new byte[0], 0, sealed, 0);
    Gcm fresh = use(new GcmKeys(secret(3), secret(4), new Object()), new PersonalKey(secret(0)));
    assertThat(fresh.decrypt(nonce(5), new byte[0], sealed, 0, new byte[0], 0)).isTrue();
  }

  private static Gcm use(GcmKeys keys, PersonalKey person) {
    Gcm gcm = keys.find(nonce(5), false, person, true);
    keys.giveBack(person, true);
    return gcm;
  }

  private static byte[] secret(int number) {
    return ByteBuffer.allocate(32).putInt(number).array();
  }

  /** Each side has a key object of its own, or both could be wrong in the same way. */
  @Test
  void moreSessionsThanAreKeptTakeTurnsAndAreAllRead() {
    S4Key key = S4Key.format3(new byte[32]);
    List<SessionWriter> writers =
        Stream.generate(() -> SessionWriter.ordered(key, 0))
            .limit(GcmKeys.MAX_SESSIONS + 100)
            .toList();
    RecordReader reader = new RecordReader(S4Key.format3(new byte[32]));
    for (int round = 0; round < 3; round++) {
      List<byte[]> records = writers.stream().map(writer -> writer.seal(nonce(7))).toList();
      for (int i = records.size() - 1; i >= 0; i--) {
        assertThat(reader.open(records.get(i))).isEqualTo(nonce(7));
      }
    }
  }

  private static byte[] nonce(long session) {
    return ByteBuffer.allocate(Gcm.NONCE_BYTES).putLong(session).array();
  }
}
