package io.s4sigma.cipher;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.people.PersonalKeys;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** A store of personal keys, which keeps a mark where one was erased. */
final class PeopleInMemory implements PersonalKeys {
  private final Map<Long, Optional<PersonalKey>> keys = new ConcurrentHashMap<>();
  volatile boolean down;

  void put(long id, PersonalKey key) {
    keys.put(id, Optional.of(key));
  }

  void erase(long id) {
    keys.put(id, Optional.empty());
  }

  @Override
  public PersonalKey find(long id) {
    if (down) {
      throw new S4Exception(Outcome.KEYS_UNAVAILABLE, "The store is down.");
    }
    if (!keys.containsKey(id)) {
      throw new S4Exception(Outcome.UNKNOWN_KEY, "The store does not know the id.");
    }
    return keys.get(id).orElseThrow(() -> new S4Exception(Outcome.ERASED, "The key was erased."));
  }
}
