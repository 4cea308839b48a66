package io.s4sigma.kafka.internal.producer;

import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A producer's own {@code s4.} settings. Kafka shows them to no serializer that is an instance. */
final class AskedSettings {
  private final Map<String, Object> asked;
  private final Set<Settings> agreeing = ConcurrentHashMap.newKeySet();

  AskedSettings(Map<String, ?> producer) {
    asked = SettingNames.asked(producer);
  }

  /** Why a serializer with these settings must not write for the producer, or null if it may. */
  @Nullable String conflictWith(Settings inUse) {
    if (agreeing.contains(inUse)) {
      return null;
    }
    String conflict = inUse.conflictWith(asked, Definitions.NOT_FOR_WRITERS);
    if (conflict == null) {
      agreeing.add(inUse);
    }
    return conflict;
  }
}
