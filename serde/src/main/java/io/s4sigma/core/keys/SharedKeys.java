package io.s4sigma.core.keys;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.metrics.MetricsExport;
import io.s4sigma.core.support.CountedRegistry;
import org.jspecify.annotations.Nullable;

/** The key source and the metrics of all instances with one origin. They end with the last. */
public final class SharedKeys {
  private static final CountedRegistry<KeyOrigin, SharedKeys> OPEN =
      new CountedRegistry<>(SharedKeys::new, last -> last.export.close());

  public final KeySource keys;
  public final Meters meters = new Meters();
  public final MetricsExport export;

  private SharedKeys(KeyOrigin origin) {
    this.keys = origin.source(meters);
    this.export = new MetricsExport(origin.toString(), meters);
  }

  /** The keys that the caller had {@code earlier} serve as the last good ones. */
  static SharedKeys acquire(KeyOrigin origin, @Nullable KeySource earlier) {
    SharedKeys shared = OPEN.acquire(origin);
    // Outside the registry's lock, as a slow provider must not hold up the users of other keys.
    try {
      if (earlier != null) {
        shared.keys.inherit(earlier);
      }
      shared.keys.start();
    } catch (RuntimeException | Error e) {
      shared.release();
      throw e;
    }
    return shared;
  }

  void release() {
    if (OPEN.release(this)) {
      keys.stop();
    }
  }
}
