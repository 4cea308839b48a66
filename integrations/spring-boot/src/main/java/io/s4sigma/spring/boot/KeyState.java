package io.s4sigma.spring.boot;

import io.s4sigma.core.keys.SharedKeys;
import io.s4sigma.spring.internal.setup.OpenKeys;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.common.Metric;

/**
 * The health of an application's keys.
 *
 * @param up whether each source has a keyring that may be used, even if its last reload failed, and
 *     each store of personal keys answers
 * @param details some metrics of each source
 */
record KeyState(boolean up, Map<String, Object> details) {
  private static final Set<String> SHOWN =
      Set.of(
          "key-ids",
          "writing-key-id",
          "last-reload-ms",
          "reload-failures-total",
          "kms-refused",
          "kms-outage-exceeded",
          "person-store-down");

  static KeyState of(OpenKeys keys) {
    List<SharedKeys> sources = keys.all();
    Map<String, Object> details = new TreeMap<>();
    for (SharedKeys source : sources) {
      Map<String, Object> metrics = new TreeMap<>();
      for (Metric metric : source.export.all()) {
        if (SHOWN.contains(metric.metricName().name())) {
          metrics.put(metric.metricName().name(), metric.metricValue());
        }
      }
      details.put(source.export.keys(), metrics);
    }
    return new KeyState(
        sources.stream()
            .allMatch(source -> source.keys.hasKeyring() && !source.meters.isPersonStoreDown()),
        details);
  }
}
