package io.s4sigma.core.records;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.people.PersonalKeys;
import org.jspecify.annotations.Nullable;

/** Learns whose one value or header is, while an {@link Opener} opens it. Not thread-safe. */
public final class Owner {
  private @Nullable Long id;
  private @Nullable PersonalKey key;

  PersonalKeys watching(PersonalKeys store) {
    return asked -> {
      id = asked;
      PersonalKey found = store.find(asked);
      key = found;
      return found;
    };
  }

  /** The id in its label, even if the store gave no key for that. Null if it is nobody's. */
  public @Nullable Long id() {
    return id;
  }

  /** Null if it is nobody's, or the store gave none. */
  public @Nullable PersonalKey key() {
    return key;
  }
}
