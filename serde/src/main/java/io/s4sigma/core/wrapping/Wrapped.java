package io.s4sigma.core.wrapping;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * The user's serializer or deserializer, which gets the calls that it would get without us. One
 * that a setting names is made anew for each client whose settings differ from the last one's. The
 * newest does the work, and each close goes to the oldest, so no client is left with a closed one.
 */
public final class Wrapped<S extends Closeable> {
  private static final class Use<S> {
    final S serde;
    final Map<String, ?> settings;
    final Runnable removeMetrics;
    int clients = 1;

    Use(S serde, Map<String, ?> settings, Runnable removeMetrics) {
      this.serde = serde;
      this.settings = settings;
      this.removeMetrics = removeMetrics;
    }
  }

  private final String place;
  private final @Nullable Supplier<S> given;
  private final Deque<Use<S>> open = new ArrayDeque<>();
  private @Nullable Object namedType;
  private volatile @Nullable S current;
  private volatile @Nullable ClusterResource cluster;

  /**
   * Wraps what is given, or else what will be named.
   *
   * @param place Kafka's setting for it, such as {@code value.serializer}
   * @param given asked on first use, since a serde may make its halves only when it is configured
   */
  public Wrapped(String place, @Nullable Supplier<S> given) {
    this.place = place;
    this.given = given;
  }

  /** The serde that does the work. */
  public S get() {
    return Objects.requireNonNull(ifAny(), "The wrapped serde is null.");
  }

  /** Null if it is to be named, and has not been. */
  public @Nullable S ifAny() {
    S serde = current;
    return serde != null || given == null ? serde : ask(given);
  }

  private synchronized @Nullable S ask(Supplier<S> source) {
    if (current == null) {
      current = source.get();
    }
    return current;
  }

  /** Our settings among a client's, where they matter only for naming the serde. */
  public Settings namedIn(Map<String, ?> client) {
    return Settings.parseBesideFields(given == null ? client : Map.of());
  }

  /** The class that a setting names, or null for the default, and how to make one. */
  public record Named<S>(@Nullable Object type, Supplier<S> make) {}

  /** Configures a wrapped serde. */
  public interface Configuring<S> {
    void configure(S serde, Map<String, ?> settings, boolean isKey);
  }

  /**
   * For each new client.
   *
   * @param named not used if an instance was given
   * @param whole whether the client is a serde, which configures and closes a given one as a whole.
   *     Streams gives a serde no metrics.
   */
  public void configure(Map<String, ?> client, Named<S> named, Configuring<S> how, boolean whole) {
    if (whole && given != null) {
      current = null;
      return;
    }
    Map<String, ?> settings = SettingNames.others(client);
    if (given == null && joins(named, settings)) {
      return;
    }
    S serde = given != null ? get() : named.make.get();
    try {
      how.configure(serde, settings, place.startsWith("key."));
      String id = ClientSettings.text(client, "client.id");
      Runnable removeMetrics = whole ? () -> {} : WrappedMetrics.offer(serde, place, id);
      ClusterResource known = cluster;
      if (given == null && known != null && serde instanceof ClusterResourceListener listener) {
        listener.onUpdate(known);
      }
      synchronized (open) {
        open.add(new Use<>(serde, settings, removeMetrics));
        namedType = named.type;
        current = serde;
      }
    } catch (RuntimeException e) {
      if (given == null) {
        Utils.closeQuietly(serde, "the wrapped " + place);
      }
      throw e;
    }
  }

  /** Whether the newest serde suits this client too. Throws if the client names another class. */
  private boolean joins(Named<S> named, Map<String, ?> settings) {
    synchronized (open) {
      Use<S> newest = open.peekLast();
      if (newest == null) {
        return false;
      }
      if (!Objects.equals(namedType, named.type)) {
        throw new ConfigException(
            "Another client uses this instance to wrap "
                + newest.serde.getClass().getName()
                + ". Give each client a "
                + place
                + " of its own.");
      }
      if (newest.settings.equals(settings)) {
        newest.clients++;
        return true;
      }
      return false;
    }
  }

  /** Passes a client's metadata on. For an instance, that is also the first sign of a client. */
  public void announce(ClusterResource announced) {
    S serde = ifAny();
    if (serde != null && given != null) {
      synchronized (open) {
        if (cluster == null && open.isEmpty()) {
          open.add(new Use<>(serde, Map.of(), WrappedMetrics.offer(serde, place, "")));
        }
      }
    }
    if (serde instanceof ClusterResourceListener listener) {
      listener.onUpdate(announced);
    }
    cluster = announced;
  }

  /** Kafka tells a serde of the cluster before its first record. */
  public boolean mayBeCalled() {
    return cluster != null || !(ifAny() instanceof ClusterResourceListener);
  }

  /** For each client that ends. */
  public void close(boolean whole) {
    Use<S> use;
    synchronized (open) {
      use = open.peek();
      if (use != null && --use.clients > 0) {
        return;
      }
      open.poll();
      if (open.isEmpty()) {
        cluster = null;
      }
    }
    try {
      S serde = whole && given != null ? null : use != null ? use.serde : ifAny();
      if (serde != null) {
        serde.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (use != null) {
        use.removeMetrics.run();
      }
    }
  }
}
