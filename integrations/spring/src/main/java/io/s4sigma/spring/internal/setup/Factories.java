package io.s4sigma.spring.internal.setup;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4ProducerInterceptor;
import io.s4sigma.spring.internal.containers.DeadLetters;
import io.s4sigma.spring.internal.containers.RawProducers;
import io.s4sigma.spring.internal.containers.WaitingConsumer;
import io.s4sigma.spring.internal.serdes.KeyReader;
import io.s4sigma.spring.internal.serdes.KeyWriter;
import io.s4sigma.spring.internal.serdes.Ours;
import io.s4sigma.spring.internal.serdes.PersonRules;
import io.s4sigma.spring.internal.serdes.Sealing;
import io.s4sigma.spring.internal.serdes.ValueReader;
import io.s4sigma.spring.internal.serdes.ValueWriter;
import io.s4sigma.spring.internal.support.ConfigVariables;
import io.s4sigma.spring.internal.support.Fields;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;

/**
 * Changes Spring's factories in place, since templates and containers already hold them. Each gets
 * suppliers, which no override of a class can get around, and which a copy of the factory keeps.
 */
final class Factories {
  static final String INTERCEPTORS = "interceptor.classes";
  private static final String KEY_READERS = "keyDeserializerSupplier";
  private static final String VALUE_READERS = "valueDeserializerSupplier";

  /** Marks a supplier as ours. */
  private interface Wrapping<S> extends Supplier<@Nullable S> {}

  final RawProducers rawProducers = new RawProducers(this::producerSettings);

  private final EnvironmentSettings environment;
  private final OpenKeys keys;
  private final ApplicationEventPublisher events;
  private final List<WeakReference<DefaultKafkaProducerFactory<?, ?>>> producers =
      new ArrayList<>();

  /** Whether each would configure an instance of the application's. It now configures ours. */
  private final Map<Object, Boolean> configuring = new WeakHashMap<>();

  private boolean keysInCode;

  Factories(EnvironmentSettings environment, OpenKeys keys, ApplicationEventPublisher events) {
    this.events = events;
    this.environment = environment;
    this.keys = keys;
  }

  /** It may be called again, and then wraps what the application has set since. */
  synchronized <K, V> void wrap(DefaultKafkaProducerFactory<K, V> factory) {
    Supplier<@Nullable Serializer<K>> ofKeys = factory.getKeySerializerSupplier();
    Supplier<@Nullable Serializer<V>> ofValues = factory.getValueSerializerSupplier();
    if (configuring.putIfAbsent(factory, factory.isConfigureSerializers()) == null) {
      setUp(factory, ValueWriter.unwrapped(get(ofValues)));
    }
    boolean configures = configuring.getOrDefault(factory, true);
    factory.setConfigureSerializers(true);
    if (!(ofKeys instanceof Wrapping)) {
      factory.setKeySerializerSupplier(
          (Wrapping<Serializer<K>>)
              () ->
                  KeyWriter.of(
                      KeyWriter.unwrapped(get(ofKeys)),
                      configures,
                      factory.getConfigurationProperties()));
    }
    if (!(ofValues instanceof Wrapping)) {
      factory.setValueSerializerSupplier(
          (Wrapping<Serializer<V>>)
              () -> new ValueWriter<>(ValueWriter.unwrapped(get(ofValues)), configures));
      factory.reset(); // It may have made a producer already.
    }
  }

  private <K, V> void setUp(DefaultKafkaProducerFactory<K, V> factory, @Nullable Object given) {
    factory.updateConfigs(environment.missingFrom(factory.getConfigurationProperties()));
    Map<String, Object> before = factory.getConfigurationProperties();
    List<String> interceptors = without(S4ProducerInterceptor.class, before);
    if (!Sealing.isForFields(before) && (given == null || !Ours.sealsFields(given))) {
      interceptors.add(S4ProducerInterceptor.class.getName());
    }
    factory.updateConfigs(
        Map.of(
            INTERCEPTORS,
            String.join(",", interceptors),
            "compression.type",
            before.getOrDefault("compression.type", "lz4")));
    Map<String, Object> settings = ConfigVariables.resolved(factory.getConfigurationProperties());
    if (opensKeys(settings, given)) {
      Sealing.writer(new ByteArraySerializer(), PersonRules.forSerde(settings)).close();
    }
    factory.addPostProcessor(
        producer ->
            FailedSends.quiet(requireWrapped(factory.getValueSerializerSupplier(), producer)));
    producers.removeIf(gone -> gone.refersTo(null));
    producers.add(new WeakReference<>(factory));
  }

