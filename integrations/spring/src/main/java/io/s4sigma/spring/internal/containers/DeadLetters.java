package io.s4sigma.spring.internal.containers;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.spring.internal.serdes.Received;
import io.s4sigma.spring.internal.serdes.Republishing;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.kafka.KafkaException;
import org.springframework.kafka.listener.ConsumerAwareRecordRecoverer;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer.HeaderNames.HeadersToAdd;

/** Publishes failed records as they were received, or else throws. */
public final class DeadLetters {
  private static final Logger log = LoggerFactory.getLogger(DeadLetters.class);

  private static final Pattern DEAD_LETTER_TOPIC = Pattern.compile(".+(-dlt|\\.DLT)");

  private static final long PAUSE_MS = 1_000;

  private final RawProducers producers;
  private final Supplier<Map<String, Object>> factory;

  /** Takes the settings of the consumers' factory, for a container that we know nothing of. */
  public DeadLetters(RawProducers producers, Supplier<Map<String, Object>> factory) {
    this.producers = producers;
    this.factory = factory;
  }

  /** For the records on which a listener fails. */
  ConsumerAwareRecordRecoverer recoverer() {
    return (record, consumer, failure) -> {
      try {
        publish(
            Received.original(record),
            consumer,
            failure != null ? failure : new IllegalStateException("The listener failed."));
      } catch (RuntimeException e) {
        Utils.sleep(PAUSE_MS); // Spring delivers the record again at once.
        throw e;
      }
    };
  }

  void publish(
      ConsumerRecord<byte[], byte[]> record, @Nullable Consumer<?, ?> consumer, Exception failure) {
    RunningContainer container = RunningContainer.onThisThread();
    TopicPartition chosen = container == null ? null : container.destination(record, failure);
    String place = record.topic() + "-" + record.partition() + "@" + record.offset();
    if (chosen == null && DEAD_LETTER_TOPIC.matcher(record.topic()).matches()) {
      log.error("{} has failed, and stays in its dead-letter topic.", place, failure);
      return;
    }
    TopicPartition to =
        chosen != null ? chosen : new TopicPartition(record.topic() + "-dlt", record.partition());
    Map<String, Object> settings = container != null ? container.settings() : factory.get();
    if (record.key() != null && ClientSettings.hasKeySource(settings)) {
      requireSameSecret(record.topic(), to.topic(), Settings.parseBesideFields(settings));
    }
    var recoverer = new DeadLetterPublishingRecoverer(producers.beside(settings), (it, e) -> to);
    if (Settings.parseBesideFields(settings).showsErrors()) {
      recoverer.excludeHeader(HeadersToAdd.EX_MSG, HeadersToAdd.EX_STACKTRACE);
    }
    try {
      recoverer.accept(record, consumer, failure);
    } catch (RuntimeException e) {
      throw new KafkaException(
          "The dead letter of %s was not published. Create %s, and let this application write to it."
              .formatted(place, to.topic()),
          e);
    }
    log.error("{} has failed, and is now a dead letter in {}.", place, to.topic(), failure);
  }

  private static void requireSameSecret(String from, String to, Settings settings) {
    try (Opener opener = new Opener(settings)) {
      RecordKeySecret there = opener.recordKeys().secretOf(to);
      RecordKeySecret own = opener.recordKeys().secretOf(from);
      if (there != null && (own == null || own.id() != there.id())) {
        throw opener.meters().failed(Republishing.otherSecret(to));
      }
    }
  }
}
