package io.s4sigma.spring.internal.setup;

import io.s4sigma.spring.internal.serdes.Ours;
import io.s4sigma.spring.internal.support.Fields;
import io.s4sigma.spring.internal.support.Reach;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.core.RoutingKafkaTemplate;
import org.springframework.util.ClassUtils;

/**
 * Refuses the ways to Kafka that we cannot wrap, unless the application has put our serde there.
 */
final class OtherClients {
  private static final String STREAMS =
      "org.springframework.kafka.config.StreamsBuilderFactoryBean";
  private static final String BINDER =
      "org.springframework.cloud.stream.binder.kafka.KafkaMessageChannelBinder";

  /** By name, since an application or a version of Spring may lack each. */
  private static final Set<String> CLIENTS =
      Set.of(
          "org.springframework.kafka.core.ShareConsumerFactory",
          "reactor.kafka.sender.KafkaSender",
          "reactor.kafka.receiver.KafkaReceiver");

  private static final String FIX =
      " Name S4Serializer or S4Deserializer in its settings, as in docs/guides/clients.md.";

  private static final ClassValue<List<String>> SUPERTYPES =
      new ClassValue<>() {
        @Override
        protected List<String> computeValue(Class<?> type) {
          return Stream.concat(
                  Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass),
                  ClassUtils.getAllInterfacesForClassAsSet(type).stream())
              .map(Class::getName)
              .toList();
        }
      };

  private OtherClients() {}

  static void refuseBinder() {
    if (ClassUtils.isPresent(BINDER, null)) {
      throw new ConfigException(
          "Spring Cloud Stream makes its Kafka clients where s4sigma cannot wrap them. Use"
              + " s4sigma-serde in place of the starter, and name its classes in the binder's settings.");
    }
  }

  /**
   * Throws a ConfigException for a part that would send plaintext or deliver ciphertext.
   *
   * @param bean the name of the bean that is the part, or holds it
   */
  static void check(Object part, String bean, boolean isBean, EnvironmentSettings environment) {
    if (part instanceof ProducerFactory || part instanceof ConsumerFactory) {
      requireDefaultInside(part, bean);
    } else if (isA(part, Set.of(STREAMS))) {
      setUpStreams(part, bean, environment);
    } else if (isA(part, CLIENTS)
        || (isBean && (part instanceof KafkaProducer || part instanceof KafkaConsumer))) {
      if (Reach.from(part, OtherClients::leadsToSerde).stream().noneMatch(Ours::is)) {
        throw refusal(part, bean, FIX);
      }
    }
  }

  private static void requireDefaultInside(Object factory, String bean) {
    boolean placeholder =
        factory.getClass().getName().startsWith(RoutingKafkaTemplate.class.getName());
    if (!placeholder
        && Reach.from(
                factory, part -> part instanceof ProducerFactory || part instanceof ConsumerFactory)
            .stream()
            .noneMatch(
                part ->
                    part instanceof DefaultKafkaProducerFactory
                        || part instanceof DefaultKafkaConsumerFactory)) {
      throw refusal(
          factory,
          bean,
          " Use a DefaultKafkaProducerFactory or DefaultKafkaConsumerFactory, or delegate to one.");
    }
  }

  /** A topology names serdes of its own, which nobody can wrap for it. */
  private static void setUpStreams(Object builder, String bean, EnvironmentSettings environment) {
    if (!(Fields.get(builder, "properties") instanceof Properties properties)) {
      return; // It is looked at again before it starts.
    }
    Object serde = properties.get("default.value.serde");
    if (serde == null || !Ours.is(serde)) {
      throw refusal(
          builder,
          bean,
          " Set spring.kafka.streams.properties[default.value.serde] to io.s4sigma.kafka.S4Serde,"
              + " and follow docs/guides/streams.md.");
    }
    Map<String, Object> own = new HashMap<>();
    properties.forEach((name, value) -> own.put(name.toString(), value));
    properties.putAll(environment.missingFrom(own));
    StreamsHeaders.install(properties);
  }

  private static boolean leadsToSerde(Object part) {
    String name = part.getClass().getName();
    return Reach.isLambda(part)
        || part instanceof Serializer
        || part instanceof Deserializer
        || name.startsWith("reactor.kafka.")
        || name.matches(
            "org\\.apache\\.kafka\\..*\\.(Plugin|Deserializers|(Classic|Async|Legacy)KafkaConsumer)");
  }

  private static boolean isA(Object part, Set<String> names) {
    return !Collections.disjoint(SUPERTYPES.get(part.getClass()), names);
  }

  private static ConfigException refusal(Object part, String bean, String fix) {
    return new ConfigException(
        "s4sigma cannot wrap the %s of the bean '%s', so its values would not be encrypted.%s"
            .formatted(part.getClass().getName(), bean, fix));
  }
}
