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
  private final Map<Long, Gcm> sessions = new Lru<>(MAX_SESSIONS);

  // A batch is mostly of one session.
  private @Nullable Gcm last;
  private long lastSession;

  /** For records that stand alone, each of which has a key of its own. */
  private @Nullable Gcm spare;

  GcmKeys(byte[] g, byte[] s) {
    underG = new Cmac(g);
    underS = new Hmac(s);
  }

  Gcm find(byte[] nonce, boolean alone, @Nullable PersonalKey person) {
    if (person != null) {
      // Not kept, so that nothing here outlasts an erasure.
      return new Gcm(new Cmac(person.innerKey(underS)), nonce);
    }
    if (alone) {
      spare = spare == null ? new Gcm(underG, nonce) : spare.rekey(underG, nonce);
      return spare;
    }
    // In a session, the nonce's first half is the session id and zeros.
    long session = Bytes.getLong(nonce, 0);
    Gcm gcm = last;
    if (gcm == null || session != lastSession) {
      gcm = sessions.computeIfAbsent(session, id -> new Gcm(underG, nonce));
      last = gcm;
      lastSession = session;
    }
    return gcm;
  }
}
