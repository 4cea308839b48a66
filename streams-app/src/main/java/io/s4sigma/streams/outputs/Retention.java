package io.s4sigma.streams.outputs;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.DELETE_RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MIN_COMPACTION_LAG_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.REMOTE_LOG_STORAGE_ENABLE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** Finds the ways in which an output topic would delete what its input keeps. */
public record Retention(Cluster.Topic input, Cluster.Topic output) {
  private static final long NO_LIMIT = Long.MAX_VALUE;

  /** Of two topics that were there a moment ago. */
  public static Retention of(String input, String output, Cluster cluster) {
    return new Retention(existing(input, cluster), existing(output, cluster));
  }

  private static Cluster.Topic existing(String name, Cluster cluster) {
    Cluster.Topic topic = cluster.describe(name);
    if (topic == null) {
      throw Failure.unable(name + " has just been deleted", "run the command again");
    }
    return topic;
  }

  /** Fails with the exit code if the output's settings delete anything sooner. */
  public void requireNoShorter(int exitCode) {
    List<String> present = new ArrayList<>();
    List<String> needed = new ArrayList<>();
    boolean compacts = output.cleansUpBy(CLEANUP_POLICY_COMPACT);
    boolean compactsAlone = compacts && !input.cleansUpBy(CLEANUP_POLICY_COMPACT);
    if (compactsAlone) {
      present.add(CLEANUP_POLICY_CONFIG + "=" + output.setting(CLEANUP_POLICY_CONFIG));
      needed.add(CLEANUP_POLICY_CONFIG + "=" + CLEANUP_POLICY_DELETE);
    }
    for (String setting : List.of(RETENTION_MS_CONFIG, RETENTION_BYTES_CONFIG)) {
      long wanted = limit(input, setting);
      boolean shorter = limit(output, setting) < wanted;
      if (shorter) {
        present.add(setting + "=" + output.setting(setting));
      }
      // The change of policy wakes the limits that compaction ignores.
      if (shorter || compactsAlone) {
        needed.add(setting + "=" + (wanted == NO_LIMIT ? -1 : wanted));
      }
    }
    if (compacts && !compactsAlone) {
      for (String setting : List.of(MIN_COMPACTION_LAG_MS_CONFIG, DELETE_RETENTION_MS_CONFIG)) {
        if (output.number(setting, 0) < input.number(setting, 0)) {
          present.add(setting + "=" + output.setting(setting));
          needed.add(setting + "=" + input.setting(setting));
        }
      }
    }
    if (!present.isEmpty()) {
      throw new Failure(
          exitCode,
          "with %s, %s would delete records that %s keeps"
              .formatted(String.join(" and ", present), output.name(), input.name()),
          change(String.join(",", needed)));
    }
  }

  /**
   * The same {@code retention.bytes} is not enough, as a copy may be larger than its input. Kafka
   * deletes nothing for its size from a log that is within the limit.
   */
  public void requireRoom(Cluster cluster) {
    long limit = limit(output, RETENTION_BYTES_CONFIG);
    if (limit == NO_LIMIT) {
      return;
    }
    String lift = change(RETENTION_BYTES_CONFIG + "=-1");
    // The limit counts what is in tiered storage too, and a broker tells only what is on its disks.
    boolean tiered = Boolean.parseBoolean(output.setting(REMOTE_LOG_STORAGE_ENABLE_CONFIG));
    OptionalLong size = tiered ? OptionalLong.empty() : cluster.largestPartition(output.name());
    if (size.isEmpty()) {
      throw Failure.unable(
          "cannot tell whether %s is within its retention.bytes, since %s"
              .formatted(
                  output.name(),
                  tiered
                      ? "it has tiered storage"
                      : "the brokers do not tell its size; that takes an ACL to describe the cluster"),
          lift);
    }
    if (size.getAsLong() > limit) {
      throw new Failure(
          Failure.FINDING,
          "a partition of %s has %d bytes, and with retention.bytes=%d it would delete copied records"
              .formatted(output.name(), size.getAsLong(), limit),
          lift);
    }
  }

  /** Whether the input's own retention has given up a record with this timestamp. */
  boolean hasExpired(long timestamp) {
    return timestamp >= 0
        && System.currentTimeMillis() - timestamp > limit(input, RETENTION_MS_CONFIG);
  }

  private String change(String settings) {
    return "run 'kafka-configs.sh --bootstrap-server HOST:PORT --topic %s --alter --add-config %s', and then this command again"
        .formatted(output.name(), settings);
  }

  private static long limit(Cluster.Topic topic, String setting) {
    long limit = topic.cleansUpBy(CLEANUP_POLICY_DELETE) ? topic.number(setting, -1) : -1;
    return limit < 0 ? NO_LIMIT : limit;
  }
}
