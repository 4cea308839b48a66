package io.s4sigma.kafka;

import io.s4sigma.core.beside.KeyHider;
import io.s4sigma.core.beside.KeyRelay;
import io.s4sigma.core.beside.OneSecret;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.streams.SentKey;
import io.s4sigma.core.wrapping.OptionalKeys;
import io.s4sigma.core.wrapping.Wrapped;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.internal.producer.EarlyKeys;
import io.s4sigma.kafka.internal.producer.SendNote;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Hides the record keys that another serializer writes, on the topics for which the keyring has a
 * record-key secret. Equal keys stay equal, and null stays null. On other topics the key is
 * <b>not</b> encrypted. There this only lets s4sigma see its bytes: for ordered sessions with any
 * key serializer, for {@code s4.bind=key} and for {@code s4.headers}.
 *
 * @param <T> the type of the keys
 */
public final class S4KeySerializer<T> implements Serializer<T>, ClusterResourceListener {
  private final Wrapped<Serializer<T>> wrapped;
  private final OptionalKeys<KeyHider> keys;
  private final boolean inSerde;

  private final EarlyKeys early =
      new EarlyKeys() {
        @Override
        protected boolean ready() {
          return wrapped.mayBeCalled();
        }

        @Override
        @SuppressWarnings("unchecked") // It is the key of a record of this serializer's producer.
        protected byte @Nullable [] serialize(String topic, Headers headers, @Nullable Object key) {
          return stored(topic, headers, (T) key);
        }
      };

  /** Wraps the serializer that {@code s4.record.key.serializer} names, or takes byte arrays. */
  public S4KeySerializer() {
    this(null, null, null);
  }

  /**
   * Wraps an instance. Until {@link #configure} gives it a key source, which Kafka will not, it
   * hides nothing, and {@link S4Serializer} refuses the topics that have a secret.
   */
  public S4KeySerializer(Serializer<T> wrapped) {
    this(Wrapping.given(wrapped), null, null);
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @param settings those of the value's serializer
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4KeySerializer(Serializer<T> wrapped, Map<String, ?> settings) {
    this(Wrapping.given(wrapped), Objects.requireNonNull(settings), null);
  }

  /** With {@code ofApplication}, it is half of a serde. */
  S4KeySerializer(
      @Nullable Supplier<Serializer<T>> given,
      @Nullable Map<String, ?> settings,
      @Nullable OneSecret ofApplication) {
    wrapped = new Wrapped<>("key.serializer", given);
    inSerde = ofApplication != null;
    keys =
        new OptionalKeys<>(
            inSerde ? S4KeySerde.class : S4KeySerializer.class,
            settings,
            Definitions.NOT_FOR_KEY_WRITERS,
            (ours, client) -> new KeyHider(ours, ofApplication));
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseValue(isKey, S4KeySerializer.class, S4Serializer.class);
    Map<String, ?> client =
        wrapped.ifAny() instanceof KeyRelay relay ? relay.settings(configs) : configs;
    Wrapping.requireValueSerde(client, "value.serializer", S4Serializer.class);
    configureHalf(client, false);
    early.configured(client);
  }

  /** For {@code whole}, see {@link Wrapped#configure}. */
  void configureHalf(Map<String, ?> configs, boolean whole) {
    keys.configure(
        configs,
        inSerde,
        () ->
            wrapped.configure(
                configs,
                Wrapping.serializer(wrapped.namedIn(configs), Definitions.RECORD_KEY_SERIALIZER),
                Serializer::configure,
                whole));
  }

  private @Nullable KeyHider hider() {
    return inSerde ? keys.required() : keys.ifAny();
  }

  private byte @Nullable [] stored(
      @Nullable String topic, @Nullable Headers headers, @Nullable T data) {
    Serializer<T> serializer = Objects.requireNonNullElseGet(wrapped.ifAny(), Wrapping::bytesOut);
    KeyHider hider = hider();
    if (serializer instanceof KeyRelay relay && topic != null && headers != null && data != null) {
      byte[] stored =
          hider == null
              ? relay.asStored(topic, headers, data, null, other -> false)
              : hider.ask(relay, topic, headers, data);
      if (stored != null) {
        return stored;
      }
    }
    return hider == null
        ? WrappedCalls.pass(serializer, topic, headers, data)
        : hider.write(serializer, topic, headers, data);
  }

  @Override
  public byte @Nullable [] serialize(@Nullable String topic, @Nullable T data) {
    return serialize(topic, null, data);
  }

  @Override
  public byte @Nullable [] serialize(
      @Nullable String topic, @Nullable Headers headers, @Nullable T data) {
    byte[] bytes =
        topic == null || headers == null
            ? stored(topic, headers, data)
            : SendNote.key(early, topic, headers, data);
    RecordKey.leave(headers, bytes, data);
    SentKey.note(headers == null ? null : topic, inSerde);
    KeyHider hider = hider();
    if (hider != null) {
      hider.wrote(Objects.requireNonNullElse(topic, ""), headers, bytes);
    }
    return bytes;
  }

  /** Passed on to the wrapped serializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    wrapped.announce(cluster);
  }

  @Override
  public void close() {
    early.closed();
    closeHalf(false);
  }

  void closeHalf(boolean whole) {
    keys.close();
    wrapped.close(whole);
  }
}
