package io.s4sigma.kafka.internal.producer;

import io.s4sigma.kafka.internal.RateLimit;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import io.s4sigma.kafka.internal.settings.SettingNames;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the producer's brokers, with its credentials, for a topic's partitions. The right to write a
 * topic includes the right to describe it.
 */
final class MetadataClient implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(MetadataClient.class);
  private static final int TIMEOUT_MS = 15_000;

  private final Map<String, Object> settings;
  private final RateLimit warnings = new RateLimit(1, Duration.ofMinutes(1));
  private @Nullable Admin admin;
  private volatile boolean closed;

  MetadataClient(Map<String, ?> producer) {
    // What only one of the two clients knows must go: it was not meant for this one, or the
    // producer never checked it. What neither knows stays, as login handlers read their own.
    settings = SettingNames.others(producer);
    settings
        .keySet()
        .removeIf(
            name ->
                name.startsWith("config.providers")
                    || (ProducerConfig.configNames().contains(name)
                        != AdminClientConfig.configNames().contains(name)));
    settings.remove("retries");
    settings.remove("metric.reporters");
    settings.put("client.id", ClientSettings.text(producer, "client.id") + "-s4-metadata");
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback passes each outcome on.
  CompletableFuture<Partitions> describe(String topic) {
    CompletableFuture<Partitions> answer = new CompletableFuture<>();
    try {
      var futures =
          admin()
              .describeTopics(List.of(topic), new DescribeTopicsOptions().timeoutMs(TIMEOUT_MS))
              .topicNameValues();
      Objects.requireNonNull(futures.get(topic))
          .thenApply(Partitions::new)
          .whenComplete(
              (partitions, failure) -> {
                if (failure == null && partitions.count > 0) {
                  answer.complete(partitions);
                } else {
                  fail(
                      answer,
                      topic,
                      failure == null ? new UnknownTopicOrPartitionException() : failure);
                }
              });
    } catch (RuntimeException e) {
      fail(answer, topic, e);
    }
    return answer;
  }

  private void fail(CompletableFuture<Partitions> answer, String topic, Throwable failure) {
    Throwable cause = failure.getCause();
    Throwable real = failure instanceof CompletionException && cause != null ? cause : failure;
    answer.completeExceptionally(real);
    if (!(real instanceof UnknownTopicOrPartitionException) && !closed && warnings.allows()) {
      log.warn(
          "Cannot learn the partitions of {} ({}). Its records are encrypted, but not in ordered"
              + " sessions, until the brokers answer.",
          topic,
          real.toString());
    }
  }

  /** Made on first use, so that a producer that names its partitions has no second client. */
  private synchronized Admin admin() {
    if (closed) {
      throw new IllegalStateException("The producer is closed.");
    }
    if (admin == null) {
      admin = Admin.create(settings);
    }
    return admin;
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (admin != null) {
      // Zero would mean to wait for the client's thread without end.
      admin.close(Duration.ofMillis(1));
    }
  }
}
