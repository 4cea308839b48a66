package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.S4FieldDeserializer;
import io.s4sigma.fields.S4FieldSerializer;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4Serializer;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.springframework.util.ClassUtils;

/** Puts the serde that a client's settings ask for, for whole values or fields, around another. */
public final class Sealing {
  /** Apart, so that nothing else needs the jar. */
  private static final class OfFields {
    static <T> Serializer<T> writer(Serializer<T> inner, Map<String, ?> client) {
      return new S4FieldSerializer<>(inner, client);
    }

    static <T> Deserializer<T> reader(Deserializer<T> inner, Map<String, ?> client) {
      return new S4FieldDeserializer<>(inner, client);
    }
  }

  private Sealing() {}

  public static <T> Serializer<T> writer(Serializer<T> inner, Map<String, ?> client) {
    Map<String, ?> settings = with(client, "key.serializer", S4KeySerializer.class);
    return isForFields(client)
        ? OfFields.writer(inner, settings)
        : new S4Serializer<>(inner, settings);
  }

  public static <T> Deserializer<T> reader(Deserializer<T> inner, Map<String, ?> client) {
    Map<String, ?> settings = with(client, "key.deserializer", S4KeyDeserializer.class);
    return isForFields(client)
        ? OfFields.reader(inner, settings)
        : new S4Deserializer<>(inner, settings);
  }

  /** Throws a ConfigException if they ask for fields, and that jar is missing. */
  public static boolean isForFields(Map<String, ?> client) {
    boolean fields =
        client.keySet().stream()
            .anyMatch(
                name ->
                    name.startsWith(Definitions.FIELDS)
                        && !ClientSettings.text(client, name).isEmpty());
    if (fields
        && !ClassUtils.isPresent(
            "io.s4sigma.fields.S4FieldSerde", Sealing.class.getClassLoader())) {
      throw new ConfigException(
          "s4.fields needs the dependency io.s4sigma:s4sigma-fields. Add it, or remove the"
              + " settings of fields to encrypt whole values.");
    }
    return fields;
  }

  /** The settings still name the application's class for record keys, which we have wrapped. */
  private static Map<String, ?> with(Map<String, ?> client, String place, Class<?> wrapper) {
    for (String name : Settings.headersIn(client)) {
      if (Republishing.isAdded(name) || name.equals(Received.NAME)) {
        throw new ConfigException(
            "s4.headers names %s, which is added to records that are not sealed again. Take it out. It never quotes a record."
                .formatted(name));
      }
    }
    Map<String, Object> settings = new HashMap<>(client);
    settings.put(place, wrapper);
    // An empty value is how one side says that it takes values whole.
    settings
        .keySet()
        .removeIf(
            name ->
                name.startsWith(Definitions.FIELDS) && ClientSettings.text(client, name).isEmpty());
    return settings;
  }
}
