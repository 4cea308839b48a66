package io.s4sigma.core.wrapping;

import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.SharedSettings;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * What a serializer or deserializer has made from its settings. Spring configures one instance for
 * each of its clients, and closes it with each. A record does not say which client it is for, so
 * while any holds the instance, other settings are refused.
 */
public final class SharedResources<S extends SharedResources.Resources> {
  /** It must go on working if it is used after its close. */
  public interface Resources {
    /** For each further client. */
    void restart();

    void close();
  }

  private final Class<?> owner;
  private volatile @Nullable S resources;
  private @Nullable SharedSettings settings;
  private int clients;

  /** Kafka does not configure an instance, so such a client shows only by using it. */
  private volatile boolean used;

  SharedResources(Class<?> owner) {
    this.owner = owner;
    Delegation.seen(owner);
  }

  /** For an instance that is given its settings in code, and has no client yet. */
  synchronized void prepare(SharedSettings wanted, S made) {
    settings = wanted;
    resources = made;
  }

  /**
   * Admits a client, or changes nothing.
   *
   * @param then the rest of the work, which may fail
   */
  synchronized S configure(SharedSettings wanted, Supplier<S> make, Runnable then) {
    Delegation.seen(owner);
    S before = resources;
    SharedSettings agreed = settings;
    boolean held = clients > 0 || used;
    if (held && agreed != null && !wanted.conflictsWith(agreed).isEmpty()) {
      throw refusal(wanted.conflictsWith(agreed));
    }
    boolean kept = agreed != null && wanted.conflictsWith(agreed).isEmpty();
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
    if (!held) {
      prepare(wanted, next);
    }
    clients++;
    if (before != null && !kept) {
      before.close();
    }
    return next;
  }

  private ConfigException refusal(List<String> names) {
    return new ConfigException(
        "Another client uses this "
            + owner.getSimpleName()
            + " with other values for "
            + String.join(", ", names)
            + ", and a record does not say which client it is for. Give each client an instance of its own: name the class"
            + " in the settings, or give Spring's factory a Supplier.");
  }

  /** The resources, for a client's work. */
  S use() {
    S now = ifAny();
    if (now == null) {
      throw Failures.notConfigured(owner);
    }
    return now;
  }

  @Nullable S ifAny() {
    S now = resources;
    if (!used && now != null) {
      used = true;
    }
    return now;
  }

  /** Ends one client's hold. */
  synchronized void close() {
    clients = Math.max(0, clients - 1);
    S now = resources;
    if (clients == 0 && now != null) {
      used = false;
      now.close();
    }
  }
}
