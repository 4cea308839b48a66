package io.s4sigma.it.support;

import io.s4sigma.demo.broker.EmbeddedKafka;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Where the broker behind {@link TestKafka} comes from. It runs until the JVM exits. */
final class SharedBroker {
  /** Compaction and retention act within moments, so that tests can wait for them. */
  private static final Map<String, String> SETTINGS =
      Map.of(
          "log.cleaner.backoff.ms", "100",
          "log.retention.check.interval.ms", "500",
          "log.initial.task.delay.ms", "500");

  private final EmbeddedKafka kafka;

  SharedBroker() {
    EmbeddedKafka.Builder builder = EmbeddedKafka.builder();
    SETTINGS.forEach(builder::setting);
    kafka = builder.start();
  }

  String bootstrapServers() {
    return kafka.bootstrapServers();
  }

  /** Folders on this machine that hold the topic's {@code TOPIC-PARTITION} folders as of now. */
  List<Path> logDirectories(String topic) {
    return kafka.logDirectories();
  }
}
