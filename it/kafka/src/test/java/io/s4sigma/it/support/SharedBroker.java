package io.s4sigma.it.support;

import io.s4sigma.local.broker.EmbeddedKafka;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Where the broker behind {@link TestKafka} comes from. It runs until the JVM exits. */
interface SharedBroker {
  /** Compaction and retention act within moments, so that tests can wait for them. */
  Map<String, String> SETTINGS =
      Map.of(
          "log.cleaner.backoff.ms", "100",
          "log.retention.check.interval.ms", "500",
          "log.initial.task.delay.ms", "500");

  /** Starts the broker that {@code -Dit.broker} names. */
  static SharedBroker start() {
    String kind = System.getProperty("it.broker", "embedded");
    return switch (kind) {
      case "embedded" -> Embedded.start();
      case "testcontainers" -> new ContainerBroker();
      default ->
          throw new IllegalArgumentException(
              "-Dit.broker is embedded or testcontainers, not " + kind);
    };
  }

  String bootstrapServers();

  /** Folders on this machine that hold the topic's {@code TOPIC-PARTITION} folders as of now. */
  List<Path> logDirectories(String topic);

  /** A broker inside this JVM. */
  record Embedded(EmbeddedKafka kafka) implements SharedBroker {
    static Embedded start() {
      EmbeddedKafka.Builder builder = EmbeddedKafka.builder();
      SETTINGS.forEach(builder::setting);
      return new Embedded(builder.start());
    }

    @Override
    public String bootstrapServers() {
      return kafka.bootstrapServers();
    }

    @Override
    public List<Path> logDirectories(String topic) {
      return kafka.logDirectories();
    }
  }
}
