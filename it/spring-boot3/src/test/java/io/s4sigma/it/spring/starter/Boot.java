package io.s4sigma.it.spring.starter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.kafka.support.converter.RecordMessageConverter;
import org.springframework.kafka.support.converter.StringJsonMessageConverter;

/** What the starter's tests need of Spring Boot 3.5, and their broker: an {@code s4 broker}. */
final class Boot {
  static final String JSON = "org.springframework.kafka.support.serializer.Json";

  private static final String STORES = "s4: it stores the topics in ";

  private record Broker(String address, Path logs) {}

  private static final Broker BROKER = start();

  private Boot() {}

  private static Broker start() {
    try {
      String jars = Files.readString(Path.of("../kafka/target/jars.txt")).strip();
      Process broker =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-Xmx512m",
                  "-XX:TieredStopAtLevel=1",
                  "-Dlogback.configurationFile=src/test/resources/logback-broker.xml",
                  "-cp",
                  jars,
                  "io.s4sigma.cli.Main",
                  "broker",
                  "--port",
                  "0")
              .redirectErrorStream(true)
              .start();
      Runtime.getRuntime().addShutdownHook(new Thread(broker::destroy));
      BufferedReader lines = broker.inputReader(UTF_8);
      StringBuilder said = new StringBuilder();
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith(STORES)) {
          return new Broker(lines.readLine(), Path.of(line.substring(STORES.length())));
        }
        said.append(line).append('\n');
      }
      throw new IllegalStateException("The broker did not start:\n" + said);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static RecordMessageConverter jsonConverter() {
    return new StringJsonMessageConverter();
  }

  static String bootstrapServers() {
    return BROKER.address;
  }

  /** The tests that ask this turn Kafka's compression off. */
  static boolean diskContains(String topic, String marker) throws IOException {
    List<Path> segments;
    try (Stream<Path> files = Files.walk(BROKER.logs, 2)) {
      segments =
          files
              .filter(file -> file.getParent().getFileName().toString().matches(topic + "-\\d+"))
              .filter(file -> file.toString().endsWith(".log"))
              .toList();
    }
    assertThat(segments).isNotEmpty();
    for (Path segment : segments) {
      if (Files.readString(segment, ISO_8859_1).contains(marker)) {
        return true;
      }
    }
    return false;
  }

  static String health(ApplicationContext context) {
    return String.valueOf(context.getBean("s4HealthIndicator", HealthIndicator.class).health());
  }
}
