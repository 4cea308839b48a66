package io.s4sigma.core.metrics;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.lang.management.ManagementFactory;
import java.util.Collection;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.metrics.Gauge;
import org.apache.kafka.common.metrics.JmxReporter;
import org.apache.kafka.common.metrics.KafkaMetricsContext;
import org.apache.kafka.common.metrics.Metrics;

/**
 * Shows meters through Kafka's metrics library, as {@code io.s4sigma:type=s4-metrics,keys=NAME}.
 */
public final class MetricsExport implements AutoCloseable {
  private static final String DOMAIN = "io.s4sigma";
  private static final String GROUP = "s4-metrics";

  private final Metrics metrics = inJmx(DOMAIN);
  private final Map<String, String> tags;

  public MetricsExport(String keys, Meters meters) {
    tags = Map.of("keys", unused(keys.replaceAll("[^\\w.-]", "_")));
    count("records-sealed", "Values and fields encrypted.", meters.recordsSealed);
    count("bytes-sealed", "Plaintext bytes encrypted.", meters.bytesSealed);
    count("bytes-saved", "Bytes by which compression made records smaller.", meters.bytesSaved);
    count(
        "records-unordered", "Records sealed outside an ordered session.", meters.recordsUnordered);
    count("records-opened", "Values and fields decrypted.", meters.recordsOpened);
    count("bytes-opened", "Plaintext bytes decrypted.", meters.bytesOpened);
    count("plaintext-accepted", "Unencrypted values passed on.", meters.plaintextAccepted);
    count("records-skipped", "Unsynchronized records left out of a poll.", meters.recordsSkipped);
    count("records-erased", "Records that were met and found erased.", meters.recordsErased);
    count("fields-erased", "Fields and headers that were found erased.", meters.fieldsErased);
    count(
        "stream-sessions-forgotten",
        "Stream-mode sessions that a full reader dropped.",
        meters.streamsForgotten);
    count("gaps", "Gaps in an ordered session.", meters.gaps);
    count("replays", "Records of an ordered session seen again.", meters.replays);
    count("swaps", "Records of an ordered session that came late.", meters.swaps);
    count("reload-failures", "Loads of the keyring that failed.", meters.reloadFailures);
    count("kms-failures", "Times that the KMS was asked and a key failed.", meters.kmsFailures);
    for (Reason reason : EnumSet.complementOf(EnumSet.of(Reason.ERASED))) {
      count(
          "failures-" + reason, "Attempts that failed as " + reason + ".", meters.failures(reason));
    }
    gauge(
        "writer-sessions",
        "Sessions open for writing.",
        () -> (long) meters.writerSessions.getAsInt());
    gauge(
        "reader-sessions",
        "Sessions that readers remember.",
        () -> (long) meters.readerSessions.getAsInt());
    gauge("key-ids", "The ids of all keys in use.", () -> meters.keyIds);
    gauge("writing-key-id", "The ids of the keys that write.", () -> meters.writingKeyIds);
    gauge(
        "record-key-secret-ids",
        "The ids of the keyring's record-key secrets.",
        () -> meters.recordKeySecretIds);
    gauge(
        "person-store-down",
        "1 while the store of personal keys does not answer, and otherwise 0.",
        () -> meters.isPersonStoreDown() ? 1L : 0L);
    gauge("last-reload-ms", "When the keyring was last loaded.", () -> meters.lastReloadMs);
    gauge(
        "kms-last-allowed-ms",
        "When the KMS last opened the keyring.",
        () -> meters.kmsAllowedMs.getAsLong());
    gauge(
        "kms-refused",
        "1 while the KMS's refusal stops the work, and otherwise 0.",
        () -> meters.kmsRefuses.getAsBoolean() ? 1L : 0L);
    gauge(
        "kms-outage-exceeded",
        "1 while s4.kms.max.outage.ms stops the work, and otherwise 0.",
        () -> meters.kmsOutageExceeded.getAsBoolean() ? 1L : 0L);
  }

  /** What tells these metrics from those of other keys. */
  public String keys() {
    return Objects.requireNonNull(tags.get("keys"));
  }

  /** For showing them elsewhere than in JMX. */
  public Collection<? extends Metric> all() {
    return metrics.metrics().values();
  }

  /** An empty registry whose metrics show in this JMX domain. */
  public static Metrics inJmx(String domain) {
    Metrics metrics = new Metrics();
    // The library's count of its own metrics would clash with that of the next registry.
    metrics.metrics().keySet().stream().toList().forEach(metrics::removeMetric);
    JmxReporter jmx = new JmxReporter();
    jmx.contextChange(new KafkaMetricsContext(domain));
    metrics.addReporter(jmx);
    return metrics;
  }

  /** Other settings, or another class loader, may already show the same keys. */
  private static String unused(String name) {
    String candidate = name;
    try {
      for (int n = 2;
          ManagementFactory.getPlatformMBeanServer()
              .isRegistered(new ObjectName(DOMAIN + ":type=" + GROUP + ",keys=" + candidate));
          n++) {
        candidate = name + "-" + n;
      }
    } catch (MalformedObjectNameException e) {
      throw new IllegalArgumentException(e);
    }
    return candidate;
  }

  private void count(String name, String description, LongAdder counter) {
    gauge(name + "-total", description, counter::sum);
  }

  private <T> void gauge(String name, String description, Supplier<T> value) {
    Gauge<T> gauge = (config, now) -> value.get();
    metrics.addMetric(new MetricName(name, GROUP, description, tags), gauge);
  }

  @Override
  public void close() {
    metrics.close();
  }
}
