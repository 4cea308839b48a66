package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.Keyring;
import java.time.Duration;

/** Where the keys in use come from. Thread-safe. */
public interface KeySource {
  /**
   * The last good keyring. It waits or fails only if there has never been one, or the KMS refuses
   * it.
   */
  Keyring current();

  /**
   * The keyring after a reload, if one is allowed now. For when a key is missing.
   *
   * @throws io.s4sigma.kafka.S4SerializationException marked retriable, if the provider or the KMS
   *     is down
   */
  default Keyring refreshed() {
    return current();
  }

  /**
   * Waits while there has never been a keyring, or the provider has been down since it was last
   * asked for a missing key.
   *
   * @throws io.s4sigma.kafka.S4SerializationException marked retriable, if that lasts too long
   */
  default void awaitKeys(Duration limit) {}

  /** Whether there is a keyring that may be used. Never waits. */
  default boolean hasKeyring() {
    return true;
  }

  /** Starts from the last good keyring of a source that was stopped. */
  default void inherit(KeySource earlier) {}

  /** Called for each new user. Throws a ConfigException if the source is wrong. */
  default void start() {}

  /** Called when the last user has left. */
  default void stop() {}
}
