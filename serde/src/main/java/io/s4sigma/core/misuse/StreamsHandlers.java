package io.s4sigma.core.misuse;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.config.ConfigException;

/**
 * Refuses the exception handlers of Streams that would leak plaintext, lose good records or stop at
 * an erased one.
 */
public final class StreamsHandlers {
  public static final String DEAD_LETTER_TOPIC = "errors.dead.letter.queue.topic.name";

  /** By name, as the class loads only beside Streams. */
  private static final String OURS = "io.s4sigma.kafka.S4StreamsExceptionHandler";

  private static final String DESERIALIZATION = "deserialization.exception.handler";
  private static final String PROCESSING = "processing.exception.handler";
  private static final List<String> SETTINGS =
      List.of(DESERIALIZATION, PROCESSING, "production.exception.handler");

  private static final Set<String> DROPPING =
      Set.of(
          "org.apache.kafka.streams.errors.LogAndContinueExceptionHandler",
          "org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler");

  private StreamsHandlers() {}

  /** Throws a ConfigException unless the settings of an application are safe. */
  public static void check(Map<String, ?> streams) {
    List<String> inForce = SETTINGS.stream().map(name -> inForce(streams, name)).toList();
    List<String> others =
        inForce.stream().filter(name -> !ClientSettings.text(streams, name).equals(OURS)).toList();
    if (streams.get(DEAD_LETTER_TOPIC) != null && !others.isEmpty()) {
      throw new ConfigException(
          ("%s is set, and Kafka's handlers put an exception's message, which may quote a decrypted"
                  + " value, into a dead letter's headers. Set %s to %s.")
              .formatted(DEAD_LETTER_TOPIC, String.join(" and ", others), OURS));
    }
    for (String name : others) {
      String handler = ClientSettings.text(streams, name);
      if (DROPPING.contains(handler)) {
        throw new ConfigException(
            ("%s is %s, which would drop good records while their keys are unavailable. Remove it."
                    + " To get past bad records on Kafka 4.2 or later, set %s, and name %s in %s.")
                .formatted(name, handler, DEAD_LETTER_TOPIC, OURS, String.join(", ", SETTINGS)));
      }
    }
    if (!ClientSettings.text(streams, Definitions.PERSON_STORE).isEmpty()) {
      checkPassesErased(streams);
    }
  }

  /** For a reader with a store. Settings without an application's id are a serde's own. */
  static void checkPassesErased(Map<String, ?> streams) {
    if (streams.containsKey("application.id")
        && !ClientSettings.text(streams, inForce(streams, DESERIALIZATION)).equals(OURS)) {
      throw new ConfigException(
          ("%s needs a handler that passes over erased records, or the first erasure would stop the"
                  + " application for good. Set %s to %s, on Kafka Streams 4.2 or later.")
              .formatted(Definitions.PERSON_STORE, DESERIALIZATION, OURS));
    }
  }

  /** Two of the settings have an older name, which counts if the newer one is absent. */
  private static String inForce(Map<String, ?> streams, String name) {
    String older = "default." + name;
    return !name.equals(PROCESSING) && !streams.containsKey(name) && streams.containsKey(older)
        ? older
        : name;
  }
}
