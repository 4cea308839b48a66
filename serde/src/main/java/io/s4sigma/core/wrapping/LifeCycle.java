package io.s4sigma.core.wrapping;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import java.io.Closeable;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a serializer or deserializer of values from its constructor to its last close, together
 * with the user's that it wraps.
 *
 * @param <S> what is wrapped
 * @param <R> what ours makes from its settings
 */
public final class LifeCycle<S extends Closeable, R extends SharedResources.Resources> {
  /**
   * What follows from one client's settings, once they are checked.
   *
   * @param ignored the settings in which clients that share the instance may differ
   * @param make not called if the resources at hand suit the client
   * @param join tells the resources of a client that was admitted
   */
  public record Plan<R>(
      Settings settings, Set<String> ignored, Supplier<R> make, Consumer<R> join) {
    public Plan(Settings settings, Set<String> ignored, Supplier<R> make) {
      this(settings, ignored, make, resources -> {});
    }
  }

  private final SharedResources<R> resources;
  private final Wrapped<S> wrapped;
  private final Function<Settings, Wrapped.Named<S>> named;
  private final Wrapped.Configuring<S> configuring;
  private final Map<String, ?> inCode;
  private final Function<Map<String, ?>, Plan<R>> planner;
  private volatile boolean inClient;

  /**
   * Wraps an instance, or a serde's half, or with neither what a setting names.
   *
   * @param inCode the settings that make it ready without {@link #configure}, if any
   * @param planner throws a ConfigException at wrong settings
   */
  public static <T, R extends SharedResources.Resources> LifeCycle<Serializer<T>, R> ofSerializer(
      Class<?> owner,
      @Nullable Serializer<T> given,
      @Nullable Serde<T> serde,
      @Nullable Map<String, ?> inCode,
      Function<Map<String, ?>, Plan<R>> planner) {
    return new LifeCycle<>(
        owner,
        new Wrapped<>(
            "value.serializer",
            given != null ? () -> given : serde != null ? serde::serializer : null),
        settings -> Wrapping.<T>serializer(settings, Definitions.SERIALIZER),
        Serializer::configure,
        inCode,
        planner);
  }

  /** The same for a deserializer. */
  public static <T, R extends SharedResources.Resources>
      LifeCycle<Deserializer<T>, R> ofDeserializer(
          Class<?> owner,
          @Nullable Deserializer<T> given,
          @Nullable Serde<T> serde,
          @Nullable Map<String, ?> inCode,
          Function<Map<String, ?>, Plan<R>> planner) {
    return new LifeCycle<>(
        owner,
        new Wrapped<>(
            "value.deserializer",
            given != null ? () -> given : serde != null ? serde::deserializer : null),
        settings -> Wrapping.<T>deserializer(settings, Definitions.DESERIALIZER),
        Deserializer::configure,
        inCode,
        planner);
  }

  private LifeCycle(
      Class<?> owner,
      Wrapped<S> wrapped,
      Function<Settings, Wrapped.Named<S>> named,
      Wrapped.Configuring<S> configuring,
      @Nullable Map<String, ?> inCode,
      Function<Map<String, ?>, Plan<R>> planner) {
    this.resources = new SharedResources<>(owner);
    this.wrapped = wrapped;
    this.named = named;
    this.configuring = configuring;
    this.inCode = inCode == null ? Map.of() : new HashMap<>(inCode);
    this.planner = planner;
    if (inCode != null) {
      Plan<R> plan = planner.apply(inCode);
      resources.prepare(plan.settings.shared(Map.of(), plan.ignored), plan.make.get());
    }
  }

  /** Admits one more client, or throws and changes nothing. */
  public void configure(Map<String, ?> client) {
    configure(client, false);
  }

  /** With {@code whole}, the client is a serde: see {@link Wrapped#configure}. */
  void configure(Map<String, ?> client, boolean whole) {
    Plan<R> plan = planner.apply(ClientSettings.merge(client, inCode));
    plan.join.accept(
        resources.configure(
            plan.settings.shared(client, plan.ignored),
            plan.make,
            () -> wrapped.configure(client, named.apply(plan.settings), configuring, whole)));
  }

  /** For a client's work. Throws if there have been no settings. */
  public R resources() {
    return resources.use();
  }

  public @Nullable R resourcesIfAny() {
    return resources.ifAny();
  }

  public S wrapped() {
    return wrapped.get();
  }

  /** A client calls this before its first record, and from then on holds the resources. */
  public void onUpdate(ClusterResource cluster) {
    inClient = true;
    resources.ifAny();
    wrapped.announce(cluster);
  }

  /** Whether a producer or consumer has made itself known. Streams calls a serde without one. */
  public boolean isInClient() {
    return inClient;
  }

  /** For each client that ends. */
  public void close() {
    close(false);
  }

  void close(boolean whole) {
    resources.close();
    wrapped.close(whole);
  }
}
