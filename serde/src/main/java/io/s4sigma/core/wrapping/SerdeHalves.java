package io.s4sigma.core.wrapping;

import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Serde;
import org.jspecify.annotations.Nullable;

/** Sets up and closes a serde's two halves, and the serde that it wraps: all of them or none. */
public record SerdeHalves(
    LifeCycle<?, ?> serializer, LifeCycle<?, ?> deserializer, @Nullable Serde<?> wrapped) {
  /** Throws a ConfigException at settings that bind values. */
  public static void refuseBinding(Class<?> serde, Settings settings) {
    if (settings.bindsTopic() || settings.bindsKey()) {
      throw new ConfigException(
          serde.getSimpleName()
              + " cannot bind values, since Streams moves them between topics, stores and keys."
              + " Remove s4.bind. Input that is bound to its topic is still checked.");
    }
  }

  public void configure(Map<String, ?> configs) {
    serializer.configure(configs, true);
    try {
      deserializer.configure(configs, true);
    } catch (RuntimeException e) {
      serializer.close(true);
      throw e;
    }
    if (wrapped != null) {
      try {
        wrapped.configure(SettingNames.others(configs), false);
      } catch (RuntimeException e) {
        serializer.close(true);
        deserializer.close(true);
        throw e;
      }
    }
  }

  public void close() {
    serializer.close(true);
    deserializer.close(true);
    if (wrapped != null) {
      wrapped.close();
    }
  }
}
