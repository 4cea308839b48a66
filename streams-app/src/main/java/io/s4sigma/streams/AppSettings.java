package io.s4sigma.streams;

import io.s4sigma.cli.internal.Failure;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import io.s4sigma.kafka.internal.settings.Definitions;
import io.s4sigma.kafka.internal.settings.SettingNames;
import io.s4sigma.kafka.internal.settings.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.StreamsConfig;

/** The user's settings: resolved, checked, and divided between Kafka and s4sigma. */
final class AppSettings {
  private static final int BATCH_BYTES = 64 << 10;

  private final Map<String, Object> ours = new HashMap<>();
  private final Map<String, Object> kafka;
  private final StreamsConfig parsed;

  AppSettings(Job job, Map<String, ?> given) {
    // Kafka's own way to resolve ${provider:path:key}. Its clients are not shown our settings.
    Map<String, Object> all = new AbstractConfig(new ConfigDef(), given, false).originals();
    all.keySet().removeIf(name -> name.startsWith(AbstractConfig.CONFIG_PROVIDERS_CONFIG));
    ours.putAll(
        SettingNames.ours(
            all, Definitions.all().names(), List.of(Definitions.KEY_PROVIDER_PREFIX)));
    UnsafeSettings.refuse(job.operation(), all, s4());
    kafka = SettingNames.others(all);
    if (ClientSettings.text(kafka, StreamsConfig.BOOTSTRAP_SERVERS_CONFIG).isEmpty()) {
      throw Failure.usage(
          "no broker is given",
          "pass --bootstrap-server HOST:PORT, or set bootstrap.servers in --command-config");
    }
    addDefaults(job);
    if (!applicationId().matches("[\\w.-]{1,200}")) {
      throw Failure.usage(
          "'" + applicationId() + "' is not an application id",
          "use up to 200 letters, digits, '.', '_' and '-'");
    }
    try {
      parsed = new StreamsConfig(kafka);
    } catch (IllegalArgumentException e) {
      throw Failure.usage(String.valueOf(e.getMessage()), "");
    }
  }

  /** The user's own setting wins, with or without a client's prefix. */
  private void addDefaults(Job job) {
    kafka.putIfAbsent(StreamsConfig.APPLICATION_ID_CONFIG, job.defaultApplicationId());
    kafka.putIfAbsent(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    // The partitions of a task have nothing to do with each other, so none waits for another.
    kafka.putIfAbsent(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, "-1");
    kafka.putIfAbsent("isolation.level", "read_committed");
    kafka.putIfAbsent(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
    // The output topic's own limit is the one that should count.
    kafka.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Integer.toString(32 << 20));
    // Room for a look-back, or for a key provider that is down, inside one transaction.
    // Streams checks its commit interval against the prefixed name alone.
    kafka.putIfAbsent(
        StreamsConfig.producerPrefix(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG),
        kafka.getOrDefault(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, "60000"));
  }

  String applicationId() {
    return ClientSettings.text(kafka, StreamsConfig.APPLICATION_ID_CONFIG);
  }

  Settings s4() {
    return Settings.parse(ours);
  }

  Settings s4With(Map<String, String> changes) {
    Map<String, Object> changed = new HashMap<>(ours);
    changed.putAll(changes);
    return Settings.parse(changed);
  }

  /** For Streams, with batches that the output topic with the lowest limit takes. */
  StreamsConfig streams(int lowestLimit) {
    Map<String, Object> all = new HashMap<>(kafka);
    all.putIfAbsent(
        ProducerConfig.BATCH_SIZE_CONFIG, Integer.toString(Math.min(BATCH_BYTES, lowestLimit / 2)));
    return new StreamsConfig(all);
  }

  Map<String, Object> admin() {
    return parsed.getAdminConfigs(applicationId() + "-admin");
  }

  /** A new consumer that belongs to no group and commits nothing. */
  Consumer<byte[], byte[]> reader(String purpose, Map<String, String> changes) {
    Map<String, Object> all = parsed.getRestoreConsumerConfigs(applicationId() + "-" + purpose);
    all.remove("interceptor.classes");
    all.put("auto.offset.reset", "earliest");
    all.put("fetch.min.bytes", "1");
    all.put("fetch.max.wait.ms", "10");
    all.putAll(changes);
    return new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** The largest record that the producer sends. */
  int producerLimit() {
    Map<String, Object> producer = parsed.getProducerConfigs(applicationId());
    return (int)
        Math.min(
            ClientSettings.number(
                producer, ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Integer.MAX_VALUE),
            ClientSettings.number(producer, ProducerConfig.BUFFER_MEMORY_CONFIG, 32 << 20));
  }
}
