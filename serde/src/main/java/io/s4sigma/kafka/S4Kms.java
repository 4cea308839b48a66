package io.s4sigma.kafka;

import java.util.Map;

/**
 * An adapter for a key management service, under whose keys a keyring can be locked. It is found by
 * {@link java.util.ServiceLoader}. Each instance serves one KMS key, and gets one call at a time. A
 * call is interrupted after 30 s; if it still does not return, a new instance takes over.
 */
public interface S4Kms {
  /** Returns what its URIs have before the colon, in lower case, such as {@code hcvault}. */
  String scheme();

  /** Returns the word that its settings have after {@code s4.kms.}, such as {@code vault}. */
  default String name() {
    return scheme();
  }

  /**
   * Receives the key's URI, which comes from the client's settings and never from a keyring. Do not
   * connect here.
   *
   * @param settings those under {@code s4.kms.NAME.}, without that prefix
   * @throws org.apache.kafka.common.config.ConfigException to stop the client from starting. Its
   *     message is shown, so it must hold no secret.
   */
  void configure(String uri, Map<String, String> settings);

  /**
   * Returns the data key, encrypted by the KMS, in at most 8 KiB.
   *
   * @param associatedData what {@link #unwrap} must be given to succeed. An adapter that ignores it
   *     lets a client that once opened a keyring forge the next.
   * @throws Exception as for {@link #unwrap}
   */
  byte[] wrap(byte[] dataKey, byte[] associatedData) throws Exception;

  /**
   * Returns the data key. Ask the KMS each time, since this is how a client learns that it was
   * revoked.
   *
   * @throws S4KmsException to tell a refusal from an outage, with a message that is shown
   * @throws Exception of any other kind, which counts as an outage and whose message is hidden
   */
  byte[] unwrap(byte[] wrapped, byte[] associatedData) throws Exception;

  /** Called when the last client has closed. A running call is interrupted. */
  default void close() throws Exception {}
}
