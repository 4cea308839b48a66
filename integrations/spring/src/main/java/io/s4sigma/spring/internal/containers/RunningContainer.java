package io.s4sigma.spring.internal.containers;

import io.s4sigma.core.settings.Settings;
import io.s4sigma.spring.internal.listeners.ListenerConversion;
import io.s4sigma.spring.internal.support.ConfigVariables;
import io.s4sigma.spring.internal.support.Fields;
import io.s4sigma.spring.internal.support.Reach;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.AfterRollbackProcessor;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;

/**
 * What we know of the container whose consumer runs on a thread.
 *
 * @param settings its consumer's, with the listener's overrides
 * @param commits whether it has a group to commit offsets for
 * @param recoverer the application's, if it has exactly one
 * @param conversion what is done to a value before its listener gets it, if anything
 */
public record RunningContainer(
    Map<String, Object> settings,
    boolean commits,
    @Nullable DeadLetterPublishingRecoverer recoverer,
    @Nullable ListenerConversion conversion) {
  private static final ThreadLocal<@Nullable RunningContainer> CURRENT = new ThreadLocal<>();

  static RunningContainer enter(AbstractMessageListenerContainer<?, ?> container) {
    Object[] handlers = {container.getCommonErrorHandler(), container.getAfterRollbackProcessor()};
    List<DeadLetterPublishingRecoverer> recoverers =
        Reach.from(Arrays.asList(handlers), RunningContainer::leadsToRecoverer).stream()
            .filter(DeadLetterPublishingRecoverer.class::isInstance)
            .map(DeadLetterPublishingRecoverer.class::cast)
            .toList();
    RunningContainer running =
        new RunningContainer(
            settingsOf(container),
            container.getGroupId() != null,
            recoverers.size() == 1 ? recoverers.get(0) : null,
            ListenerConversion.of(container.getContainerProperties().getMessageListener()));
    CURRENT.set(running);
    return running;
  }

  static void leave() {
    CURRENT.remove();
  }

  static @Nullable RunningContainer onThisThread() {
    return CURRENT.get();
  }

  static boolean commitsOnThisThread() {
    RunningContainer running = CURRENT.get();
    return running != null && running.commits;
  }

  static @Nullable ListenerConversion conversionOnThisThread() {
    RunningContainer running = CURRENT.get();
    return running == null ? null : running.conversion;
  }

  public static Map<String, Object> settingsOf(AbstractMessageListenerContainer<?, ?> container) {
    var factory = (ConsumerFactory<?, ?>) Fields.get(container, "consumerFactory");
    Map<String, Object> settings =
        new HashMap<>(Objects.requireNonNull(factory).getConfigurationProperties());
    Properties overrides = container.getContainerProperties().getKafkaConsumerProperties();
    overrides
        .stringPropertyNames()
        .forEach(name -> settings.put(name, overrides.getProperty(name)));
    overrides.forEach((name, value) -> settings.put(name.toString(), value));
    return ConfigVariables.resolved(settings);
  }

  boolean showsErrors() {
    return Settings.parseBesideFields(settings).showsErrors();
  }

  private static boolean leadsToRecoverer(Object part) {
    return !(part instanceof DeadLetterPublishingRecoverer)
        && (part instanceof CommonErrorHandler
            || part instanceof AfterRollbackProcessor
            || part instanceof BiConsumer
            || part.getClass().getSimpleName().equals("FailedRecordTracker"));
  }

  /** The other topic to which the application's recoverer would send the record, if any. */
  @SuppressWarnings("unchecked")
  @Nullable TopicPartition destination(ConsumerRecord<?, ?> record, Exception failure) {
    if (recoverer == null) {
      return null;
    }
    var resolver =
        (BiFunction<ConsumerRecord<?, ?>, Exception, @Nullable TopicPartition>)
            Objects.requireNonNull(Fields.get(recoverer, "destinationResolver"));
    try {
      TopicPartition chosen = resolver.apply(record, failure);
      return chosen == null || chosen.topic().equals(record.topic()) ? null : chosen;
    } catch (RuntimeException e) {
      return null; // It wanted the record's value, which nobody can give it.
    }
  }

  @Override
  public String toString() {
    return "RunningContainer"; // The settings hold secrets.
  }
}
