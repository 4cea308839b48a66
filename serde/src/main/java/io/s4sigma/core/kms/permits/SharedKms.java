package io.s4sigma.core.kms.permits;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.kms.KmsKeys;
import io.s4sigma.core.kms.KmsSettings;
import io.s4sigma.core.support.CountedRegistry;
import io.s4sigma.core.support.Daemons;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;

/** The logins, the permits and the one thread of all clients with the same KMS settings. */
final class SharedKms {
  private static final CountedRegistry<KmsSettings, SharedKms> OPEN =
      new CountedRegistry<>(SharedKms::new, last -> {});

  final KmsKeys keys;

  private final Map<LockedKeyring, Permit> permits = new HashMap<>();
  private final ScheduledThreadPoolExecutor thread;

  private SharedKms(KmsSettings settings) {
    this.keys = new KmsKeys(settings);
    keys.configureAll();
    this.thread =
        new ScheduledThreadPoolExecutor(
            1, work -> Daemons.create("s4sigma-kms", work), new ThreadPoolExecutor.DiscardPolicy());
    thread.setRemoveOnCancelPolicy(true);
  }

  /** Connects to nothing. Throws a ConfigException. */
  static SharedKms acquire(KmsSettings settings) {
    return OPEN.acquire(settings);
  }

  void release() {
    if (OPEN.release(this)) {
      thread.shutdownNow();
      keys.close();
    }
  }

  /** {@code earlier} is what the holder knows of the file already. */
  synchronized HeldPermit hold(LockedKeyring locked, Verdict earlier, Permits holder) {
    return permits.computeIfAbsent(locked, file -> new Permit(this, file)).add(holder, earlier);
  }

  synchronized void drop(Permit permit, Permits holder) {
    if (permit.remove(holder)) {
      permits.remove(permit.locked);
    }
  }

  Future<?> schedule(Runnable round, long nanos) {
    return thread.schedule(round, nanos, NANOSECONDS);
  }
}
