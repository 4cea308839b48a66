package io.s4sigma.core.wrapping;

import io.s4sigma.core.metrics.MetricsExport;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.metrics.MetricValueProvider;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.metrics.Monitorable;
import org.apache.kafka.common.metrics.PluginMetrics;
import org.apache.kafka.common.metrics.Sensor;

/**
 * Gives a wrapped {@code Monitorable} serde its metrics. Kafka would do that only if our own
 * classes had the interface, and they would then not load before Kafka 4.1. So the metrics get a
 * registry of their own, under the JMX name that Kafka would give them.
 */
final class WrappedMetrics {
  private static final boolean SUPPORTED = isSupported();

  private WrappedMetrics() {}

  private static boolean isSupported() {
    try {
      Class.forName(
          "org.apache.kafka.common.metrics.Monitorable", false, Metrics.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  /**
   * Returns what takes the metrics away again.
   *
   * @param setting Kafka's name for the serde's place, such as {@code value.serializer}
   */
  static Runnable offer(Object serde, String setting, String clientId) {
    return SUPPORTED ? Registry.offer(serde, setting, clientId) : () -> {};
  }

  /** Loaded only where Kafka has its interface. */
  private static final class Registry implements PluginMetrics {
    private static final Set<Map<String, String>> IN_USE = ConcurrentHashMap.newKeySet();

    private final Map<String, String> tags = new LinkedHashMap<>();
    private final Metrics metrics;

    private Registry(Object serde, String setting, String clientId) {
      metrics =
          MetricsExport.inJmx(
              setting.endsWith(".serializer") ? "kafka.producer" : "kafka.consumer");
      String name = clientId.isEmpty() ? "s4sigma" : clientId;
      tags.put("client-id", name);
      tags.put("config", setting);
      tags.put("class", serde.getClass().getSimpleName());
      for (int n = 2; !IN_USE.add(Map.copyOf(tags)); n++) {
        tags.put("client-id", name + "-" + n);
      }
    }

    static Runnable offer(Object serde, String setting, String clientId) {
      if (!(serde instanceof Monitorable monitorable)) {
        return () -> {};
      }
      Registry registry = new Registry(serde, setting, clientId);
      try {
        monitorable.withPluginMetrics(registry);
      } catch (RuntimeException e) {
        registry.close();
        throw e;
      }
      return registry::close;
    }

    private void close() {
      metrics.close();
      IN_USE.remove(tags);
    }

    @Override
    @SuppressWarnings("NonApiType") // Kafka's signature.
    public MetricName metricName(
        String name, String description, LinkedHashMap<String, String> more) {
      Map<String, String> all = new LinkedHashMap<>(tags);
      all.putAll(more);
      return new MetricName(name, "plugins", description, all);
    }

    @Override
    public void addMetric(MetricName name, MetricValueProvider<?> value) {
      metrics.addMetric(name, value);
    }

    @Override
    public void removeMetric(MetricName name) {
      metrics.removeMetric(name);
    }

    @Override
    public Sensor addSensor(String name) {
      return metrics.sensor(name);
    }

    @Override
    public void removeSensor(String name) {
      metrics.removeSensor(name);
    }
  }
}
