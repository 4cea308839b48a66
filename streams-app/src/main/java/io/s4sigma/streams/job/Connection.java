package io.s4sigma.streams.job;

import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.StreamsConfig;

/** How to reach the brokers and the keys: the user's settings, resolved and divided in two. */
public final class Connection {
  private static final String NAME = "s4-streams";

  private final Map<String, Object> all;
  private final Map<String, Object> ours;
  private final StreamsConfig clients;

  public Connection(Map<String, ?> given) {
    all = ClientOptions.resolve(given);
    ours =
        new HashMap<>(
            SettingNames.ours(all, Definitions.all().names(), Definitions.PLUGIN_PREFIXES));
    if (ClientSettings.text(all, StreamsConfig.BOOTSTRAP_SERVERS_CONFIG).isEmpty()) {
      throw Failure.usage(
          "no broker is given",
          "pass --bootstrap-server HOST:PORT, or set bootstrap.servers in --command-config");
    }
    // Streams picks out each client's settings by their prefixes. It needs none of its own for it.
    Map<String, Object> kafka = SettingNames.others(all);
    kafka.keySet().removeIf(Connection::isForStreamsAlone);
    kafka.put(StreamsConfig.APPLICATION_ID_CONFIG, NAME);
    clients = new StreamsConfig(kafka);
  }

  private static boolean isForStreamsAlone(String name) {
    return StreamsConfig.configDef().names().contains(name)
        && !ConsumerConfig.configNames().contains(name);
  }

  /** Ours and Kafka's, in a new, mutable map. */
  Map<String, Object> all() {
    return new HashMap<>(all);
  }

  public Settings s4() {
    return Settings.parse(ours);
  }

  public Settings s4With(Map<String, String> changes) {
    Map<String, Object> changed = new HashMap<>(ours);
    changed.putAll(changes);
    return Settings.parse(changed);
  }

  /** How long the brokers may stay silent. */
  public Duration timeout() {
    return Duration.ofMillis(
        ClientSettings.number(
            clients.getAdminConfigs(NAME),
            CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG,
            60_000));
  }

  public Map<String, Object> admin() {
    Map<String, Object> admin = clients.getAdminConfigs(clientId("admin"));
    admin.putIfAbsent(
        CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG,
        Long.toString(Math.min(30_000, timeout().toMillis())));
    return admin;
  }

  /** A new consumer of committed records, which joins no group and commits nothing. */
  public Consumer<byte[], byte[]> reader(String purpose, Map<String, String> changes) {
    return new KafkaConsumer<>(
        readerSettings(purpose, changes), new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  public Map<String, Object> readerSettings(String purpose, Map<String, String> changes) {
    Map<String, Object> reader = clients.getRestoreConsumerConfigs(clientId(purpose));
    reader.remove("interceptor.classes");
    reader.put("isolation.level", "read_committed");
    reader.put("auto.offset.reset", "earliest");
    reader.put("allow.auto.create.topics", "false");
    reader.put("fetch.min.bytes", "1");
    reader.put("fetch.max.wait.ms", "10");
    reader.putAll(changes);
    return reader;
  }

  private static String clientId(String purpose) {
    return NAME + "-" + purpose;
  }
}
