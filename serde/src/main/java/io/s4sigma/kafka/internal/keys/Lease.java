package io.s4sigma.kafka.internal.keys;

import io.s4sigma.kafka.internal.settings.Settings;
import java.lang.ref.Cleaner;
import org.jspecify.annotations.Nullable;

/**
 * One instance's hold on shared keys. Streams never closes a serde, so garbage collection ends the
 * hold too. Spring goes on using a serializer that a producer has closed, so use renews it.
 */
public final class Lease implements AutoCloseable {
  private static final Cleaner CLEANER = Cleaner.create();

  private final KeyOrigin origin;
  private volatile @Nullable SharedKeys shared;
  private Cleaner.@Nullable Cleanable release;

  /** Opens the key source, or throws a ConfigException. */
  public Lease(Settings settings) {
    origin = KeyOrigin.of(settings);
    renew();
  }

  public SharedKeys get() {
    SharedKeys held = shared;
    return held != null ? held : renew();
  }

  private synchronized SharedKeys renew() {
    SharedKeys held = shared;
    if (held == null) {
      held = SharedKeys.acquire(origin);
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
  }
}
