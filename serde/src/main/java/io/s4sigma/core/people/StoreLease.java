package io.s4sigma.core.people;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.people.PersonalKeys;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.CountedRegistry;
import java.lang.ref.Cleaner;
import java.util.ServiceLoader;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * One instance's hold on the store that it shares with all others that have the same settings. Like
 * a hold on keys, it ends at garbage collection too, and use after its close renews it.
 */
public final class StoreLease implements PersonalKeys, AutoCloseable {
  private static final Cleaner CLEANER = Cleaner.create();
  private static final CountedRegistry<StoreSettings, PersonStore> OPEN =
      new CountedRegistry<>(settings -> provider().make(settings), last -> {});

  private final StoreSettings settings;
  private volatile @Nullable PersonStore store;
  private Cleaner.@Nullable Cleanable release;

  /** Opens the store, or throws a ConfigException. */
  public StoreLease(Settings settings, boolean writes) {
    this.settings = StoreSettings.of(settings);
    try {
      get().start(writes);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private static PersonStore.Provider provider() {
    return ServiceLoader.load(PersonStore.Provider.class, StoreLease.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new ConfigException(
                    "s4.person.store needs the jar s4sigma-erasure and its libraries. Add them to"
                        + " the class path, or in Connect unzip s4sigma-erasure's zip into the"
                        + " plugin's lib folder."));
  }

  @Override
  public PersonalKey find(long id) {
    return get().find(id);
  }

  /** See {@link PersonStore#keyOf}. */
  public PersonalKey keyOf(PersonName name) {
    return get().keyOf(name);
  }

  /** Whether the last attempt to reach the store failed. */
  public boolean isDown() {
    PersonStore held = store;
    return held != null && held.isDown();
  }

  private PersonStore get() {
    PersonStore held = store;
    return held != null ? held : renew();
  }

  private synchronized PersonStore renew() {
    PersonStore held = store;
    if (held == null) {
      PersonStore shared = OPEN.acquire(settings);
      release = CLEANER.register(this, () -> release(shared));
      store = shared;
      held = shared;
    }
    return held;
  }

  private static void release(PersonStore shared) {
    if (OPEN.release(shared)) {
      shared.stop();
    }
  }

  @Override
  public synchronized void close() {
    store = null;
    if (release != null) {
      release.clean();
    }
  }
}
