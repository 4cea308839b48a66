package io.s4sigma.cipher.internal.inner;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.internal.primitives.Cmac;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.support.Hmac;
import io.s4sigma.cipher.support.Lru;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@link Gcm} for a record of one key. Changing a cipher's key costs more than a short
 * record does, so the latest sessions keep theirs. Not thread-safe.
 */
final class GcmKeys {
  static final int MAX_SESSIONS = 1024;

  private final Cmac underG;
  private final Hmac underS;
  private final Object owner;
  private final Map<Long, Gcm> sessions = new Lru<>(MAX_SESSIONS);

  // A batch is mostly of one session.
  private @Nullable Gcm last;
  private long lastSession;

  /** For records that stand alone, each of which has a key of its own, and for people's. */
  private @Nullable Gcm spare;

  private @Nullable Cmac underPerson;
  private @Nullable PersonalSession borrowed;

  /** {@code owner} is the same object for all instances of one key. */
  GcmKeys(byte[] g, byte[] s, Object owner) {
    underG = new Cmac(g);
    underS = new Hmac(s);
    this.owner = owner;
  }

  Gcm find(byte[] nonce, boolean alone, @Nullable PersonalKey person, boolean seals) {
    if (alone) {
      return spare(Gcm.derive(person == null ? underG : under(person), nonce));
    }
    // In a session, the nonce's first half is the session id and zeros.
    long session = Bytes.getLong(nonce, 0);
    if (person != null) {
      return borrow(person, seals, session, nonce);
    }
    Gcm gcm = last;
    if (gcm == null || session != lastSession) {
      gcm = sessions.computeIfAbsent(session, id -> new Gcm(Gcm.derive(underG, nonce)));
      last = gcm;
      lastSession = session;
    }
    return gcm;
  }

  @SuppressWarnings("ReferenceEquality")
  private Gcm borrow(PersonalKey person, boolean seals, long session, byte[] nonce) {
    PersonalSession kept = (PersonalSession) person.takeKept(seals);
    if (kept == null || kept.owner != owner || kept.id != session) {
      byte[] key = Gcm.derive(under(person), nonce);
      Gcm own = kept == null ? null : kept.gcm;
      own = own != null ? own.rekey(key) : person.isRoomy() ? new Gcm(key) : null;
      kept = new PersonalSession(owner, session, key, own);
    }
    borrowed = kept;
    return kept.gcm != null ? kept.gcm : spare(kept.key);
  }

  /** Call it when done with what {@link #find} gave. */
  void giveBack(@Nullable PersonalKey person, boolean seals) {
    if (person != null && borrowed != null) {
      person.keep(seals, borrowed);
      borrowed = null;
    }
  }

  private Gcm spare(byte[] key) {
    spare = spare == null ? new Gcm(key) : spare.rekey(key);
    return spare;
  }

  private Cmac under(PersonalKey person) {
    byte[] key = person.innerKey(underS);
    underPerson = underPerson == null ? new Cmac(key) : underPerson.rekey(key);
    return underPerson;
  }
}
