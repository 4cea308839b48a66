package io.s4sigma.local.broker;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The settings that make a small cluster quick to start and complete, even on one node. */
final class BrokerSettings {
  static final String PLAIN_LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule";

  private BrokerSettings() {}

  static Map<String, String> forCluster(int nodes) {
    String replicas = Integer.toString(nodes);
    String majority = Integer.toString(nodes / 2 + 1);
    Map<String, String> settings = new HashMap<>();
    settings.put("process.roles", "broker,controller");
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("inter.broker.listener.name", "INTERNAL");
    settings.put("listener.security.protocol.map", protocols("PLAINTEXT"));
    settings.put("default.replication.factor", replicas);
    settings.put("min.insync.replicas", majority);
    for (String topic :
        new String[] {"offsets.topic", "transaction.state.log", "share.coordinator.state.topic"}) {
      settings.put(topic + ".num.partitions", "1");
      settings.put(topic + ".replication.factor", replicas);
    }
    settings.put("transaction.state.log.min.isr", majority);
    settings.put("share.coordinator.state.topic.min.isr", majority);
    settings.put("group.initial.rebalance.delay.ms", "0");
    settings.put("group.min.session.timeout.ms", "1000");
    for (String protocol : new String[] {"consumer", "share", "streams"}) {
      settings.put("group." + protocol + ".min.heartbeat.interval.ms", "500");
      settings.put("group." + protocol + ".heartbeat.interval.ms", "500");
    }
    settings.put("broker.heartbeat.interval.ms", "500");
    // A busy machine must not get a healthy node fenced.
    settings.put("broker.session.timeout.ms", "18000");
    // With one node there is nobody to hand the partitions to.
    settings.put("controlled.shutdown.enable", Boolean.toString(nodes > 1));
    settings.put("num.network.threads", "2");
    settings.put("num.io.threads", "4");
    settings.put("background.threads", "2");
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(4 << 20));
    settings.put("log.index.size.max.bytes", Integer.toString(1 << 20));
    return settings;
  }

  /** Clients log in and ACLs apply. Nodes talk to each other on listeners without a login. */
  static Map<String, String> forUsers(Map<String, String> passwords, String superUser) {
    StringBuilder login = new StringBuilder(PLAIN_LOGIN + " required");
    passwords.forEach(
        (user, password) -> login.append(" user_%s=\"%s\"".formatted(user, password)));
    return Map.of(
        "listener.security.protocol.map",
        protocols("SASL_PLAINTEXT"),
        "sasl.enabled.mechanisms",
        "PLAIN",
        "listener.name.client.plain.sasl.jaas.config",
        login + ";",
        "authorizer.class.name",
        "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users",
        "User:ANONYMOUS;User:" + superUser);
  }

  /** Goes on top of {@link #forUsers}. */
  static Map<String, String> forTls(Path keystore, String password) {
    return Map.of(
        "listener.security.protocol.map", protocols("SASL_SSL"),
        "ssl.keystore.location", keystore.toString(),
        "ssl.keystore.password", password);
  }

  static String listeners(int client, int internal, int controller) {
    return String.join(
        ",",
        "CLIENT://" + Ports.HOST + ":" + client,
        "INTERNAL://" + Ports.HOST + ":" + internal,
        "CONTROLLER://" + Ports.HOST + ":" + controller);
  }

  private static String protocols(String client) {
    return "CLIENT:" + client + ",INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT";
  }
}
