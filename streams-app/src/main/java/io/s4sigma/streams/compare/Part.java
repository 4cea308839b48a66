package io.s4sigma.streams.compare;

import io.s4sigma.streams.placement.Digest;
import io.s4sigma.streams.records.BadRecord;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/**
 * What a value, a header or a record key holds, in a fixed size.
 *
 * @param digest of the plaintext. What is erased counts as null, and what is unreadable as stored.
 * @param length of the same, or -1 for null
 * @param person the id of its personal key, erased or not
 */
record Part(
    Digest digest, int length, State state, @Nullable Long person, @Nullable BadRecord unreadable) {

  enum State {
    NULL,
    PLAIN,
    SEALED,
    ERASED
  }

  static final Part NULL = new Part(Digest.ZERO, -1, State.NULL, null, null);

  static Part plain(byte @Nullable [] bytes) {
    return bytes == null ? NULL : new Part(digest(bytes), bytes.length, State.PLAIN, null, null);
  }

  static Part sealed(byte[] plain, @Nullable Long person) {
    return new Part(digest(plain), plain.length, State.SEALED, person, null);
  }

  static Part erased(@Nullable Long person) {
    return new Part(Digest.ZERO, -1, State.ERASED, person, null);
  }

  /** Decrypting may have uncovered what only looks like a record. */
  static Part unreadable(byte[] stored, BadRecord why) {
    return new Part(digest(stored), stored.length, State.PLAIN, null, why);
  }

  /** It equals no key that can be read. */
  static Part unreadableKey(BadRecord why) {
    return new Part(new Digest(0, 1), -1, State.SEALED, null, why);
  }

  private static Digest digest(byte[] bytes) {
    return Digest.of(Collections.<byte @Nullable []>singletonList(bytes));
  }

  boolean isErased() {
    return state == State.ERASED;
  }

  boolean holds(byte[] bytes) {
    return length == bytes.length && digest.equals(digest(bytes));
  }

  /**
   * Whether a copy holds the same, as far as that can still be told. The two are opened at
   * different moments, so one may be erased and the other not yet.
   */
  boolean fits(Part copy) {
    if (person != null && person.equals(copy.person) && (isErased() || copy.isErased())) {
      return true;
    }
    return copy.isErased() ? state != State.NULL : digest.equals(copy.digest);
  }

  /** A copy may gain a person, but is never sealed for another one, or for none. */
  boolean changesPersonIn(Part copy) {
    return person != null
        && !person.equals(copy.person)
        && (copy.state == State.SEALED || copy.isErased());
  }

  boolean isUncoveredIn(Part copy) {
    return person != null && copy.state == State.PLAIN;
  }
}
