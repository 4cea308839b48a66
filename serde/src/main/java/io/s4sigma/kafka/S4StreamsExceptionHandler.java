package io.s4sigma.kafka;

import io.s4sigma.core.misuse.StreamsHandlers;
import io.s4sigma.core.records.Blame;
import io.s4sigma.kafka.internal.streams.DeadLetters;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.streams.errors.DeserializationExceptionHandler;
import org.apache.kafka.streams.errors.ErrorHandlerContext;
import org.apache.kafka.streams.errors.ProcessingExceptionHandler;
import org.apache.kafka.streams.errors.ProductionExceptionHandler;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Dead letters for Kafka Streams 4.2 or later. Name it in {@code
 * deserialization.exception.handler}, {@code processing.exception.handler} and {@code
 * production.exception.handler}.
 *
 * <p>A bad record goes to {@code errors.dead.letter.queue.topic.name} as it was received, without
 * the exception's message, and the application goes on. At a record that may be good, or that
 * cannot go there, the application stops. No record is dropped.
 *
 * <p>A record that was erased is passed over, with no dead letter. For that alone, name it only in
 * the first setting.
 */
public final class S4StreamsExceptionHandler
    implements DeserializationExceptionHandler,
        ProcessingExceptionHandler,
        ProductionExceptionHandler {
  private DeadLetters letters = new DeadLetters(Map.of());

  /** Streams makes and configures the instances. */
  public S4StreamsExceptionHandler() {}

  /**
   * Takes the application's settings.
   *
   * @throws ConfigException if Streams is too old, or one of the other two handlers is unsafe
   */
  @Override
  public void configure(Map<String, ?> configs) {
    if (Arrays.stream(DeserializationExceptionHandler.class.getMethods())
        .noneMatch(method -> method.getName().equals("handleError"))) {
      throw new ConfigException(
          "S4StreamsExceptionHandler needs Kafka Streams 4.2 or later. Upgrade it, or keep Kafka's"
              + " default handlers.");
    }
    StreamsHandlers.check(configs);
    letters = new DeadLetters(configs);
  }

  @Override
  public DeserializationExceptionHandler.Response handleError(
      ErrorHandlerContext context, ConsumerRecord<byte[], byte[]> record, Exception exception) {
    if (Blame.isErased(exception)) {
      return DeserializationExceptionHandler.Response.resume();
    }
    List<ProducerRecord<byte[], byte[]>> letter = letters.unread(context, exception);
    return letter.isEmpty()
        ? DeserializationExceptionHandler.Response.fail()
        : DeserializationExceptionHandler.Response.resume(letter);
  }

  @Override
  public ProcessingExceptionHandler.Response handleError(
      ErrorHandlerContext context, @Nullable Record<?, ?> record, Exception exception) {
    List<ProducerRecord<byte[], byte[]>> letter = letters.unprocessed(context, exception);
    return letter.isEmpty()
        ? ProcessingExceptionHandler.Response.fail()
        : ProcessingExceptionHandler.Response.resume(letter);
  }

  /** A send failed. By now the context may be another record's, so there is no dead letter. */
  @Override
  public ProductionExceptionHandler.Response handleError(
      ErrorHandlerContext context, ProducerRecord<byte[], byte[]> record, Exception exception) {
    return exception instanceof RetriableException
        ? ProductionExceptionHandler.Response.retry()
        : ProductionExceptionHandler.Response.fail();
  }

  @Override
  @SuppressWarnings("rawtypes") // As Kafka declares it.
  public ProductionExceptionHandler.Response handleSerializationError(
      ErrorHandlerContext context,
      ProducerRecord record,
      Exception exception,
      SerializationExceptionOrigin origin) {
    List<ProducerRecord<byte[], byte[]>> letter = letters.unwritten(context, exception);
    return letter.isEmpty()
        ? ProductionExceptionHandler.Response.fail()
        : ProductionExceptionHandler.Response.resume(letter);
  }
}
