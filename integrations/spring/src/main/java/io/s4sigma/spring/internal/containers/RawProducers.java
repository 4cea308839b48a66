package io.s4sigma.spring.internal.containers;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;

/** The producers of our own dead letters, each made when it is first needed. */
public final class RawProducers implements AutoCloseable {
  private static final Set<String> NOT_FOR_US =
      Set.of("client.id", "interceptor.classes", "partitioner.class", "transactional.id");

  /** A consumer waits for each send, and must be back at its poll in time. */
  private static final Map<String, Object> LIMITS =
      Map.of(
          "acks", "all",
          "linger.ms", 0,
          "max.block.ms", 3_000,
          "request.timeout.ms", 10_000,
          "delivery.timeout.ms", 20_000,
          "max.request.size", 32 << 20);

  private final Supplier<Collection<Map<String, Object>>> appProducers;
  private final Map<Map<String, Object>, KafkaTemplate<byte[], byte[]>> templates =
      new ConcurrentHashMap<>();

  /** Takes the settings of the application's producer factories. */
  public RawProducers(Supplier<Collection<Map<String, Object>>> appProducers) {
    this.appProducers = appProducers;
  }

  /** It logs in as the application's producers to that cluster do, or else as the consumer. */
  KafkaTemplate<byte[], byte[]> beside(Map<String, Object> consumer) {
    Map<String, Object> settings =
        new HashMap<>(
            appProducers.get().stream()
                .filter(producer -> servers(producer).equals(servers(consumer)))
                .findFirst()
                .orElse(consumer));
    Set<String> consumersOnly = new HashSet<>(ConsumerConfig.configNames());
    consumersOnly.removeAll(ProducerConfig.configNames());
    settings
        .keySet()
        .removeIf(
            it -> it.startsWith("s4.") || NOT_FOR_US.contains(it) || consumersOnly.contains(it));
    settings.putAll(LIMITS);
    return templates.computeIfAbsent(settings, RawProducers::template);
  }

  private static List<String> servers(Map<String, Object> client) {
    return List.of(
        String.valueOf(client.get("bootstrap.servers")).replaceAll("[\\[\\]\\s]", "").split(","));
  }

  private static KafkaTemplate<byte[], byte[]> template(Map<String, Object> settings) {
    var bytes = new ByteArraySerializer();
    var template = new KafkaTemplate<>(new DefaultKafkaProducerFactory<>(settings, bytes, bytes));
    template.setProducerListener(null); // The recoverer reports a failure.
    return template;
  }

  @Override
  public void close() {
    templates.values().forEach(template -> template.getProducerFactory().reset());
  }
}
