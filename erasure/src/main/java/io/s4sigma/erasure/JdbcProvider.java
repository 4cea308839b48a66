package io.s4sigma.erasure;

import io.s4sigma.core.people.PersonStore;
import io.s4sigma.core.people.StoreSettings;

/** How the serde finds this module. */
public final class JdbcProvider implements PersonStore.Provider {
  @Override
  public PersonStore make(StoreSettings settings) {
    return new CachingStore(settings, KnownPeople.capacity(Runtime.getRuntime().maxMemory()));
  }
}
