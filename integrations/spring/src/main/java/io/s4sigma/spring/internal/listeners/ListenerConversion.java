package io.s4sigma.spring.internal.listeners;

import io.s4sigma.core.beside.LaterConversion;
import io.s4sigma.spring.internal.support.Fields;
import io.s4sigma.spring.internal.support.Reach;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.GenericMessageListener;
import org.springframework.kafka.listener.adapter.BatchMessagingMessageListenerAdapter;
import org.springframework.kafka.listener.adapter.MessagingMessageListenerAdapter;
import org.springframework.kafka.support.converter.ConversionException;
import org.springframework.kafka.support.converter.RecordMessageConverter;
import org.springframework.messaging.Message;
import org.springframework.messaging.converter.MessageConversionException;
import org.springframework.util.ReflectionUtils;

/** Converts a value as the adapter of a {@code @KafkaListener} will, to see what comes of it. */
public record ListenerConversion(RecordMessageConverter converter, Type type)
    implements LaterConversion.Trial {
  /** Found by its name, since its parameters' types differ between Spring Kafka 3 and 4. */
  private static final Method TO_MESSAGE =
      Stream.of(RecordMessageConverter.class.getMethods())
          .filter(method -> method.getName().equals("toMessage"))
          .findFirst()
          .orElseThrow();

  /** Null for a listener that takes its records as they are. */
  public static @Nullable ListenerConversion of(@Nullable Object listener) {
    if (listener == null) {
      return null;
    }
    for (Object part : Reach.from(listener, GenericMessageListener.class::isInstance)) {
      if (part instanceof MessagingMessageListenerAdapter<?, ?> adapter
          && adapter.isConversionNeeded()
          && !adapter.isConsumerRecords()
          && !is(adapter, "isConsumerRecordList")) {
        Object converter = Objects.requireNonNull(Fields.get(adapter, "messageConverter"));
        return new ListenerConversion((RecordMessageConverter) converter, typeOfOne(adapter));
      }
    }
    return null;
  }

  private static boolean is(Object adapter, String flag) {
    return Objects.equals(Fields.get(adapter, flag), true);
  }

  private static Type typeOfOne(MessagingMessageListenerAdapter<?, ?> adapter) {
    Object inferred = Fields.get(adapter, "inferredType");
    Type type = (Type) Objects.requireNonNullElse(inferred, Fields.get(adapter, "fallbackType"));
    boolean ofAll =
        adapter instanceof BatchMessagingMessageListenerAdapter
            && !is(adapter, "isMessageList")
            && Fields.get(adapter, "batchToRecordAdapter") == null;
    return ofAll && type instanceof ParameterizedType list
        ? list.getActualTypeArguments()[0]
        : type;
  }

  @Override
  public @Nullable Object convert(String topic, Headers headers, Object value) {
    var record = new ConsumerRecord<>(topic, 0, 0, null, value);
    for (Header header : headers) {
      if (header.value() != null) { // A header mapper may fail at an erased one.
        record.headers().add(header);
      }
    }
    try {
      Object made = ReflectionUtils.invokeMethod(TO_MESSAGE, converter, record, null, null, type);
      return made instanceof Message<?> message ? message.getPayload() : value;
    } catch (ConversionException | MessageConversionException e) {
      return null;
    } catch (RuntimeException e) {
      return value; // It may want more of the record than a trial has, so this proves nothing.
    }
  }
}
