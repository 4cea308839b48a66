package io.s4sigma.core.wrapping;

import io.s4sigma.core.people.WriterRules;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.Settings;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** What the classes that wrap another serde have in common. */
public final class Wrapping {
  private static final Pattern OURS =
      Pattern.compile(
          "io[.]s4sigma[.](kafka[.]S4(Key)?|fields[.]S4Field)(Serializer|Deserializer)");

  private Wrapping() {}

  public static <T> Wrapped.Named<Serializer<T>> serializer(Settings settings, String setting) {
    return new Wrapped.Named<>(settings.value(setting), () -> newSerializer(settings, setting));
  }

  public static <T> Wrapped.Named<Deserializer<T>> deserializer(Settings settings, String setting) {
    return new Wrapped.Named<>(settings.value(setting), () -> newDeserializer(settings, setting));
  }

  @SuppressWarnings("unchecked") // As in Kafka, a class in a setting is trusted to suit the type.
  private static <T> Serializer<T> newSerializer(Settings settings, String setting) {
    Serializer<?> named = settings.instance(setting, Serializer.class);
    refuseOurs(named, setting);
    return named != null ? (Serializer<T>) named : bytesOut();
  }

  @SuppressWarnings("unchecked")
  public static <T> Serializer<T> bytesOut() {
    return (Serializer<T>) new ByteArraySerializer();
  }

  @SuppressWarnings("unchecked")
  private static <T> Deserializer<T> newDeserializer(Settings settings, String setting) {
    Deserializer<?> named = settings.instance(setting, Deserializer.class);
    refuseOurs(named, setting);
    return named != null ? (Deserializer<T>) named : bytesIn();
  }

  @SuppressWarnings("unchecked")
  public static <T> Deserializer<T> bytesIn() {
    return (Deserializer<T>) new ByteArrayDeserializer();
  }

  private static void refuseOurs(@Nullable Object named, String setting) {
    if (named != null && OURS.matcher(named.getClass().getName()).matches()) {
      throw new ConfigException(
          setting, named.getClass().getName(), "Name the class that you used before s4sigma.");
    }
  }

  public static void refuseKey(boolean isKey, Class<?> type, Class<?> instead) {
    if (isKey) {
      throw new ConfigException(
          type.getSimpleName()
              + " is for values. Its ciphertext is random, which in record keys would break"
              + " partitioning and compaction. Use a plain serde for keys, or "
              + instead.getSimpleName()
              + ", which can hide them.");
    }
  }

  /**
   * Refuses {@code s4.bind=key} and {@code s4.headers} in a client that names another class for its
   * record keys.
   */
  public static void requireKeySerde(
      Settings settings, Map<String, ?> client, String place, String ours) {
    String named = ClientSettings.text(client, place);
    if ((settings.bindsKey() || !settings.headers().isEmpty())
        && !named.isEmpty()
        && !named.equals(ours)) {
      throw new ConfigException(
          "%s. Set %s to %s, and name your own in s4.record.%s."
              .formatted(
                  settings.bindsKey()
                      ? "s4.bind=key needs the bytes of each record's key"
                      : "s4.headers needs our serde for record keys, as a tombstone skips the value's",
                  place,
                  ours,
                  place));
    }
  }

  /** Refuses a writer that could not find the person where {@code s4.person} says. */
  public static void requirePerson(
      Settings settings, Map<String, ?> producer, boolean sealsFields, boolean forStreams) {
    if (forStreams) {
      WriterRules.checkSource(settings, sealsFields);
    } else {
      WriterRules.check(settings, sealsFields);
    }
    String ours = "io.s4sigma.kafka.S4KeySerializer";
    String named = ClientSettings.text(producer, "key.serializer");
    if (settings.person().kind() == PersonSetting.Kind.KEY
        && !named.isEmpty()
        && !named.equals(ours)) {
      throw new ConfigException(
          "s4.person=key needs each record's key. Set key.serializer to "
              + ours
              + ", and name your own in s4.record.key.serializer.");
    }
  }

  /** Refuses {@code s4.headers} in a client that names another class for its values. */
  public static void requireValueSerde(Map<String, ?> client, String place, Class<?> ours) {
    if (Settings.headersIn(client).isEmpty()) {
      return;
    }
    String named = ClientSettings.text(client, place);
    // One that delegates to ours may leave out tombstones. A reader's are ours to open anyway.
    boolean reaches =
        named.isEmpty()
            || named.startsWith("io.s4sigma.")
            || (place.endsWith("deserializer")
                && Delegation.mayReach(client, place, Delegation.READERS));
    if (!reaches) {
      throw new ConfigException(
          "s4.headers needs our serde for values too. Set %s to %s, and name your own in s4.%s."
              .formatted(place, ours.getName(), place.substring("value.".length())));
    }
  }

  /** For a constructor's argument. */
  public static <S> Supplier<S> given(S wrapped) {
    Objects.requireNonNull(wrapped);
    return () -> wrapped;
  }

  public static void refuseValue(boolean isKey, Class<?> type, Class<?> instead) {
    if (!isKey) {
      throw new ConfigException(
          type.getSimpleName()
              + " is for record keys, and leaves most topics unencrypted. Use "
              + instead.getSimpleName()
              + " for values.");
    }
  }

  /** A copy of what remains in a buffer, which is left as it is. */
  public static byte @Nullable [] bytes(@Nullable ByteBuffer buffer) {
    if (buffer == null) {
      return null;
    }
    byte[] bytes = new byte[buffer.remaining()];
    buffer.duplicate().get(bytes);
    return bytes;
  }
}
