package io.s4sigma.streams.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.Opener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

public class AppSettingsTest {
  private static final String KEY = Secret.random().reveal();

  public static AppSettings settings(Operation operation, Map<String, String> given) {
    Map<String, String> all = new HashMap<>(Map.of("bootstrap.servers", "127.0.0.1:1"));
    all.putAll(given);
    Job job =
        new Job(
            operation, new TopicRule("in", "out"), null, false, false, Set.of(), Set.of(), false);
    return new AppSettings(job, new Connection(all), null);
  }

  @ParameterizedTest
  @CsvSource({
    "errors.dead.letter.queue.topic.name, dead",
    "errors.deadletterqueue.topic.name, dead",
    "errors.tolerance, all",
    "deserialization.exception.handler, org.apache.kafka.streams.errors.LogAndContinueExceptionHandler",
    "default.deserialization.exception.handler, com.example.Handler",
    "processing.exception.handler, org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler",
    "production.exception.handler, com.example.Handler",
    "default.production.exception.handler, com.example.Handler",
    "auto.offset.reset, latest",
    "main.consumer.auto.offset.reset, latest",
    "consumer.isolation.level, read_uncommitted",
    "producer.acks, 1",
    "enable.idempotence, false",
    "group.protocol, streams",
    "producer.interceptor.classes, io.s4sigma.kafka.S4ProducerInterceptor",
    "producer.s4.bind, key",
    "s4.unsynchronized, skip"
  })
  void aSettingThatLeaksOrDropsIsRefusedByName(String name, String value) {
    assertThatThrownBy(() -> settings(Operation.DECRYPT, Map.of(name, value)))
        .isInstanceOfSatisfying(Failure.class, e -> assertThat(e.exitCode()).isEqualTo(2))
        .hasMessageStartingWith(name);
  }

  @Test
  void rekeyRefusesToAcceptPlaintext() {
    assertThatThrownBy(() -> settings(Operation.REKEY, Map.of("s4.plaintext", "accept")))
        .hasMessageContaining("never accepts plaintext");
  }

  @Test
  void streamModeNeedsTransactions() {
    Map<String, String> given =
        Map.of("s4.sync.interval", "0", "processing.guarantee", "at_least_once");
    assertThatThrownBy(() -> settings(Operation.ENCRYPT, given))
        .hasMessageContaining("stream mode");
  }

  @Test
  void exactlyOnceIsTheDefault() {
    assertThat(settings(Operation.ENCRYPT, Map.of()).streams(1 << 20).originals())
        .containsEntry("processing.guarantee", "exactly_once_v2");
  }

  @Test
  void atLeastOnceStillLeavesOutAbortedInput() {
    StreamsConfig config =
        settings(Operation.ENCRYPT, Map.of("processing.guarantee", "at_least_once"))
            .streams(1 << 20);
    assertThat(config.getMainConsumerConfigs("group", "client", 1))
        .containsEntry("isolation.level", "read_committed");
  }

  @Test
  void aConfigProviderIsResolvedAndKafkaNeverSeesTheKey(@TempDir Path folder) throws IOException {
    Path secrets = Files.writeString(folder.resolve("secrets.properties"), "key=" + KEY);
    AppSettings settings =
        settings(
            Operation.ENCRYPT,
            Map.of(
                "config.providers", "file",
                "config.providers.file.class",
                    "org.apache.kafka.common.config.provider.FileConfigProvider",
                "s4.key", "${file:" + secrets + ":key}"));
    try (Opener opener = new Opener(settings.connection().s4())) {
      assertThat(opener.keys().current().find(Secret.parse(KEY).toKey().id())).isNotNull();
    }
    assertThat(settings.streams(1 << 20).originals().toString()).doesNotContain(KEY, "s4.key");
  }

  @Test
  void aMisspeltSettingOfOursIsRefused() {
    assertThatThrownBy(() -> settings(Operation.ENCRYPT, Map.of("s4.keyring.pth", "x")))
        .hasMessageContaining("Did you mean s4.keyring.path?");
  }
}
