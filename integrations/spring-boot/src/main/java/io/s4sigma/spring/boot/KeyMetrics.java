package io.s4sigma.spring.boot;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.s4sigma.spring.internal.setup.OpenKeys;
import org.apache.kafka.common.Metric;

/**
 * Shows each numeric metric of each key source in Micrometer, under that library's kind of name.
 */
record KeyMetrics(OpenKeys keys) implements MeterBinder {
  private static final String COUNTER = "-total";
  private static final String FAILURES = "failures-";

  @Override
  public void bindTo(MeterRegistry registry) {
    keys.watch(
        source ->
            source.export.all().stream()
                .filter(metric -> metric.metricValue() instanceof Number)
                .forEach(metric -> bind(metric, Tags.of("keys", source.export.keys()), registry)));
  }

  private static void bind(Metric metric, Tags tags, MeterRegistry registry) {
    String name = metric.metricName().name();
    String about = metric.metricName().description();
    if (!name.endsWith(COUNTER)) {
      Gauge.builder(dotted(name), metric, KeyMetrics::value)
          .description(about)
          .tags(tags)
          .register(registry);
      return;
    }
    String counted = name.substring(0, name.length() - COUNTER.length());
    boolean failure = counted.startsWith(FAILURES);
    FunctionCounter.builder(failure ? "s4.failures" : dotted(counted), metric, KeyMetrics::value)
        .description(failure ? "Attempts that failed." : about)
        .tags(failure ? tags.and("reason", counted.substring(FAILURES.length())) : tags)
        .register(registry);
  }

  private static String dotted(String name) {
    return "s4." + name.replace('-', '.');
  }

  private static double value(Metric metric) {
    return ((Number) metric.metricValue()).doubleValue();
  }
}
