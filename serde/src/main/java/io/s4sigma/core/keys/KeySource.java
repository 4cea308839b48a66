package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where the keys in use come from. Thread-safe. */
public interface KeySource {
  /**
   * The last good keyring. It waits or fails only if there has never been one, or the KMS does not
   * allow it.
   */
  Keyring current();

  /**
   * The keyring after a reload, if one is allowed now. For when a key is missing.
   *
   * @throws io.s4sigma.kafka.S4SerializationException marked retriable, if the file is broken, or
   *     the provider or the KMS is down
   */
  default Keyring refreshed() {
    return current();
  }

  /**
   * The ids of the keys that this process saw leave the source. They may open records, and seal
   * none. It is the same instance until another key leaves.
   */
  default Set<Long> removedKeys() {
    return Set.of();
  }

  /**
   * The first join secret that this process had from the source. Fails as {@link #current} does.
   */
  default @Nullable Secret joinSecret() {
    return current().join();
  }

  /**
   * Every record-key secret that this process has had from the source. It is the same instance
   * until one is added. It waits or fails only if there has never been a keyring.
   */
  default List<RecordKeySecret> recordKeySecrets() {
    return current().recordKeySecrets();
  }

  /**
   * Waits while there is no keyring to use, or the source has been down or broken since it was last
   * asked for a missing key.
   *
   * @throws io.s4sigma.kafka.S4SerializationException marked retriable, if that lasts too long
   */
  default void awaitKeys(Duration limit) {}

  /** Whether there is a keyring that may be used. Never waits. */
  default boolean hasKeyring() {
    return true;
  }

  /** Whether there has been one, so that {@link #recordKeySecrets} can answer. Never waits. */
  default boolean hasHadKeyring() {
    return true;
  }

  /** Starts from the last good keyring of a source that was stopped. */
  default void inherit(KeySource earlier) {}

  /** Called for each new user. Throws a ConfigException if the source is wrong. */
  default void start() {}

  /** Called when the last user has left. */
  default void stop() {}
}
