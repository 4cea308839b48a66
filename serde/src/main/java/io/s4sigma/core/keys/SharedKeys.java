package io.s4sigma.core.keys;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.metrics.MetricsExport;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The key source and the metrics of all instances with one origin. They end with the last. */
public final class SharedKeys {
  private static final Map<KeyOrigin, SharedKeys> OPEN = new HashMap<>();

  public final KeySource keys;
  public final Meters meters = new Meters();
  public final MetricsExport export;

  private final KeyOrigin origin;
  private int users;

  private SharedKeys(KeyOrigin origin) {
    this.origin = origin;
    this.keys = origin.source(meters);
    this.export = new MetricsExport(origin.toString(), meters);
  }

  /** The keys that the caller had {@code earlier} serve as the last good ones. */
  static SharedKeys acquire(KeyOrigin origin, @Nullable KeySource earlier) {
    SharedKeys shared;
    synchronized (OPEN) {
      shared = OPEN.computeIfAbsent(origin, SharedKeys::new);
      shared.users++;
    }
    // Outside the lock, as a slow provider must not hold up the users of other keys.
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
    synchronized (OPEN) {
      if (--users > 0) {
        return;
      }
      OPEN.remove(origin);
      export.close();
    }
    keys.stop();
  }
}
