package io.s4sigma.spring.internal.setup;

import io.s4sigma.core.keys.KeyOrigin;
import io.s4sigma.core.keys.KeysLease;
import io.s4sigma.core.keys.SharedKeys;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.settings.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Holds an application's key sources and stores of personal keys from its start to its end. So a
 * wrong one stops the start, and metrics and health do not come and go with the clients.
 */
public final class OpenKeys implements AutoCloseable {
  private record Store(KeyOrigin beside, StoreSettings settings) {}

  private final Map<KeyOrigin, KeysLease> leases = new LinkedHashMap<>();
  private final Map<Store, KeysLease> stores = new HashMap<>();
  private final List<Consumer<SharedKeys>> watchers = new ArrayList<>();

  /** Throws a ConfigException if the client's source or store is missing or wrong. */
  synchronized void open(Map<String, ?> client) {
    Settings settings = Settings.parseBesideFields(client);
    KeyOrigin origin = KeyOrigin.of(settings);
    if (!leases.containsKey(origin)) {
      KeysLease lease = new KeysLease(settings, meters -> {});
      leases.put(origin, lease);
      watchers.forEach(watcher -> watcher.accept(lease.get()));
    }
    if (settings.hasPersonStore()) {
      stores.computeIfAbsent(
          new Store(origin, StoreSettings.of(settings)),
          unused -> {
            KeysLease lease = new KeysLease(settings, meters -> {});
            lease.withStore(settings, false);
            return lease;
          });
    }
  }

  public synchronized List<SharedKeys> all() {
    return leases.values().stream().map(KeysLease::get).toList();
  }

  /** Tells of each source that is open, and of each later one. */
  public synchronized void watch(Consumer<SharedKeys> watcher) {
    watchers.add(watcher);
    all().forEach(watcher);
  }

  @Override
  public synchronized void close() {
    leases.values().forEach(KeysLease::close);
    leases.clear();
    stores.values().forEach(KeysLease::close);
    stores.clear();
  }
}
