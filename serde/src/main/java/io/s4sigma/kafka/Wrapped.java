package io.s4sigma.kafka;

import io.s4sigma.kafka.internal.WrappedMetrics;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import io.s4sigma.kafka.internal.settings.SettingNames;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Supplier;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * The user's serializer or deserializer, which gets the calls that it would get without us. One
 * that a setting names is made for each client that configures us. The newest does the work, and
 * each close ends the oldest, so no client is left with a closed one.
 */
final class Wrapped<S extends Closeable> {
  private record Use<S>(S serde, Runnable removeMetrics) {}

  private final String place;
  private final @Nullable Supplier<S> given;
  private final Queue<Use<S>> open = new ArrayDeque<>();
  private volatile @Nullable S current;
  private volatile @Nullable ClusterResource cluster;

  /**
   * Wraps what is given, or else what will be named.
   *
   * @param place Kafka's setting for it, such as {@code value.serializer}
   * @param given asked on first use, since a serde may make its halves only when it is configured
   */
  Wrapped(String place, @Nullable Supplier<S> given) {
    this.place = place;
    this.given = given;
  }

  /** The serde that does the work. */
  S get() {
    return Objects.requireNonNull(ifAny(), "The wrapped serde is null.");
  }

  /** Null if it is to be named, and has not been. */
  @Nullable S ifAny() {
    S serde = current;
    return serde != null || given == null ? serde : ask(given);
  }

  private synchronized @Nullable S ask(Supplier<S> source) {
    if (current == null) {
      current = source.get();
    }
    return current;
  }

  /** Configures a wrapped serde. */
  interface Configuring<S> {
    void configure(S serde, Map<String, ?> settings, boolean isKey);
  }

  /**
   * For each new client.
   *
   * @param named not called if an instance was given
   * @param whole whether the client is a serde, which configures and closes a given one as a whole.
   *     Streams gives a serde no metrics.
   */
  void configure(Map<String, ?> client, Supplier<S> named, Configuring<S> how, boolean whole) {
    if (whole && given != null) {
      current = null;
      return;
    }
    S serde = given != null ? get() : named.get();
    try {
      refuseAnother(serde);
      how.configure(serde, SettingNames.others(client), place.startsWith("key."));
      String id = ClientSettings.text(client, "client.id");
      Runnable removeMetrics = whole ? () -> {} : WrappedMetrics.offer(serde, place, id);
      ClusterResource known = cluster;
      if (given == null && known != null && serde instanceof ClusterResourceListener listener) {
        listener.onUpdate(known);
      }
      synchronized (open) {
        open.add(new Use<>(serde, removeMetrics));
        current = serde;
      }
    } catch (RuntimeException e) {
      if (given == null) {
        Utils.closeQuietly(serde, "the wrapped " + place);
      }
      throw e;
    }
  }

  private void refuseAnother(S serde) {
    synchronized (open) {
      Use<S> held = open.peek();
      if (given == null && held != null && held.serde.getClass() != serde.getClass()) {
        throw new ConfigException(
            "Another client uses this instance to wrap "
                + held.serde.getClass().getName()
                + ". Give each client a "
                + place
                + " of its own.");
      }
    }
  }

  /** Passes a client's metadata on. For an instance, that is also the first sign of a client. */
  void announce(ClusterResource announced) {
    S serde = ifAny();
    if (serde != null && given != null) {
      synchronized (open) {
        if (cluster == null && open.isEmpty()) {
          open.add(new Use<>(serde, WrappedMetrics.offer(serde, place, "")));
        }
      }
    }
    if (serde instanceof ClusterResourceListener listener) {
      listener.onUpdate(announced);
    }
    cluster = announced;
  }

  /** Kafka tells a serde of the cluster before its first record. */
  boolean mayBeCalled() {
    return cluster != null || !(ifAny() instanceof ClusterResourceListener);
  }

  /** For each client that ends. */
  void close(boolean whole) {
    Use<S> use;
    synchronized (open) {
      use = open.poll();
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
