package io.s4sigma.cli;

import io.s4sigma.cli.shell.Arguments;
import io.s4sigma.core.settings.SettingNames;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;

/** The parts of Kafka's console tools that ours wrap. They are only on the class path of those. */
final class KafkaTools {
  private KafkaTools() {}

  /** {@code command} is ours for the same job. */
  static <T> T create(String name, Class<T> type, String command) {
    try {
      var constructor = Class.forName(name).asSubclass(type).getDeclaredConstructor();
      constructor.setAccessible(true); // Users name the formatter, but its class is not public.
      return constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new ConfigException(
          "This Kafka has no " + name + ". Use the tools of Kafka 4, or 's4 " + command + "'.");
    }
  }

  /** The properties that are not ours. */
  static Map<String, Object> theirs(Map<String, ?> properties) {
    Map<String, Object> kafkas = SettingNames.others(properties);
    kafkas.forEach(KafkaTools::requireText);
    return kafkas;
  }

  private static void requireText(String name, Object value) {
    if (Arguments.isDamaged(String.valueOf(value))) {
      throw new ConfigException(
          name
              + " is not text in the locale's encoding. Set LC_ALL to a locale that it is written in, such as C.UTF-8.");
    }
  }
}
