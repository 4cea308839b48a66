package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.kms.KmsFailure;
import io.s4sigma.core.kms.permits.HeldPermit;
import io.s4sigma.core.kms.permits.Permits;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.support.TimedCalls;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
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
  private record Loaded(Keyring keyring, @Nullable HeldPermit permit, long at) {}

  final KeyHistory history;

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
    this.history = KeyHistory.acquire(loader.identity());
    this.calls = new TimedCalls("s4sigma-keyring-load", limit, loader::abandon);
    this.permits = permits;
    this.meters = meters;
    meters.watchKms(
        this::isRefused,
        () -> permit().map(HeldPermit::outageExceeded).orElse(false),
        () -> permit().map(HeldPermit::allowedMs).orElse(0L));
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

  private Optional<HeldPermit> permit() {
    return Optional.ofNullable(loaded).map(Loaded::permit);
  }

  boolean isLocked() {
    return permits != null;
  }

  /** Whether there is a keyring, even if the KMS does not allow it now. */
  boolean isLoaded() {
    return loaded != null;
  }

  /** Null if there has never been one, and while the KMS does not allow it. */
  @Nullable Keyring keyring() {
    Loaded now = loaded;
    return now == null || (now.permit != null && !now.permit.allows()) ? null : now.keyring;
  }

  /** Whether the KMS's refusal is why there is no keyring. */
  private boolean isRefused() {
    return isLoaded()
        ? permit().map(HeldPermit::refusal).isPresent()
        : failure instanceof KmsFailure kms && kms.isRefusal();
  }

  /** Takes over the keyring of an earlier instance for the same source, unless ours is newer. */
  synchronized void inherit(LastGoodKeyring earlier) {
    Loaded theirs = earlier.loaded;
    history.recordKeySecrets.keep(earlier.history.recordKeySecrets.all());
    Loaded ours = loaded;
    if (theirs != null && (ours == null || theirs.at - ours.at > 0)) {
      HeldPermit permit =
          permits == null || theirs.permit == null ? null : permits.resume(theirs.permit);
      loaded = new Loaded(theirs.keyring, permit, theirs.at);
      loadedText = null;
      meters.keyring(theirs.keyring);
    }
  }

  /** Why there is no keyring or the last load failed, or null. */
  @Nullable RuntimeException failure() {
    RuntimeException obstacle = permit().map(HeldPermit::obstacle).orElse(null);
    return obstacle != null ? obstacle : failure;
  }

  /** From now on a failed load is no news, since nobody uses the keys. */
  void retire() {
    retired = true;
    history.release();
    if (permits != null) {
      permits.close();
    }
  }

  void load() {
    try {
      KeyHistory.Version version = history.read(() -> calls.call(loader::load));
      accept(version, permits == null ? null : permits.await(version.text));
      failure = null;
      meters.reloaded();
    } catch (RuntimeException e) {
      fail(e);
    } catch (Error e) {
      // It would end the periodic reloads, and a removed key would then work for ever.
      fail(new IllegalStateException("It failed with " + e.getClass().getName() + "."));
    }
  }

  private synchronized void accept(KeyHistory.Version version, @Nullable HeldPermit wanted) {
    String text = version.text;
    HeldPermit permit = permits == null || wanted == null ? null : permits.use(wanted);
    Loaded before = loaded;
    boolean changed = before == null || !text.equals(loadedText);
    Keyring next;
    if (permit != null) {
      next = permit.keyring();
    } else {
      next = before == null || changed ? KeyringParser.parse(text) : before.keyring;
    }
    history.note(version, next);
    if (changed) {
      announce(next);
      loadedText = text;
    }
    loaded = new Loaded(next, permit, System.nanoTime());
    meters.keyring(next);
  }

  private void announce(Keyring next) {
    Secret join = history.join();
    Secret nextJoin = next.join();
    if (join != null && (nextJoin == null || !join.sameAs(nextJoin))) {
      log.warn(
          "The join secret in the {} has changed or is gone. This process keeps the one that it had."
              + " Put the earlier 'join' line back before a restart, or foreign-key joins will miss"
              + " updates to the rows that they hold.",
          source);
    }
    List<?> dropped = history.recordKeySecrets.missingFrom(next.recordKeySecrets());
    if (!dropped.isEmpty()) {
      log.warn(
          "The {} has lost the record-key secrets {}, or some of their topics. This process keeps"
              + " them. Put their 'record-keys' lines back before a restart, or record keys will be"
              + " sent in the clear.",
          source,
          dropped);
    }
    Set<Long> removed = history.removedKeys();
    List<?> back =
        next.entries().stream().map(KeyEntry::key).filter(k -> removed.contains(k.id())).toList();
    if (!back.isEmpty()) {
      log.warn(
          "The {} may be an older one, as the removed keys {} are back. They open records again, but"
              + " this process seals none under them. Deploy the current keyring.",
          source,
          back);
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
