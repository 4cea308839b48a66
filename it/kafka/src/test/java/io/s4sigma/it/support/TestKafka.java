package io.s4sigma.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.local.broker.LogFiles;
import io.s4sigma.local.broker.Topics;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.Admin;

/**
 * The one broker that all tests share, started on first use. A test that stops a broker, or needs
 * three or SASL, starts an {@link io.s4sigma.local.broker.EmbeddedKafka} of its own.
 */
public final class TestKafka {
  private static final AtomicInteger names = new AtomicInteger();
  private static SharedBroker broker;
  private static Admin admin;

  private TestKafka() {}

  private static synchronized SharedBroker broker() {
    if (broker == null) {
      broker = SharedBroker.start();
    }
    return broker;
  }

  public static String bootstrapServers() {
    return broker().bootstrapServers();
  }

  /** A new, mutable map of what a client needs to connect. */
  public static Map<String, Object> clientSettings() {
    return new HashMap<>(Map.of("bootstrap.servers", bootstrapServers()));
  }

  /** A shared admin client. Do not close it. */
  public static synchronized Admin admin() {
    if (admin == null) {
      admin = Admin.create(clientSettings());
    }
    return admin;
  }

  /** A name for a topic, group or application that no other test has. */
  public static String uniqueName(String prefix) {
    return prefix + "-" + names.incrementAndGet();
  }

  /** Creates a topic that is ready for use, and returns its unique name. */
  public static String newTopic(String prefix, int partitions) {
    return newTopic(prefix, partitions, Map.of());
  }

  public static String newTopic(String prefix, int partitions, Map<String, String> settings) {
    String name = uniqueName(prefix);
    Topics.create(admin(), name, partitions, settings);
    return name;
  }

  /** Whether the marker is in the topic's files on the broker's disk; see {@link LogFiles}. */
  public static boolean diskContains(String topic, String marker) {
    return LogFiles.contain(broker().logDirectories(topic), topic, marker.getBytes(UTF_8));
  }
}
