package io.s4sigma.kafka;

import java.util.Map;

/**
 * Fetches a keyring from a secret store. Name the class in {@code s4.key.provider}; it needs a
 * public no-argument constructor. One instance serves all clients with the same settings.
 */
public interface S4KeyProvider {
  /**
   * Receives the settings under {@code s4.key.provider.}, without that prefix. An exception stops
   * the client from starting, so connect in {@link #keyring} and not here.
   */
  default void configure(Map<String, ?> settings) {}

  /**
   * Returns the present text of the keyring. It is called in the background, one call at a time: at
   * the start, every {@code s4.keyring.reload.ms}, and when a key is missing. A call is interrupted
   * after 30 s. If it still does not return, this instance is closed and a new one takes its place.
   * Never return an older text after a newer one: a key that has once left the text seals nothing
   * more in this process.
   *
   * @throws Exception if the store cannot be reached. The last good keyring stays in use, and a
   *     record that needs another key fails as retriable.
   */
  String keyring() throws Exception;

  /** Called when the last client has closed. A running {@link #keyring} call is interrupted. */
  default void close() throws Exception {}
}
