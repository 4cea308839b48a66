package io.s4sigma.core.streams;

import io.s4sigma.core.misuse.StreamsThreads;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.kafka.streams.TopologyDescription;
import org.apache.kafka.streams.TopologyDescription.Node;
import org.apache.kafka.streams.TopologyDescription.Processor;
import org.apache.kafka.streams.TopologyDescription.Sink;
import org.apache.kafka.streams.TopologyDescription.Source;
import org.jspecify.annotations.Nullable;

/**
 * What a stream thread's topology says of a topic. Only such a thread has one, so no other needs
 * Streams' jar.
 */
final class Layout {
  /** Where the stores are that a record may have passed on its way to a sink. */
  enum Stores {
    NONE,
    /** In the sink's own task, so the stack shows what they did. */
    IN_TASK,
    /** Before a repartition, or some other topic that the application both writes and reads. */
    BEFORE_TOPIC
  }

  private static final Pattern REPARTITION =
      Pattern.compile("(?i).*-(repartition|subscription-(registration|response)(-\\d+)?-topic)");

  private static final ThreadLocal<Optional<Layout>> OF_THREAD =
      ThreadLocal.withInitial(
          () ->
              StreamsThreads.topology().map(it -> new Layout(StreamsThreads.applicationId(), it)));

  private final Set<String> internal = new HashSet<>();

  /** Those whose name no store can go by. */
  private final Set<String> onlyOutputs = new HashSet<>();

  /** An internal topic's name lacks the application's id here. */
  private final Map<String, List<Node>> sinks = new HashMap<>();

  /** Those that work out a topic for each record. */
  private final List<Node> routers = new ArrayList<>();

  private final Map<String, Stores> before = new HashMap<>();
  private final Stores beforeRouters;

  private Layout(String application, Object description) {
    TopologyDescription topology = (TopologyDescription) description;
    Set<String> stores = new HashSet<>();
    Set<String> sources = new HashSet<>();
    topology.globalStores().forEach(global -> sources.addAll(topics(global.source())));
    for (Node node :
        topology.subtopologies().stream().flatMap(it -> it.nodes().stream()).toList()) {
      sources.addAll(topics(node));
      if (node instanceof Processor processor) {
        stores.addAll(processor.stores());
      } else if (node instanceof Sink sink && sink.topic() == null) {
        routers.add(sink);
      } else if (node instanceof Sink sink) {
        sinks.computeIfAbsent(sink.topic(), topic -> new ArrayList<>()).add(sink);
      }
    }
    stores.forEach(name -> internal.add(application + "-" + name + "-changelog"));
    for (String topic : sinks.keySet()) {
      if (mayRepartition(topic) && sources.contains(topic)) {
        internal.add(application + "-" + topic);
      }
      // A table's store may go by its source topic's name, and a join's buffer by the join's.
      if (!sources.contains(topic) && stores.stream().noneMatch(name -> name.startsWith(topic))) {
        onlyOutputs.add(topic);
      }
    }
    onlyOutputs.removeAll(internal);
    internal.removeAll(sinks.keySet());
    beforeRouters = storesBefore(List.of());
    sinks.forEach((topic, nodes) -> before.put(topic, storesBefore(nodes)));
  }

  /** Null on any other thread, as in a test driver, or if this release of Streams hides it. */
  static @Nullable Layout ofThread() {
    return OF_THREAD.get().orElse(null);
  }

  /** Whether the name has the form of a repartition topic's, or a foreign-key join's. */
  static boolean mayRepartition(String topic) {
    return (topic.endsWith("-repartition") || topic.endsWith("-topic"))
        && REPARTITION.matcher(topic).matches();
  }

  /** Whether this is one of the application's changelogs or repartition topics. */
  boolean isInternal(String topic) {
    return internal.contains(topic);
  }

  boolean isOnlyOutput(String topic) {
    return onlyOutputs.contains(topic);
  }

  /** Whether the application has named this topic in a sink. */
  boolean hasSink(String topic) {
    return sinks.containsKey(topic);
  }

  Stores storesBefore(String output) {
    return before.getOrDefault(output, beforeRouters);
  }

  private Stores storesBefore(List<Node> named) {
    List<Node> all = new ArrayList<>(routers);
    all.addAll(named);
    if (hasStore(upstream(all.stream().flatMap(sink -> feeders(sink).stream()).toList(), true))) {
      return Stores.BEFORE_TOPIC;
    }
    return hasStore(upstream(all, false)) ? Stores.IN_TASK : Stores.NONE;
  }

  /** The sinks that write what this one's task reads for it. */
  private List<Node> feeders(Node sink) {
    return upstream(List.of(sink), false).stream().flatMap(node -> writers(node).stream()).toList();
  }

  private List<Node> writers(Node node) {
    return topics(node).stream()
        .flatMap(topic -> sinks.getOrDefault(topic, List.of()).stream())
        .toList();
  }

  /** What a source reads by name. */
  private static Set<String> topics(Node node) {
    return node instanceof Source source && source.topicSet() != null
        ? source.topicSet()
        : Set.of();
  }

  private Set<Node> upstream(List<Node> from, boolean throughTopics) {
    Set<Node> found = new HashSet<>();
    Deque<Node> open = new ArrayDeque<>(from);
    while (!open.isEmpty()) {
      Node node = open.pop();
      if (found.add(node)) {
        open.addAll(node.predecessors());
        open.addAll(throughTopics ? writers(node) : List.of());
      }
    }
    return found;
  }

  private static boolean hasStore(Set<Node> nodes) {
    return nodes.stream().anyMatch(node -> node instanceof Processor it && !it.stores().isEmpty());
  }
}
