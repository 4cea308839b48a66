package io.s4sigma.streams.compare;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.erasure.StoreException;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Asks the store whether a personal key is a name's. It makes no key. Not thread-safe. */
final class NameCheck implements AutoCloseable {
  private static final int MOST_REMEMBERED = 10_000;

  private final Settings s4;
  private final Map<Long, PersonName> confirmed = new HashMap<>();
  private @Nullable StoreAdmin store;

  NameCheck(Settings s4) {
    this.s4 = s4;
  }

  /** Whether erasing the name would leave the key. Whose an erased key was, nobody can tell. */
  boolean misses(byte @Nullable [] given, long id) {
    PersonName name = name(given);
    if (name != null && name.equals(confirmed.get(id))) {
      return false;
    }
    try {
      if (store == null) {
        store = StoreAdmin.open(StoreSettings.of(s4));
      }
      if (name != null && store.find(name).equals(OptionalLong.of(id))) {
        if (confirmed.size() == MOST_REMEMBERED) {
          confirmed.clear();
        }
        confirmed.put(id, name);
        return false;
      }
      // This comes last, so that an erasure between the two is no finding.
      return store.state(id) != StoreAdmin.State.ERASED;
    } catch (StoreException e) {
      throw new Failure(
          e.isOutage() ? Failure.UNABLE : Failure.USAGE,
          String.valueOf(e.getMessage()),
          e.isOutage()
              ? "run it again when the store is back"
              : "to check whose the copy's records are, log in to the store as a writer");
    }
  }

  private static @Nullable PersonName name(byte @Nullable [] given) {
    try {
      return PersonName.of(given);
    } catch (IllegalArgumentException noName) {
      return null;
    }
  }

  @Override
  public void close() {
    if (store != null) {
      store.close();
    }
  }
}