  synchronized <K, V> void wrap(DefaultKafkaConsumerFactory<K, V> factory) {
    Supplier<@Nullable Deserializer<K>> ofKeys = supplier(factory, KEY_READERS);
    Supplier<@Nullable Deserializer<V>> ofValues = supplier(factory, VALUE_READERS);
    boolean asSet = Boolean.TRUE.equals(Fields.get(factory, "configureDeserializers"));
    if (configuring.putIfAbsent(factory, asSet) == null) {
      setUp(factory, ValueReader.unwrapped(get(ofValues)));
    }
    boolean configures = configuring.getOrDefault(factory, true);
    factory.setConfigureDeserializers(true);
    if (!(ofKeys instanceof Wrapping)) {
      factory.setKeyDeserializerSupplier(
          (Wrapping<Deserializer<K>>)
              () -> new KeyReader<>(KeyReader.unwrapped(get(ofKeys)), configures));
    }
    if (!(ofValues instanceof Wrapping)) {
      factory.setValueDeserializerSupplier(
          (Wrapping<Deserializer<V>>)
              () -> new ValueReader<>(ValueReader.unwrapped(get(ofValues)), configures));
    }
  }

  private <K, V> void setUp(DefaultKafkaConsumerFactory<K, V> factory, @Nullable Object given) {
    factory.updateConfigs(environment.missingFrom(factory.getConfigurationProperties()));
    factory.updateConfigs(Map.of(INTERCEPTORS, oursFirst(factory.getConfigurationProperties())));
    Map<String, Object> settings = ConfigVariables.resolved(factory.getConfigurationProperties());
    if (opensKeys(settings, given)) {
      Sealing.reader(new ByteArrayDeserializer(), settings).close();
    }
    var deadLetters = new DeadLetters(rawProducers, factory::getConfigurationProperties);
    factory.addPostProcessor(
        consumer ->
            WaitingConsumer.around(
                requireWrapped(Fields.get(factory, VALUE_READERS), consumer), deadLetters, events));
  }

  /**
   * False if an instance of ours brings its own. What is wrong with either fails here, at start.
   */
  private boolean opensKeys(Map<String, Object> settings, @Nullable Object given) {
    if (given != null && Ours.isIn(given)) {
      Ours.topics(given);
      if (!EnvironmentSettings.hasKeySource(settings)) {
        keysInCode = true;
        return false;
      }
    }
    keys.open(settings);
    return true;
  }

  synchronized boolean hasKeysInCode() {
    return keysInCode;
  }

  private synchronized Collection<Map<String, Object>> producerSettings() {
    return producers.stream()
        .map(WeakReference::get)
        .filter(Objects::nonNull)
        .map(DefaultKafkaProducerFactory::getConfigurationProperties)
        .toList();
  }

  private static <C extends AutoCloseable> C requireWrapped(@Nullable Object supplier, C client) {
    if (!(supplier instanceof Wrapping)) {
      Utils.closeQuietly(client, "a client without encryption");
      throw new ConfigException(
          "This factory was given another value serde after s4sigma had wrapped its own, so values"
              + " would not be encrypted. Set the serde where you make the factory.");
    }
    return client;
  }

  /** A consumer's interceptors. */
  static String oursFirst(Map<String, Object> consumer) {
    List<String> interceptors = without(S4ConsumerInterceptor.class, consumer);
    interceptors.add(0, S4ConsumerInterceptor.class.getName());
    return String.join(",", interceptors);
  }

  private static List<String> without(Class<?> interceptor, Map<String, Object> settings) {
    List<String> names = new ArrayList<>(ClientSettings.interceptors(settings));
    names.remove(interceptor.getName());
    return names;
  }

  @SuppressWarnings("unchecked")
  private static <S> @Nullable Supplier<@Nullable S> supplier(Object factory, String field) {
    return (Supplier<@Nullable S>) Fields.get(factory, field);
  }

  private static <S> @Nullable S get(@Nullable Supplier<@Nullable S> supplier) {
    return supplier == null ? null : supplier.get();
  }
}
