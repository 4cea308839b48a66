package io.s4sigma.kafka;

import io.s4sigma.kafka.internal.Failures;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * What a serializer or deserializer has made from its settings. Spring configures one instance for
 * each of its clients, and closes it with each. A record does not say which client it is for, so
 * while any holds the instance, other settings are refused.
 */
final class SharedSetup<S extends SharedSetup.Setup> {
  /** It must go on working if it is used after its close. */
  interface Setup {
    /** For each further client. */
    void restart();

    void close();
  }

  private final Class<?> owner;
  private volatile @Nullable S setup;
  private Map<String, ?> settings = Map.of();
  private int clients;

  /** Kafka does not configure an instance, so such a client shows only by using it. */
  private volatile boolean used;

  SharedSetup(Class<?> owner) {
    this.owner = owner;
  }

  /** For an instance that is given its settings in code, and has no client yet. */
  synchronized void prepare(Map<String, ?> wanted, S made) {
    settings = wanted;
    setup = made;
  }

  /**
   * Admits a client, or changes nothing.
   *
   * @param wanted the settings that all clients must agree on
   * @param then the rest of the work, which may fail
   */
  synchronized S configure(Map<String, ?> wanted, Supplier<S> make, Runnable then) {
    S before = setup;
    boolean held = clients > 0 || used;
    boolean kept = before != null && settings.equals(wanted);
    if (before != null && !kept && held) {
      throw refusal(wanted);
    }
    S next = before != null && kept ? before : make.get();
    try {
      if (kept) {
        next.restart();
      }
      then.run();
    } catch (RuntimeException e) {
      if (!kept || !held) {
        next.close();
      }
      throw e;
    }
    prepare(wanted, next);
    clients++;
    if (before != null && !kept) {
      before.close();
    }
    return next;
  }

  private ConfigException refusal(Map<String, ?> wanted) {
    List<String> names =
        Stream.concat(settings.keySet().stream(), wanted.keySet().stream())
            .filter(name -> !Objects.equals(settings.get(name), wanted.get(name)))
            .distinct()
            .sorted()
            .toList();
    return new ConfigException(
        "Another client uses this "
            + owner.getSimpleName()
            + " with other values for "
            + String.join(", ", names)
            + ", and would get these too. Give each client an instance of its own: name the class"
            + " in the settings, or give Spring's factory a Supplier.");
  }

  /** The setup, for a client's work. */
  S use() {
    S now = ifAny();
    if (now == null) {
      throw Failures.notConfigured(owner);
    }
    return now;
  }

  @Nullable S ifAny() {
    S now = setup;
    if (!used && now != null) {
      used = true;
    }
    return now;
  }

  /** Ends one client's hold. */
  synchronized void close() {
    clients = Math.max(0, clients - 1);
    S now = setup;
    if (clients == 0 && now != null) {
      used = false;
      now.close();
    }
  }
}
