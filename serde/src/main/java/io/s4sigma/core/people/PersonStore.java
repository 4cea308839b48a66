package io.s4sigma.core.people;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.people.PersonalKeys;

/** A store of personal keys, as a client sees it. Thread-safe. */
public interface PersonStore extends PersonalKeys {
  /** Found by {@link java.util.ServiceLoader}. */
  interface Provider {
    /** It must not wait for the store. */
    PersonStore make(StoreSettings settings);
  }

  /**
   * Called for each new client. An outage is no error here.
   *
   * @throws org.apache.kafka.common.config.ConfigException if this is no store that it can use
   */
  void start(boolean writes);

  /**
   * The person's key. A new one is returned only once the store has committed it.
   *
   * @throws io.s4sigma.cipher.S4Exception as {@code keys-unavailable} or {@code misconfigured}
   */
  PersonalKey keyOf(PersonName name);

  /** Whether the last attempt to reach the store failed. */
  boolean isDown();

  /** Called after the last client. */
  void stop();
}
