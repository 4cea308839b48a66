package io.s4sigma.kafka.internal.producer;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.Callers;
import io.s4sigma.kafka.internal.PluginNames;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Works out the bytes that the producer's key serializer will give. Kafka's own serializers can be
 * foreseen. Any other may keep state, read headers or call a registry, and needs our wrapper.
 */
final class KeyBytes {
  private static final String KAFKA = "org.apache.kafka.common.serialization.";
  private static final Set<String> WITHOUT_SETTINGS =
      Set.of(
          "Boolean",
          "ByteArray",
          "ByteBuffer",
          "Bytes",
          "Double",
          "Float",
          "Integer",
          "Long",
          "Short",
          "Void");
  private static final Set<String> WITH_ENCODING = Set.of("String", "UUID");

  /** A twin of the producer's key serializer. */
  private final @Nullable Serializer<Object> twin;

  private final boolean nullStaysNull;

  private final boolean wrapped;

  /** The producer's key serializer, if it is our wrapper and has made itself known. */
  private volatile @Nullable EarlyKeys wrapper;

  /** Why keys are not certain, with the fix. Empty if they are, or soon will be. */
  final String doubt;

  KeyBytes(Map<String, ?> producer) {
    String name = ClientSettings.text(producer, "key.serializer");
    EarlyKeys configured = EarlyKeys.takeConfigured();
    wrapped = name.equals(PluginNames.KEY_SERIALIZER);
    wrapper = wrapped ? configured : null;
    String kind =
        name.startsWith(KAFKA) ? name.substring(KAFKA.length()).replace("Serializer", "") : "";
    nullStaysNull = WITHOUT_SETTINGS.contains(kind) || WITH_ENCODING.contains(kind);
    boolean instance =
        producer.get("key.serializer") instanceof Class<?> && !builtFromSettingsAlone();
    boolean foreseen = WITHOUT_SETTINGS.contains(kind) || (nullStaysNull && !instance);
    twin = foreseen ? make(name, producer) : null;
    doubt =
        foreseen || wrapped
            ? ""
            : "the bytes of their keys cannot be foreseen. Set key.serializer to "
                + PluginNames.KEY_SERIALIZER
                + " and "
                + Definitions.RECORD_KEY_SERIALIZER
                + " to "
                + name
                + ", or wrap your instance in an S4KeySerializer";
  }

  /** A wrapper has been asked for a key of this producer. The outermost is asked first. */
  void meet(EarlyKeys asked) {
    if (wrapped && wrapper == null) {
      wrapper = asked;
    }
  }

  /** Kafka shows an instance as its class, so a class counts only if no instance can be given. */
  private static boolean builtFromSettingsAlone() {
    return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
        .walk(
            frames ->
                frames
                    .dropWhile(frame -> !Callers.PRODUCER_CONSTRUCTOR.matches(frame))
                    .takeWhile(Callers.PRODUCER_CONSTRUCTOR::matches)
                    .anyMatch(frame -> frame.getMethodType().parameterCount() == 1));
  }

  @SuppressWarnings("unchecked") // A key of the wrong type fails here as it will in the producer.
  private static Serializer<Object> make(String name, Map<String, ?> producer) {
    try {
      Class<?> type = Class.forName(name, true, Serializer.class.getClassLoader());
      Serializer<Object> twin = Settings.instantiate("key.serializer", type, Serializer.class);
      twin.configure(SettingNames.others(producer), true);
      return twin;
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("The producer has loaded this class.", e);
    }
  }

  boolean knows(@Nullable Object key) {
    EarlyKeys early = wrapper;
    if (early != null) {
      return early.ready();
    }
    return key == null ? nullStaysNull : twin != null;
  }

  /**
   * About how large a key or a value is, without serializing it. Zero for a small or unknown type.
   */
  static int estimate(@Nullable Object key) {
    if (key instanceof CharSequence text) {
      return text.length();
    }
    if (key instanceof byte[] array) {
      return array.length;
    }
    if (key instanceof ByteBuffer buffer) {
      return buffer.limit();
    }
    return key instanceof Bytes bytes ? bytes.get().length : 0;
  }

  /** Serializes a key that it {@link #knows}. The user's record is left as it is. */
  SerializedKey of(ProducerRecord<?, ?> record) {
    EarlyKeys early = wrapper;
    Headers headers = early == null ? record.headers() : new RecordHeaders(record.headers());
    try {
      byte[] bytes =
          early == null
              ? foresee(record.topic(), record.key())
              : early.serialize(record.topic(), headers, record.key());
      return new SerializedKey(early, headers, bytes, null);
    } catch (RuntimeException e) {
      return new SerializedKey(early, headers, null, e);
    }
  }

  private byte @Nullable [] foresee(String topic, @Nullable Object key) {
    if (key == null || twin == null) {
      return null;
    }
    // Some versions of Kafka move a buffer's position.
    return twin.serialize(topic, key instanceof ByteBuffer buffer ? buffer.duplicate() : key);
  }
}
