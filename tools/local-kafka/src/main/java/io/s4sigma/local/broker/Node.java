package io.s4sigma.local.broker;

import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import kafka.server.BrokerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.Feature;
import org.apache.kafka.server.common.MetadataVersion;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** One KRaft node, both broker and controller. It keeps its ports and logs across a restart. */
final class Node {
  private final int id;
  private final int port;
  private final Path logDirectory;
  private final Map<String, String> settings;
  private @Nullable KafkaRaftServer server;

  Node(int id, int port, Path logDirectory, Map<String, String> settings) {
    this.id = id;
    this.port = port;
    this.logDirectory = logDirectory;
    this.settings = settings;
  }

  int id() {
    return id;
  }

  String address() {
    return Ports.HOST + ":" + port;
  }

  Path logDirectory() {
    return logDirectory;
  }

  Map<String, String> settings() {
    return Map.copyOf(settings);
  }

  void format(String clusterId) {
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
          .setNodeId(id)
          .setClusterId(clusterId)
          .setSupportedFeatures(Feature.PRODUCTION_FEATURES)
          .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
          .setControllerListenerName("CONTROLLER")
          .setMetadataLogDirectory(logDirectory.toString())
          .addDirectory(logDirectory.toString())
          .run();
    } catch (Exception e) {
      throw new BrokerException("could not format " + logDirectory, e);
    }
  }

  /** Returns once the node takes requests, which needs a majority of the controllers. */
  synchronized void start() {
    if (server == null) {
      KafkaRaftServer started = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
      server = started;
      started.startup();
    }
  }

  /** Waits for no controller's leave: if the others are gone, that would take five minutes. */
  synchronized void stopWithCluster() {
    if (server != null) {
      broker(server).shutdown(Duration.ZERO);
    }
    stop();
  }

  /** The server has no shutdown with a time limit, and does not show the part that has. */
  private static BrokerServer broker(KafkaRaftServer server) {
    try {
      Field field = KafkaRaftServer.class.getDeclaredField("broker");
      field.setAccessible(true);
      return (BrokerServer) ((Option<?>) field.get(server)).get();
    } catch (ReflectiveOperationException e) {
      throw new BrokerException("this version of Kafka keeps its broker elsewhere", e);
    }
  }

  synchronized void stop() {
    KafkaRaftServer running = server;
    if (running != null) {
      server = null;
      running.shutdown();
      running.awaitShutdown();
    }
  }
}
