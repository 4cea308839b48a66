package io.s4sigma.kafka.internal.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.core.misuse.StreamsHandlers;
import io.s4sigma.core.records.Blame;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.support.CauseChain;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.kafka.S4SerializationException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.errors.ErrorHandlerContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides whether a record that failed in Streams may be set aside, and makes its dead letter. Each
 * method returns that one letter, or none if the application has to stop.
 */
public final class DeadLetters {
  private static final Logger log = LoggerFactory.getLogger(DeadLetters.class);
  private static final String HEADER = "__streams.errors.";
  private static final Pattern INTERNAL_TOPIC =
      Pattern.compile("(?i).*-(repartition|subscription-(registration|response)(-\\d+)?-topic)");

  private final String topic;
  private final boolean logsMessages;

  public DeadLetters(Map<String, ?> streams) {
    topic = ClientSettings.text(streams, StreamsHandlers.DEAD_LETTER_TOPIC);
    logsMessages =
        ClientSettings.text(streams, Definitions.WRAPPED_ERRORS).equalsIgnoreCase("show");
  }

  /** No processor has seen this record, so its headers are still those that it came with. */
  public List<ProducerRecord<byte[], byte[]>> unread(ErrorHandlerContext at, Exception failure) {
    return letter(at, failure, mayPass(failure), new RecordHeaders(at.headers().toArray()));
  }

  /**
   * What Kafka or we throw at a processor is not about its input: a store is unreadable, or an
   * earlier record's send has failed, which Streams reports only once.
   */
  public List<ProducerRecord<byte[], byte[]>> unprocessed(
      ErrorHandlerContext at, Exception failure) {
    return letter(at, failure, has(failure, KafkaException.class), new RecordHeaders());
  }

  public List<ProducerRecord<byte[], byte[]>> unwritten(ErrorHandlerContext at, Exception failure) {
    return letter(at, failure, mayPass(failure), new RecordHeaders());
  }

  private static boolean mayPass(Exception failure) {
    S4SerializationException ours = Blame.find(failure);
    return (ours != null && Blame.mustWait(ours)) || has(failure, RetriableException.class);
  }

  private static boolean has(Throwable failure, Class<? extends Throwable> kind) {
    return CauseChain.of(failure).anyMatch(kind::isInstance);
  }

  private List<ProducerRecord<byte[], byte[]>> letter(
      ErrorHandlerContext at, Exception failure, boolean mayBeGood, Headers headers) {
    String place = "%s-%d at offset %d".formatted(at.topic(), at.partition(), at.offset());
    S4SerializationException ours = Blame.find(failure);
    Throwable shown = ours != null ? ours : Redaction.apply(failure, logsMessages);
    String obstacle = mayBeGood ? "the fault may not be the record's" : obstacle(at);
    if (obstacle != null) {
      log.error("Stopping at {} without a dead letter, as {}.", place, obstacle, shown);
      return List.of();
    }
    log.warn("Sending the record of {} to {}.", place, topic, shown);
    add(headers, "exception", failure.getClass().getName());
    add(headers, "message", ours != null ? ours.reason() : "(hidden)");
    add(headers, "topic", at.topic());
    add(headers, "partition", at.partition());
    add(headers, "offset", at.offset());
    // Not the context's timestamp, which an extractor may have taken from the decrypted value.
    return List.of(
        new ProducerRecord<>(topic, null, at.sourceRawKey(), at.sourceRawValue(), headers));
  }

  private @Nullable String obstacle(ErrorHandlerContext at) {
    if (topic.isEmpty()) {
      return StreamsHandlers.DEAD_LETTER_TOPIC + " is not set";
    } else if (at.taskId().subtopology() < 0) {
      return "Streams sends none for a global store";
    } else if (at.topic() == null || (at.sourceRawKey() == null && at.sourceRawValue() == null)) {
      return "Streams does not have the record as it was received";
    } else if (at.topic().equals(topic)) {
      return "it is a dead letter already";
    } else if (INTERNAL_TOPIC.matcher(at.topic()).matches()) {
      return "a record of an internal topic may hold what was decrypted";
    }
    return null;
  }

  private static void add(Headers headers, String name, Object value) {
    headers.add(HEADER + name, value.toString().getBytes(UTF_8));
  }
}
