package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.log.Cut;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/** A command's settings, and the Kafka clients made from them. */
public final class ClientFactory {
  public static final String TIMEOUT = "default.api.timeout.ms";
  public static final String ISOLATION = "isolation.level";
  private static final String REQUEST_TIMEOUT = "request.timeout.ms";
  private static final long DEFAULT_TIMEOUT_MS = 15_000;

  /** The tool deals in bytes, so that an application's own settings file can be given to it. */
  private static final List<String> REPLACED =
      List.of(
          "interceptor.classes",
          "key.serializer",
          "value.serializer",
          "key.deserializer",
          "value.deserializer",
          "transactional.id",
          Definitions.UNSYNCHRONIZED,
          Definitions.SERIALIZER,
          Definitions.DESERIALIZER,
          Definitions.RECORD_KEY_SERIALIZER,
          Definitions.RECORD_KEY_DESERIALIZER);

  private final Map<String, Object> settings;
  private final Settings ours;

  ClientFactory(Map<String, Object> given) {
    settings = new HashMap<>(given);
    REPLACED.forEach(settings::remove);
    settings.putIfAbsent(
        TIMEOUT, "" + ClientSettings.number(settings, REQUEST_TIMEOUT, DEFAULT_TIMEOUT_MS));
    ours = Settings.parseBesideFields(settings);
  }

  /** A new, mutable map for a client that needs a key. */
  public Map<String, Object> keyedSettings() {
    if (!hasKeys()) {
      throw Failure.usage(
          "no key was given", "add --keyring FILE; 's4 keys new FILE' makes a keyring");
    }
    return settings();
  }

  /** A new, mutable map for a client. */
  public Map<String, Object> settings() {
    if (ClientSettings.text(settings, "bootstrap.servers").isEmpty()) {
      throw Failure.usage("no broker was given", "add --bootstrap-server HOST:PORT");
    }
    return new HashMap<>(settings);
  }

  public Settings ours() {
    return ours;
  }

  /** How long a broker may stay silent. */
  public Duration timeout() {
    return Duration.ofMillis(ClientSettings.number(settings, TIMEOUT, DEFAULT_TIMEOUT_MS));
  }

  /** Something to verify records with, if there are keys. */
  public @Nullable Opener opener() {
    if (ours.hasPersonStore() && !hasKeys()) {
      throw Failure.usage(
          "a store was given, but only a key shows whose a record is", "add --keyring FILE");
    }
    return opener(List.of());
  }

  /** One that cannot open a person's records. */
  public @Nullable Opener openerWithoutStore() {
    return opener(Definitions.PERSON_STORE_SETTINGS);
  }

  private @Nullable Opener opener(List<String> without) {
    if (!hasKeys()) {
      return null;
    }
    Map<String, Object> strict = new HashMap<>(settings);
    strict.keySet().removeIf(name -> without.stream().anyMatch(name::equalsIgnoreCase));
    strict.remove(Definitions.PLAINTEXT);
    strict.remove(Definitions.PLAIN_TOPICS);
    strict.remove(Definitions.FORGED_KEYS);
    return new Opener(Settings.parseBesideFields(strict));
  }

  private boolean hasKeys() {
    return Stream.of(
            Definitions.KEY,
            Definitions.KEYRING,
            Definitions.KEYRING_PATH,
            Definitions.KEY_PROVIDER)
        .anyMatch(settings::containsKey);
  }

  public Admin admin() {
    Map<String, Object> admin = SettingNames.others(settings());
    // A producer's or a consumer's values for these may not suit an admin client.
    admin.remove("retries");
    long limit = timeout().toMillis();
    admin.put(
        REQUEST_TIMEOUT,
        "" + Math.min(limit, ClientSettings.number(admin, REQUEST_TIMEOUT, limit)));
    return Admin.create(admin);
  }

  /** Settings that show aborted and open transactions, whose records later ones may link to. */
  public Map<String, Object> uncommittedSettings() {
    Map<String, Object> all = settings();
    all.put(ISOLATION, "read_uncommitted");
    return all;
  }

  /** A consumer of all that is stored, aborted transactions too, which changes nothing. */
  public Consumer<byte[], byte[]> storedRecords() {
    Map<String, Object> consumer = SettingNames.others(uncommittedSettings());
    consumer.keySet().removeIf(name -> name.startsWith("group."));
    consumer.put("auto.offset.reset", "none");
    consumer.put("enable.auto.commit", "false");
    consumer.put("allow.auto.create.topics", "false");
    consumer.putIfAbsent("fetch.max.wait.ms", "100");
    return new KafkaConsumer<>(consumer, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** For a scan that is of no use unless it is whole. */
  public static void failAtCut(Cut cut) {
    throw Failure.unable(
        cut.toString(), "run the command again; retention.ms=-1 keeps a topic's records meanwhile");
  }

  /** All partitions of a topic, or the one that was asked for. */
  public static List<TopicPartition> partitions(String topic, int count, @Nullable Integer only) {
    if (count == 0) {
      throw noTopic(topic);
    }
    if (only != null) {
      requirePartition(topic, only, count);
      return List.of(new TopicPartition(topic, only));
    }
    return Stream.iterate(0, n -> n + 1)
        .limit(count)
        .map(n -> new TopicPartition(topic, n))
        .toList();
  }

  public static void requirePartition(String topic, int partition, int count) {
    if (partition < 0 || partition >= count) {
      throw Failure.usage(
          "topic " + topic + " has no partition " + partition, "give 0 to " + (count - 1));
    }
  }

  public static void requireOffset(
      TopicPartition partition,
      long offset,
      Map<TopicPartition, Long> oldest,
      Map<TopicPartition, Long> ends) {
    long first = oldest.getOrDefault(partition, 0L);
    long end = ends.getOrDefault(partition, 0L);
    if (offset < first || offset > end) {
      throw Failure.usage(
          "partition " + partition.partition() + " has no offset " + offset,
          "it starts at " + first + ", and its next record will be " + end);
    }
  }

  public static TopicDescription describe(Admin admin, String topic) {
    try {
      return awaitTopic(admin.describeTopics(List.of(topic)).allTopicNames(), topic);
    } catch (UnknownTopicOrPartitionException e) {
      throw noTopic(topic);
    }
  }

  /** Kafka's own refusal does not name the topic. */
  public static TopicDescription awaitTopic(
      Future<Map<String, TopicDescription>> answer, String topic) {
    try {
      return await(answer).values().iterator().next();
    } catch (TopicAuthorizationException e) {
      throw new TopicAuthorizationException(Set.of(topic));
    }
  }

  private static Failure noTopic(String topic) {
    return Failure.usage("there is no topic " + topic, "check --topic and --bootstrap-server");
  }

  public static <T> T await(Future<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
