package io.s4sigma.cipher.people;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;

/**
 * A store of personal keys, as a reader sees it. The reader asks for every record and holds no
 * person's key, so an erasure holds from the moment at which this knows of it. Thread-safe.
 */
@FunctionalInterface
public interface PersonalKeys {
  /** For a reader that has none. */
  PersonalKeys NO_STORE =
      id -> {
        throw S4Exception.fromStore(
            Outcome.MISCONFIGURED,
            "The record is sealed under a personal key, and this reader has no store of those."
                + " Give it the writer's s4.person.store.");
      };

  /**
   * The key that is stored under an id. It is asked only for records whose outer tag is right.
   *
   * @throws S4Exception as {@code erased} only if the store says so, as {@code unknown-key} if it
   *     does not know the id, and as {@code keys-unavailable} if it does not answer
   */
  PersonalKey find(long id);
}
