package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.KeyringException;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Fetches the present text of a keyring. Loads do not overlap, unless one is abandoned. */
interface KeyringLoader extends AutoCloseable {
  /** Names the source in messages. */
  String name();

  /** Equal for all loaders of one source. Null if its text never changes. It may be secret. */
  default @Nullable Object identity() {
    return null;
  }

  /** Whether a load may be slow, and may fail only for a while. */
  boolean remote();

  /** Prepares for the first load. */
  default void open() {}

  /** Throws a {@code KeyringException} if the source is wrong, and any other if it is down. */
  String load();

  default ConfigException unusable(KeyringException why) {
    return new ConfigException("Cannot use the " + name() + ". " + why.getMessage());
  }

  /** The running load will not end, and the next must do without what it holds. */
  default void abandon() {}

  @Override
  default void close() {}
}
