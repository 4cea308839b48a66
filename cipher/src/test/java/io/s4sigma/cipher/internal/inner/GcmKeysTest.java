package io.s4sigma.cipher.internal.inner;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.people.PersonalKey;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GcmKeysTest {
  private final GcmKeys keys = new GcmKeys(new byte[32], new byte[32]);

  @Test
  void aSessionKeepsItsCipherUntilTooManyOthersHaveCome() {
    Gcm first = keys.find(nonce(0), false, null);
    assertThat(keys.find(nonce(0), false, null)).isSameAs(first);

    for (int session = 1; session <= GcmKeys.MAX_SESSIONS; session++) {
      keys.find(nonce(session), false, null);
    }

    assertThat(keys.find(nonce(0), false, null)).isNotSameAs(first);
  }

  @Test
  void aPersonsCipherIsNeitherKeptNorThatOfTheSession() {
    PersonalKey person = new PersonalKey(new byte[32]);
    Gcm common = keys.find(nonce(0), false, null);
    Gcm personal = keys.find(nonce(0), false, person);

    assertThat(personal).isNotSameAs(common).isNotSameAs(keys.find(nonce(0), false, person));
    assertThat(keys.find(nonce(0), false, null)).isSameAs(common);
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
