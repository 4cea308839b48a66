package io.s4sigma.core.wrapping;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.HeaderTrust;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.Callers;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Calls the user's serde. Its failures are counted, and lose the messages that may quote data. */
public record WrappedCalls(Settings settings, Supplier<Meters> meters, HeaderTrust trust) {
  public WrappedCalls(Settings settings, Supplier<Meters> meters) {
    this(settings, meters, settings.headerTrust());
  }

  /** {@code inProducer} is false if that is not known. */
  public <T> byte @Nullable [] serialize(
      Serializer<T> serializer,
      @Nullable String topic,
      @Nullable Headers headers,
      T data,
      boolean inProducer) {
    return serialize(serializer, topic, headers, data, inProducer, false);
  }

  /** The same for a record key that is to be hidden. */
  public <T> byte @Nullable [] serializeKey(
      Serializer<T> serializer, @Nullable String topic, @Nullable Headers headers, T data) {
    return serialize(serializer, topic, headers, data, false, true);
  }

  private <T> byte @Nullable [] serialize(
      Serializer<T> serializer,
      @Nullable String topic,
      @Nullable Headers headers,
      T data,
      boolean inProducer,
      boolean isKey) {
    try {
      return pass(serializer, topic, headers, data);
    } catch (Exception e) {
      if (e instanceof ClassCastException && serializer.getClass() == ByteArraySerializer.class) {
        String why =
            "The %s is a %s, not a byte array. Name its serializer in %s."
                .formatted(
                    isKey ? "record key" : "value",
                    data.getClass().getName(),
                    isKey ? Definitions.RECORD_KEY_SERIALIZER : Definitions.SERIALIZER);
        throw meters.get().failed(Failures.of(Reason.MISCONFIGURED, name(topic), why));
      }
      S4SerializationException failure = meters.get().failed(failure(serializer, topic, e));
      // A producer gives these to the callback and the future, and throws all others from send.
      if (e instanceof ApiException && (inProducer || Callers.PRODUCER_SEND.isCalling())) {
        throw failure.getCause() instanceof ApiException same
            ? same
            : new ApiException(failure.getMessage(), failure.getCause());
      }
      throw failure;
    }
  }

  public <T> @Nullable T deserialize(
      Deserializer<T> deserializer,
      @Nullable String topic,
      @Nullable Headers headers,
      byte[] value) {
    try {
      return headers == null
          ? read(deserializer, topic, null, value)
          : GuardedHeaders.<@Nullable T>read(
              name(topic),
              headers,
              value,
              trust,
              "beside s4sigma's own settings",
              shown -> read(deserializer, topic, shown, value));
    } catch (S4SerializationException e) {
      throw meters.get().failed(e);
    }
  }

  /** The same for a record key that was hidden. */
  public <T> @Nullable T deserializeKey(
      Deserializer<T> deserializer, @Nullable String topic, @Nullable Headers headers, byte[] key) {
    try {
      return read(deserializer, topic, headers, key);
    } catch (S4SerializationException e) {
      throw meters.get().failed(e);
    }
  }

  /** Calls it as Kafka would have. */
  public static <T> byte @Nullable [] pass(
      Serializer<T> serializer,
      @Nullable String topic,
      @Nullable Headers headers,
      @Nullable T data) {
    return headers == null
        ? serializer.serialize(topic, data)
        : serializer.serialize(topic, headers, data);
  }

  /** Calls it as Kafka would have. */
  public static <T> @Nullable T pass(
      Deserializer<T> deserializer,
      @Nullable String topic,
      @Nullable Headers headers,
      byte @Nullable [] bytes) {
    return headers == null
        ? deserializer.deserialize(topic, bytes)
        : deserializer.deserialize(topic, headers, bytes);
  }

  private <T> @Nullable T read(
      Deserializer<T> deserializer,
      @Nullable String topic,
      @Nullable Headers headers,
      byte[] value) {
    try {
      return pass(deserializer, topic, headers, value);
    } catch (Exception e) {
      throw failure(deserializer, topic, e);
    }
  }

  private S4SerializationException failure(Object serde, @Nullable String topic, Exception e) {
    return Failures.wrapped(serde.getClass().getName(), name(topic), e, settings.showsErrors());
  }

  private static String name(@Nullable String topic) {
    return Objects.requireNonNullElse(topic, "");
  }
}
