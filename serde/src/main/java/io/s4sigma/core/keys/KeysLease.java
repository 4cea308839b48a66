package io.s4sigma.core.keys;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.people.StoreLease;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.ContextLoader;
import java.lang.ref.Cleaner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One instance's hold on shared keys. Streams never closes a serde, so garbage collection ends the
 * hold too. Spring goes on using a serializer that a producer has closed, so use renews it, with
 * the keys that it had in case their source is down by then.
 */
public final class KeysLease implements AutoCloseable {
  private static final Cleaner CLEANER = Cleaner.create();

  private final KeyOrigin origin;
  private final Consumer<Meters> onRenewal;
  private final ContextLoader context = new ContextLoader();
  private volatile @Nullable SharedKeys shared;
  private @Nullable KeySource earlier;
  private Cleaner.@Nullable Cleanable release;
  private @Nullable StoreLease store;

  /**
   * Opens the key source, or throws a ConfigException.
   *
   * @param onRenewal gets the meters, now and whenever they may have been replaced
   */
  public KeysLease(Settings settings, Consumer<Meters> onRenewal) {
    this.origin = KeyOrigin.of(settings);
    this.onRenewal = onRenewal;
    renew();
  }

  /**
   * Opens the store of personal keys, which is then held and closed with these keys. If that
   * throws, this lease has ended.
   */
  public synchronized StoreLease withStore(Settings settings, boolean writes) {
    try {
      StoreLease opened = new StoreLease(settings, writes);
      store = opened;
      get().meters.watchStore(opened);
      return opened;
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  /** For a new client, which expects a keyring file as it is now. */
  public void restart() {
    SharedKeys held = shared;
    if (held == null) {
      renew();
    } else {
      held.keys.start();
    }
  }

  public SharedKeys get() {
    SharedKeys held = shared;
    return held != null ? held : renew();
  }

  private synchronized SharedKeys renew() {
    SharedKeys held = shared;
    if (held == null) {
      held = context.call(() -> SharedKeys.acquire(origin, earlier));
      earlier = held.keys;
      onRenewal.accept(held.meters);
      if (store != null) {
        held.meters.watchStore(store);
      }
      release = CLEANER.register(this, held::release);
      shared = held;
    }
    return held;
  }

  @Override
  public synchronized void close() {
    shared = null;
    if (release != null) {
      release.clean();
    }
    if (store != null) {
      store.close();
    }
  }
}
