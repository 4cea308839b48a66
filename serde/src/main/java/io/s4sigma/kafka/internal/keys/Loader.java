package io.s4sigma.kafka.internal.keys;

/** Fetches the present text of a keyring. One thread at a time calls it. */
interface Loader extends AutoCloseable {
  /** Names the source in messages. */
  String name();

  /** Whether a load may be slow, and may fail only for a while. */
  boolean remote();

  /** Prepares for the first load. */
  default void open() {}

  /** Throws a {@link KeyringException} if the source is wrong, and any other if it is down. */
  String load();

  @Override
  default void close() {}
}
