package io.s4sigma.spring.internal.serdes;

import static io.s4sigma.core.settings.Definitions.RECORD_KEY_SERIALIZER;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4KeySerializer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * Sets up the serde that a client would have had without us: the factory's instance, or else the
 * class that the client's settings name, with a template's or a listener's overrides.
 */
final class AppSerdes {
  private static final String TYPE_HEADERS = "spring.json.use.type.headers";

  private AppSerdes() {}

  @SuppressWarnings("unchecked") // As in Kafka, a class in a setting is trusted to suit the type.
  static <T> Serializer<T> serializer(
      @Nullable Serializer<T> given, boolean configures, Map<String, ?> client, boolean isKey) {
    Serializer<T> serializer =
        given != null
            ? given
            : named(client, isKey ? "key.serializer" : "value.serializer", Serializer.class);
    if (given == null || configures) {
      serializer.configure(client, isKey);
    }
    return serializer;
  }

  @SuppressWarnings("unchecked")
  static <T> Deserializer<T> deserializer(
      @Nullable Deserializer<T> given, boolean configures, Map<String, ?> client, boolean isKey) {
    if (given == null) {
      Deserializer<T> named =
          named(client, isKey ? "key.deserializer" : "value.deserializer", Deserializer.class);
      named.configure(client, isKey);
      return named;
    }
    if (configures) {
      Map<String, Object> settings = new HashMap<>(client);
      // The setting is for us too, and Spring's instance refuses it once a setter has been called.
      if (!Ours.isIn(given)) {
        settings.remove(TYPE_HEADERS);
      }
      given.configure(settings, isKey);
    }
    return given;
  }

  /**
   * The settings for a serde of record keys. A key wrapper of ours in it gets no keys from them, so
   * that only the one around it hides and opens.
   */
  static Map<String, Object> forKeys(Map<String, ?> client) {
    Map<String, Object> settings = SettingNames.others(client);
    for (String name : List.of(RECORD_KEY_SERIALIZER, Definitions.RECORD_KEY_DESERIALIZER)) {
      settings.computeIfAbsent(name, client::get);
    }
    return settings;
  }

  private static <S> S named(Map<String, ?> client, String place, Class<S> type) {
    return Settings.instantiate(place, type(client, place), type);
  }

  static Class<?> type(Map<String, ?> client, String place) {
    String name = ClientSettings.text(client, place);
    if (name.isEmpty()) {
      throw new ConfigException(place + " is not set. Name a class, or give the factory one.");
    }
    if (name.equals(S4KeySerializer.class.getName())) { // There is one around it already.
      return client.containsKey(RECORD_KEY_SERIALIZER)
          ? type(client, RECORD_KEY_SERIALIZER)
          : ByteArraySerializer.class;
    }
    try {
      return client.get(place) instanceof Class<?> loaded ? loaded : ClassUtils.forName(name, null);
    } catch (ClassNotFoundException e) {
      throw new ConfigException(place, name, "Check that its jar is on the class path.");
    }
  }
}
