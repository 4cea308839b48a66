package io.s4sigma.kafka.internal.keys;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.s4sigma.kafka.internal.Meters;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads a keyring, and keeps the one before if that fails. One thread loads; any may read. */
final class LastGoodKeyring {
  private static final Logger log = LoggerFactory.getLogger(LastGoodKeyring.class);

  private final Loader loader;
  private final Meters meters;
  private final Duration limit;
  private volatile @Nullable Keyring keyring;
  private volatile @Nullable RuntimeException failure;
  private volatile boolean retired;
  private @Nullable String loadedText;

  LastGoodKeyring(Loader loader, Meters meters, Duration limit) {
    this.limit = limit;
    this.loader = loader;
    this.meters = meters;
  }

  @Nullable Keyring keyring() {
    return keyring;
  }

  /** Why the last load failed, or null if it did not. */
  @Nullable RuntimeException failure() {
    return failure;
  }

  /** From now on a failed load is no news, since nobody uses the keys. */
  void retire() {
    retired = true;
  }

  /** A load that hung would end the reloads in silence, so one past the limit is interrupted. */
  @SuppressWarnings("FutureReturnValueIgnored")
  void load() {
    Thread loading = Thread.currentThread();
    CompletableFuture<Boolean> inTime = new CompletableFuture<>();
    inTime
        .completeOnTimeout(false, limit.toMillis(), MILLISECONDS)
        .thenAccept(
            ended -> {
              if (!ended) {
                fail(
                    new IllegalStateException("It gave no answer in " + limit.toSeconds() + " s."));
                loading.interrupt();
              }
            });
    try {
      String text = loader.load();
      if (!text.equals(loadedText)) {
        replace(KeyringParser.parse(text));
        loadedText = text;
      }
      failure = null;
      meters.reloaded();
    } catch (RuntimeException e) {
      fail(e);
    } catch (Error e) {
      // It would end the periodic reloads, and a removed key would then work for ever.
      fail(new IllegalStateException("It failed with " + e.getClass().getName() + "."));
    } finally {
      inTime.complete(true);
    }
  }

  private void replace(Keyring next) {
    Keyring before = keyring;
    Secret join = before == null ? null : before.join();
    Secret nextJoin = next.join();
    if (join != null && (nextJoin == null || !join.sameAs(nextJoin))) {
      log.warn(
          "The join secret in the {} has changed. Foreign-key joins will miss updates to the rows"
              + " that they hold. Put the earlier 'join' line back.",
          loader.name());
    }
    keyring = next;
    meters.keyring(next);
    log.info("Loaded {} keys from the {}.", next.entries().size(), loader.name());
  }

  private void fail(RuntimeException e) {
    RuntimeException before = failure;
    failure = e;
    meters.reloadFailures.increment();
    boolean repeated = before != null && Objects.equals(before.getMessage(), e.getMessage());
    boolean thrownAtStart = keyring == null && e instanceof KeyringException;
    if (!repeated && !thrownAtStart && !retired) {
      String effect = keyring == null ? "" : " The last good keyring stays in use.";
      log.warn("Cannot load the {}. {}{}", loader.name(), e.getMessage(), effect, e.getCause());
    }
  }
}
