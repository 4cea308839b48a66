package io.s4sigma.streams.job;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.SettingNames;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/** The settings of a copy: checked, and with its defaults. */
public final class AppSettings {
  private static final int BATCH_BYTES = 64 << 10;
  private static final Pattern SERDE =
      Pattern.compile("default\\.(key|value)\\.serde|s4\\.(de)?serializer");

  private final Connection connection;
  private final PersonSetting person;
  private final ApplicationId id;
  private final Map<String, Object> kafka;
  private final StreamsConfig parsed;

  public AppSettings(Job job, Connection connection, @Nullable String idFlag) {
    this.connection = connection;
    UnsafeSettings.refuse(job.operation(), connection.all(), connection.s4());
    person =
        job.operation().seals()
            ? connection.s4().person()
            : new PersonSetting(PersonSetting.Kind.NONE, "");
    kafka = SettingNames.others(connection.all());
    id = ApplicationId.of(job, idFlag, kafka.get(StreamsConfig.APPLICATION_ID_CONFIG));
    kafka.put(StreamsConfig.APPLICATION_ID_CONFIG, id.name());
    addDefaults();
    try {
      parsed = new StreamsConfig(kafka);
    } catch (IllegalArgumentException e) {
      throw Failure.usage(String.valueOf(e.getMessage()), "");
    }
  }

  /** The user's own setting wins, with or without a client's prefix. */
  private void addDefaults() {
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
    // Streams' admin client refuses a default.api.timeout.ms below this.
    String request = ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG;
    kafka.putIfAbsent(StreamsConfig.adminClientPrefix(request), connection.admin().get(request));
  }

  public Connection connection() {
    return connection;
  }

  /** Whom the copy seals for. A reader ignores {@code s4.person}. */
  public PersonSetting person() {
    return person;
  }

  public ApplicationId id() {
    return id;
  }

  /** Whether the settings have what only an application uses. */
  public boolean namesSerdes() {
    return connection.all().keySet().stream().anyMatch(SERDE.asMatchPredicate());
  }

  /** If not, a crash leaves records in the output that the position does not count. */
  public boolean exactlyOnce() {
    return !StreamsConfig.AT_LEAST_ONCE.equals(
        parsed.getString(StreamsConfig.PROCESSING_GUARANTEE_CONFIG));
  }

  /** For Streams, with batches that the output topic with the lowest limit takes. */
  public StreamsConfig streams(int lowestLimit) {
    Map<String, Object> all = new HashMap<>(kafka);
    all.putIfAbsent(
        ProducerConfig.BATCH_SIZE_CONFIG, Integer.toString(Math.min(BATCH_BYTES, lowestLimit / 2)));
    return new StreamsConfig(all);
  }

  /** The largest record that the producer sends. */
  public int producerLimit() {
    Map<String, Object> producer = parsed.getProducerConfigs(id.name());
    return (int)
        Math.min(
            ClientSettings.number(
                producer, ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Integer.MAX_VALUE),
            ClientSettings.number(producer, ProducerConfig.BUFFER_MEMORY_CONFIG, 32 << 20));
  }
}
