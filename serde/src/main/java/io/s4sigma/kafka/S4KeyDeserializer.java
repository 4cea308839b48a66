package io.s4sigma.kafka;

import io.s4sigma.core.beside.InstalledPlugins;
import io.s4sigma.core.beside.KeyOpener;
import io.s4sigma.core.beside.OneSecret;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.wrapping.OptionalKeys;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.Wrapped;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.core.wrapping.Wrapping;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Opens record keys on the topics for which the keyring has a record-key secret, and hands them to
 * another deserializer. It also opens the headers in {@code s4.headers}, and lets {@link
 * S4Deserializer} see the stored key, which it needs for values that are bound to theirs.
 *
 * @param <T> the type of the keys
 */
public final class S4KeyDeserializer<T> implements Deserializer<T>, ClusterResourceListener {
  private final Wrapped<Deserializer<T>> wrapped;
  private final OptionalKeys<KeyOpener> keys;
  private final boolean inSerde;

  /** Wraps the deserializer that {@code s4.record.key.deserializer} names, or gives byte arrays. */
  public S4KeyDeserializer() {
    this(null, null, null);
  }

  /**
   * Wraps an instance. Until {@link #configure} gives it a key source, which Kafka will not, it
   * opens nothing, and refuses a key that is hidden.
   */
  public S4KeyDeserializer(Deserializer<T> wrapped) {
    this(Wrapping.given(wrapped), null, null);
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @param settings those of the value's deserializer
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4KeyDeserializer(Deserializer<T> wrapped, Map<String, ?> settings) {
    this(Wrapping.given(wrapped), Objects.requireNonNull(settings), null);
  }

  /** With {@code ofApplication}, it is half of a serde. */
  S4KeyDeserializer(
      @Nullable Supplier<Deserializer<T>> given,
      @Nullable Map<String, ?> settings,
      @Nullable OneSecret ofApplication) {
    wrapped = new Wrapped<>("key.deserializer", given);
    inSerde = ofApplication != null;
    keys =
        new OptionalKeys<>(
            inSerde ? S4KeySerde.class : S4KeyDeserializer.class,
            settings,
            Definitions.NOT_FOR_KEY_READERS,
            (ours, client) -> new KeyOpener(ours, ShareConsumers.patience(client), ofApplication));
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseValue(isKey, S4KeyDeserializer.class, S4Deserializer.class);
    Wrapping.requireValueSerde(configs, "value.deserializer", S4Deserializer.class);
    configureHalf(configs, false);
  }

  /** For {@code whole}, see {@link Wrapped#configure}. */
  void configureHalf(Map<String, ?> configs, boolean whole) {
    keys.configure(
        configs,
        inSerde,
        () ->
            wrapped.configure(
                configs,
                Wrapping.deserializer(
                    wrapped.namedIn(configs), Definitions.RECORD_KEY_DESERIALIZER),
                Deserializer::configure,
                whole));
  }

  @Override
  public @Nullable T deserialize(@Nullable String topic, byte @Nullable [] data) {
    return deserialize(topic, null, data);
  }

  @Override
  public @Nullable T deserialize(
      @Nullable String topic, @Nullable Headers headers, byte @Nullable [] data) {
    RecordKey.leave(headers, data, null);
    Deserializer<T> deserializer =
        Objects.requireNonNullElseGet(wrapped.ifAny(), Wrapping::bytesIn);
    KeyOpener opener = inSerde ? keys.required() : keys.ifAny();
    if (opener != null) {
      return opener.read(deserializer, topic, headers, data);
    }
    KeyOpener.refuseHidden(topic, data);
    return WrappedCalls.pass(deserializer, topic, headers, data);
  }

  @Override
  public @Nullable T deserialize(
      @Nullable String topic, @Nullable Headers headers, @Nullable ByteBuffer data) {
    return deserialize(topic, headers, Wrapping.bytes(data));
  }

  /** Called by a consumer before its first record, and passed on to the wrapped deserializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    InstalledPlugins.of(cluster).keyDeserializer = true;
    wrapped.announce(cluster);
  }

  @Override
  public void close() {
    closeHalf(false);
  }

  void closeHalf(boolean whole) {
    keys.close();
    wrapped.close(whole);
  }
}
