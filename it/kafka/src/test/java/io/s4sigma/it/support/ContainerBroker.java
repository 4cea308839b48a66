package io.s4sigma.it.support;

import com.github.dockerjava.api.exception.NotFoundException;
import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.testcontainers.kafka.KafkaContainer;

/** Apache's Kafka image. Testcontainers removes it when the JVM exits. */
final class ContainerBroker implements SharedBroker {
  private static final String LOGS = "/tmp/kafka-logs";

  private final KafkaContainer kafka = new KafkaContainer("apache/kafka:4.4.0");

  ContainerBroker() {
    settings()
        .forEach(
            (name, value) ->
                kafka.withEnv("KAFKA_" + name.replace('.', '_').toUpperCase(Locale.ROOT), value));
    var loopback = new PortBinding(Ports.Binding.bindIp("127.0.0.1"), ExposedPort.tcp(9092));
    kafka
        .withCreateContainerCmdModifier(create -> create.getHostConfig().withPortBindings(loopback))
        .withStartupTimeout(Duration.ofMinutes(3))
        .start();
  }

  /** What the tests rely on in the embedded broker, and Testcontainers does not set. */
  private static Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>(SETTINGS);
    settings.put("log.dirs", LOGS);
    settings.put("group.min.session.timeout.ms", "1000");
    settings.put("share.coordinator.state.topic.replication.factor", "1");
    settings.put("share.coordinator.state.topic.min.isr", "1");
    return settings;
  }

  @Override
  public String bootstrapServers() {
    return kafka.getBootstrapServers();
  }

  /** Copies the topic's segments out of the container. */
  @Override
  public List<Path> logDirectories(String topic) {
    Pattern segment = Pattern.compile(Pattern.quote(LOGS + "/" + topic) + "-\\d+/\\d+\\.log");
    try {
      Path copy = Files.createTempDirectory(Path.of("target"), "container-logs-");
      String files = kafka.execInContainer("find", LOGS, "-name", "*.log").getStdout();
      for (String file : files.lines().filter(segment.asMatchPredicate()).toList()) {
        fetch(file, copy.resolve(file.substring(LOGS.length() + 1)));
      }
      return List.of(copy);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  private void fetch(String file, Path to) throws IOException {
    Files.createDirectories(to.getParent());
    try {
      kafka.copyFileFromContainer(file, to.toString());
    } catch (NotFoundException cleaned) {
      // Compaction or retention removed the segment after it was listed.
    }
  }
}
