package io.s4sigma.local.broker;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * A real Kafka cluster of one or three nodes inside this JVM. It listens on 127.0.0.1 only, and
 * keeps its logs in a temporary folder that is deleted on {@link #close} or when the JVM exits.
 * Nodes are numbered from 0.
 */
public final class EmbeddedKafka implements AutoCloseable {
  private static final String SUPER_USER = "admin";

  private final Path directory;
  private final List<Node> nodes = new ArrayList<>();
  private final Map<String, String> passwords;
  private final Map<String, String> trust;
  private final Thread exitHook = new Thread(this::destroy, "embedded-kafka-exit");
  private @Nullable Admin admin;
  private boolean closed;

  private EmbeddedKafka(Builder builder, Path directory) {
    this.directory = directory;
    this.passwords = Map.copyOf(builder.passwords);
    this.trust = Map.copyOf(builder.trust);
    int[] controllers = IntStream.generate(Ports::free).limit(builder.nodes).toArray();
    String voters =
        IntStream.range(0, builder.nodes)
            .mapToObj(id -> id + "@" + Ports.HOST + ":" + controllers[id])
            .collect(joining(","));
    for (int id = 0; id < builder.nodes; id++) {
      int port = id == 0 && builder.port != 0 ? builder.port : Ports.free();
      Path logs = directory.resolve("node-" + id);
      Map<String, String> settings = BrokerSettings.forCluster(builder.nodes);
      if (!passwords.isEmpty()) {
        settings.putAll(BrokerSettings.forUsers(passwords, SUPER_USER));
      }
      settings.putAll(builder.settings);
      settings.put("node.id", Integer.toString(id));
      settings.put("log.dirs", logs.toString());
      settings.put("controller.quorum.voters", voters);
      String listeners = BrokerSettings.listeners(port, Ports.free(), controllers[id]);
      settings.put("listeners", listeners);
      if (id == 0 && builder.relay != null) {
        builder.relay.forwardTo(port);
        settings.put(
            "advertised.listeners",
            listeners.replace(Ports.HOST + ":" + port + ",", builder.relay.address() + ","));
      }
      nodes.add(new Node(id, port, logs, settings));
    }
  }

  /** Starts one node on a free port. */
  public static EmbeddedKafka start() {
    return builder().start();
  }

  /** Describes a cluster other than one plain node on a free port. */
  public static Builder builder() {
    return new Builder();
  }

  /** The addresses of all nodes, running or not. */
  public String bootstrapServers() {
    return nodes.stream().map(Node::address).collect(joining(","));
  }

  /** A new, mutable map of what a client needs to connect, with every right. */
  public Map<String, Object> clientSettings() {
    return passwords.isEmpty()
        ? new HashMap<>(Map.of("bootstrap.servers", bootstrapServers()))
        : clientSettings(SUPER_USER);
  }

  /** A new, mutable map of what a client needs to log in as a {@link Builder#user}. */
  public Map<String, Object> clientSettings(String user) {
    String password = passwords.get(user);
    if (password == null) {
      throw new IllegalArgumentException("this cluster has no user " + user);
    }
    String login = " required username=\"%s\" password=\"%s\";".formatted(user, password);
    Map<String, Object> settings = new HashMap<>();
    settings.put("bootstrap.servers", bootstrapServers());
    settings.put("security.protocol", trust.isEmpty() ? "SASL_PLAINTEXT" : "SASL_SSL");
    settings.putAll(trust);
    settings.put("sasl.mechanism", "PLAIN");
    settings.put("sasl.jaas.config", BrokerSettings.PLAIN_LOGIN + login);
    return settings;
  }

  /** An admin client with every right. It is closed with the cluster. */
  public synchronized Admin admin() {
    if (admin == null) {
      admin = Admin.create(clientSettings());
    }
    return admin;
  }

  /** Creates a topic with a replica on every node, and waits until it can be used. */
  public void createTopic(String name, int partitions) {
    createTopic(name, partitions, Map.of());
  }

  /** The same, with topic settings. */
  public void createTopic(String name, int partitions, Map<String, String> settings) {
    Topics.create(admin(), name, partitions, settings);
  }

  /** The folder of each node that holds its {@code TOPIC-PARTITION} folders, by node number. */
  public List<Path> logDirectories() {
    return nodes.stream().map(Node::logDirectory).toList();
  }

  /** A node's broker settings, with which another process can run it while it is stopped here. */
  public Map<String, String> nodeSettings(int id) {
    return nodes.get(id).settings();
  }

  /** Shuts a node down cleanly. Its logs and ports are kept for {@link #startNode}. */
  public void stopNode(int id) {
    nodes.get(id).stop();
  }

  /** Starts a stopped node, and returns once it takes requests. */
  public void startNode(int id) {
    nodes.get(id).start();
  }

  /** Stops a node and starts it again. */
  public void restartNode(int id) {
    stopNode(id);
    startNode(id);
  }

  /** Stops every node and deletes the logs. */
  @Override
  public void close() {
    destroy();
    try {
      Runtime.getRuntime().removeShutdownHook(exitHook);
    } catch (IllegalStateException exiting) {
      // The hook has nothing left to do.
    }
  }

  private synchronized void boot() {
    Runtime.getRuntime().addShutdownHook(exitHook);
    String clusterId = Uuid.randomUuid().toString();
    nodes.forEach(node -> node.format(clusterId));
    onAllNodes(Node::start);
    Topics.await(
        "see every node", () -> admin().describeCluster().nodes().get().size() == nodes.size());
  }

  private synchronized void destroy() {
    if (closed) {
      return;
    }
    closed = true;
    if (admin != null) {
      admin.close(Duration.ZERO);
    }
    onAllNodes(Node::stopWithCluster);
    try {
      Utils.delete(directory.toFile());
    } catch (IOException e) {
      throw new BrokerException("could not delete " + directory, e);
    }
  }

  /** At once, since a node waits for a majority of the others. */
  private void onAllNodes(Consumer<Node> action) {
    try {
      CompletableFuture.allOf(
              nodes.stream()
                  .map(
                      node ->
                          CompletableFuture.runAsync(
                              () -> action.accept(node),
                              task -> new Thread(task, "embedded-kafka-" + node.id()).start()))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    } catch (CompletionException e) {
      throw new BrokerException("the embedded broker failed", e);
    }
  }

  /** What to start. */
  public static final class Builder {
    private final Map<String, String> settings = new HashMap<>();
    private final Map<String, String> passwords = new HashMap<>();
    private final Map<String, String> trust = new HashMap<>();
    private int nodes = 1;
    private int port;
    private @Nullable Relay relay;

    private Builder() {}

    /** One node, or three, of which any one may be stopped. */
    public Builder nodes(int nodes) {
      if (nodes != 1 && nodes != 3) {
        throw new IllegalArgumentException("a cluster has 1 or 3 nodes, not " + nodes);
      }
      this.nodes = nodes;
      return this;
    }

    /** The client port of node 0, or 0 for a free one. */
    public Builder port(int port) {
      this.port = port;
      return this;
    }

    /** Sends the clients of node 0 through a relay, which the caller closes last. */
    public Builder behind(Relay relay) {
      this.relay = relay;
      return this;
    }

    /** A broker setting for every node. Listeners and folders cannot be changed. */
    public Builder setting(String name, String value) {
      settings.put(name, value);
      return this;
    }

    /** Turns on SASL/PLAIN and ACLs, and adds a user who has no rights until given ACLs. */
    public Builder user(String name) {
      passwords.putIfAbsent(SUPER_USER, Uuid.randomUuid().toString());
      passwords.putIfAbsent(name, Uuid.randomUuid().toString());
      return this;
    }

    /**
     * Has users log in over TLS. The PKCS #12 file holds a key, and its certificate for 127.0.0.1.
     */
    public Builder tls(Path keystore, String password) {
      settings.putAll(BrokerSettings.forTls(keystore, password));
      trust.put("ssl.truststore.location", keystore.toString());
      trust.put("ssl.truststore.password", password);
      return user(SUPER_USER);
    }

    /** Starts the cluster, and returns once it takes requests. */
    public EmbeddedKafka start() {
      if (port != 0 && !Ports.isFree(port)) {
        throw new BrokerException(
            "cannot listen on " + Ports.HOST + ":" + port + ": the port is in use or reserved");
      }
      EmbeddedKafka cluster;
      try {
        cluster = new EmbeddedKafka(this, Files.createTempDirectory("s4-kafka-"));
      } catch (IOException e) {
        throw new BrokerException("could not make a temporary folder for the logs", e);
      }
      try {
        cluster.boot();
      } catch (RuntimeException e) {
        cluster.close();
        throw e;
      }
      return cluster;
    }
  }
}
