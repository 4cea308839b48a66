package io.s4sigma.core.kms.permits;

import static io.s4sigma.core.settings.Definitions.KMS_MAX_OUTAGE_MS;
import static io.s4sigma.core.settings.Definitions.KMS_PREFIX;
import static io.s4sigma.core.settings.Definitions.KMS_RECHECK_MS;

import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;

/** How often a client asks the KMS, and how long it goes on without a yes. */
public record KmsTiming(int recheckMs, long maxOutageMs) {
  private static final long NO_LIMIT = Long.MAX_VALUE;

  /** Throws a ConfigException. */
  public static KmsTiming of(Settings settings) {
    for (String name : settings.withPrefix(KMS_PREFIX).keySet()) {
      // It would be taken for a setting of some adapter.
      if (name.matches("(?i)(max[._-]|(max)?outage).*")) {
        throw SettingNames.unknown(KMS_PREFIX + name, List.of(KMS_MAX_OUTAGE_MS));
      }
    }
    int recheckMs = settings.number(KMS_RECHECK_MS);
    if (!(settings.value(KMS_MAX_OUTAGE_MS) instanceof Long limit)) {
      return new KmsTiming(recheckMs, NO_LIMIT);
    }
    if (settings.kmsKeys().isEmpty()) {
      throw new ConfigException(
          "s4.kms.max.outage.ms limits nothing without a KMS key. Name its URI in s4.kms.keys, or"
              + " remove the limit.");
    }
    if (limit < recheckMs) {
      throw new ConfigException(
          "s4.kms.max.outage.ms is "
              + limit
              + " and s4.kms.recheck.ms is "
              + recheckMs
              + ", so the client would stop between two rechecks. Raise the limit, or recheck more"
              + " often.");
    }
    return new KmsTiming(recheckMs, limit);
  }

  boolean limitsOutages() {
    return maxOutageMs != NO_LIMIT;
  }
}
