package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.kms.KmsFailure;
import io.s4sigma.core.kms.permits.Permit;
import io.s4sigma.core.kms.permits.Permits;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.support.TimedCalls;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads a keyring, and keeps the one before if that fails. One thread loads; any may read. */
final class LastGoodKeyring {
  private static final Logger log = LoggerFactory.getLogger(LastGoodKeyring.class);

  /**
   * A keyring, its permit if it is locked, and when it was last seen to be current, by {@link
   * System#nanoTime}.
   */
  private record Loaded(Keyring keyring, @Nullable Permit permit, long at) {
    @Nullable KmsFailure refusal() {
      return permit == null ? null : permit.refusal();
    }
  }

  private final String source;
  private final KeyringLoader loader;
  private final TimedCalls calls;
  private final @Nullable Permits permits;
  private final Meters meters;
  private volatile @Nullable Loaded loaded;
  private volatile @Nullable RuntimeException failure;
  private volatile boolean retired;
  private @Nullable String loadedText;

  /** With {@code permits}, the keyring must be locked. */
  LastGoodKeyring(KeyringLoader loader, @Nullable Permits permits, Meters meters, Duration limit) {
    this.source = loader.name();
    this.loader = loader;
    this.calls = new TimedCalls("s4sigma-keyring-load", limit, loader::abandon);
    this.permits = permits;
    this.meters = meters;
    meters.watchKms(() -> refusal() != null, () -> permit().map(Permit::allowedMs).orElse(0L));
  }

  /** Throws a ConfigException if the KMS's settings are wrong. */
  void start() {
    if (permits != null) {
      permits.start();
    }
  }

  /** An inherited keyring may have been revoked while nobody asked. */
  void awaitVerdict(Duration limit) {
    permit().ifPresent(permit -> permit.awaitVerdict(limit.toNanos()));
  }

  private Optional<Permit> permit() {
    return Optional.ofNullable(loaded).map(Loaded::permit);
  }

  boolean isLocked() {
    return permits != null;
  }

  /** Null if there has never been one, and while the KMS refuses it. */
  @Nullable Keyring keyring() {
    Loaded now = loaded;
    return now == null || now.refusal() != null ? null : now.keyring;
  }

  /** The KMS's refusal, if that is why there is no keyring. */
  @Nullable KmsFailure refusal() {
    Loaded now = loaded;
    if (now != null) {
      return now.refusal();
    }
    return failure instanceof KmsFailure kms && kms.isRefusal() ? kms : null;
  }

  /** Takes over the keyring of an earlier instance for the same source, unless ours is newer. */
  synchronized void inherit(LastGoodKeyring earlier) {
    Loaded theirs = earlier.loaded;
    Loaded ours = loaded;
    if (theirs != null && (ours == null || theirs.at - ours.at > 0)) {
      Permit permit =
          permits == null || theirs.permit == null ? null : permits.resume(theirs.permit);
      loaded = new Loaded(theirs.keyring, permit, theirs.at);
      loadedText = null;
      meters.keyring(theirs.keyring);
    }
  }

  /** Why there is no keyring or the last load failed, or null. */
  @Nullable RuntimeException failure() {
    KmsFailure refusal = refusal();
    return refusal != null ? refusal : failure;
  }

  /** From now on a failed load is no news, since nobody uses the keys. */
  void retire() {
    retired = true;
    if (permits != null) {
      permits.close();
    }
  }

  void load() {
    try {
      String text = calls.call(loader::load);
      accept(text, permits == null ? null : permits.await(text));
      failure = null;
      meters.reloaded();
    } catch (RuntimeException e) {
      fail(e);
    } catch (Error e) {
      // It would end the periodic reloads, and a removed key would then work for ever.
      fail(new IllegalStateException("It failed with " + e.getClass().getName() + "."));
    }
  }

  private synchronized void accept(String text, @Nullable Permit wanted) {
    Permit permit = permits == null || wanted == null ? null : permits.use(wanted);
    Loaded before = loaded;
    boolean changed = before == null || !text.equals(loadedText);
    Keyring next;
    if (permit != null) {
      next = permit.keyring();
    } else {
      next = before == null || changed ? KeyringParser.parse(text) : before.keyring;
    }
    if (changed) {
      announce(before == null ? null : before.keyring, next);
      loadedText = text;
    }
    loaded = new Loaded(next, permit, System.nanoTime());
    meters.keyring(next);
  }

  private void announce(@Nullable Keyring before, Keyring next) {
    Secret join = before == null ? null : before.join();
    Secret nextJoin = next.join();
    if (join != null && (nextJoin == null || !join.sameAs(nextJoin))) {
      log.warn(
          "The join secret in the {} has changed. Foreign-key joins will miss updates to the rows"
              + " that they hold. Put the earlier 'join' line back.",
          source);
    }
    log.info("Loaded {} keys from the {}.", next.entries().size(), source);
  }

  private void fail(RuntimeException e) {
    RuntimeException before = failure;
    failure = e;
    meters.reloadFailures.increment();
    boolean repeated = before != null && Objects.equals(before.getMessage(), e.getMessage());
    boolean thrownAtStart = loaded == null && e instanceof KeyringException;
    if (!repeated && !thrownAtStart && !retired) {
      String effect = keyring() == null ? "" : " The last good keyring stays in use.";
      log.warn("Cannot load the {}. {}{}", source, e.getMessage(), effect, e.getCause());
    }
  }
}
