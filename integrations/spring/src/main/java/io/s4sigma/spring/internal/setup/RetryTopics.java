package io.s4sigma.spring.internal.setup;

import io.s4sigma.core.records.TopicNames;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.spring.internal.containers.RunningContainer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigException;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.support.TopicPartitionOffset;

/** Sees to it that a listener's retry and dead-letter topics open what its main topics do. */
final class RetryTopics {
  private RetryTopics() {}

  /** Throws a ConfigException where only the user can. */
  static void follow(
      AbstractMessageListenerContainer<?, ?> main, AbstractMessageListenerContainer<?, ?> retry) {
    Settings settings = Settings.parseBesideFields(RunningContainer.settingsOf(retry));
    TopicNames names = new TopicNames(settings);
    Map<String, String> aliases = new LinkedHashMap<>(settings.aliases());
    List<String> sources = topics(main);
    List<String> copies = topics(retry);
    // Spring names one for each of the main topics, in their order.
    for (int i = 0; i < Math.min(sources.size(), copies.size()); i++) {
      String source = sources.get(i);
      String copy = copies.get(i);
      if (settings.isPlain(source) && !settings.isPlain(copy)) {
        throw new ConfigException(
            ("%s is a plain topic, and its failed records go to %s as they are, where they would be"
                    + " refused. Add that name, or a pattern for all of its kind, to"
                    + " s4.plain.topics.")
                .formatted(source, copy));
      }
      if (!names.of(copy).containsAll(names.of(source))) {
        aliases.putIfAbsent(copy, settings.aliases().getOrDefault(source, source));
      }
    }
    if (!aliases.equals(settings.aliases())) {
      Overrides.set(
          retry,
          Definitions.TOPIC_ALIASES,
          aliases.entrySet().stream().map(Object::toString).collect(Collectors.joining(",")));
    }
  }

  private static List<String> topics(AbstractMessageListenerContainer<?, ?> container) {
    String[] topics = container.getContainerProperties().getTopics();
    TopicPartitionOffset[] assigned = container.getContainerProperties().getTopicPartitions();
    if (topics != null) {
      return List.of(topics);
    }
    return assigned == null
        ? List.of()
        : Arrays.stream(assigned).map(TopicPartitionOffset::getTopic).distinct().toList();
  }
}
