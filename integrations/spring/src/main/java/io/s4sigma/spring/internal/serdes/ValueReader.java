package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.beside.Skipping;
import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.records.Blame;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.spring.internal.support.ConfigVariables;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/** One consumer's value deserializer: the application's, inside ours. No failure becomes null. */
public final class ValueReader<T> implements Deserializer<T>, ClusterResourceListener {
  private record Parts<T>(Routes<Deserializer<T>> routes, String appName, Settings settings) {}

  private final @Nullable Deserializer<T> given;
  private final boolean configures;
  private volatile @Nullable Parts<T> parts;

  /** Takes the factory's instance if it has one, and whether the factory would configure that. */
  public ValueReader(@Nullable Deserializer<T> given, boolean configures) {
    this.given = given;
    this.configures = configures;
  }

  /** What a factory would have given, where the application took this from a wrapped one. */
  public static <T> @Nullable Deserializer<T> unwrapped(@Nullable Deserializer<T> serde) {
    return serde instanceof ValueReader<T> ours ? ours.given : serde;
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Map<String, ?> client = ConfigVariables.resolved(configs);
    Deserializer<T> app = AppSerdes.deserializer(given, configures, client, false);
    parts =
        new Parts<>(
            new Routes<>(app, () -> Sealing.reader(app, client)),
            app.getClass().getName(),
            Settings.parseBesideFields(client));
  }

  private Parts<T> parts() {
    return Objects.requireNonNull(parts, "This deserializer has not been configured.");
  }

  @Override
  public @Nullable T deserialize(String topic, byte @Nullable [] data) {
    return deserialize(topic, new RecordHeaders(), data);
  }

  @Override
  public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] data) {
    Parts<T> now = parts();
    Received received = Received.attach(headers);
    received.valueBytes = data;
    received.mayBePersonal = now.settings.hasPersonStore();
    Swallowed.VALUE.clear(headers);
    T value;
    try {
      value = now.routes.to(topic).deserialize(topic, headers, data);
    } catch (RuntimeException e) {
      if (!Skipping.isSkipped(headers)) {
        throw e;
      }
      value = null;
    }
    if (Skipping.isSkipped(headers)) {
      return null; // An application's serde around ours may have failed at an erased record's null.
    }
    Exception failure = Swallowed.VALUE.take(headers);
    S4SerializationException ours = failure == null ? null : Blame.find(failure);
    // An application's stand-in may replace a value that does not parse, but no forgery. Nor can it
    // stand in for named headers, which our serde has closed again as it failed.
    if (ours != null
        && (value == null
            || ours.reason() != Reason.WRAPPED_SERDE
            || Blame.mustWait(ours)
            || !now.settings.headers().isEmpty())) {
      throw ours;
    } else if (failure != null && value == null) {
      NamedHeaders.restore(headers);
      throw Failures.wrapped(now.appName, topic, failure, now.settings.showsErrors());
    }
    received.openedValue = value;
    received.noteOpenedHeaders();
    return value;
  }

  @Override
  public void onUpdate(ClusterResource cluster) {
    parts().routes.announce(cluster);
  }

  @Override
  public void close() {
    Parts<T> now = parts;
    if (now != null) {
      now.routes.outermost().close();
    }
  }
}
