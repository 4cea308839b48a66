package io.s4sigma.it.spring;

import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.listener.ConsumerAwareRecordRecoverer;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer.HeaderNames.HeadersToAdd;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.support.LoggingProducerListener;
import org.springframework.kafka.support.serializer.DeserializationException;
import org.springframework.util.backoff.FixedBackOff;

@Configuration
class KafkaErrors {
  @Bean
  DefaultErrorHandler errorHandler(KafkaTemplate<?, ?> encrypting) {
    var asReceived = deadLetters(new KafkaTemplate<>(withoutEncryption(encrypting)));
    var encrypted = deadLetters(encrypting);
    ConsumerAwareRecordRecoverer recoverer =
        (record, consumer, failure) -> {
          for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof S4SerializationException s4
                && (s4.retriable() || s4.reason() == Reason.MISCONFIGURED)) {
              throw s4; // The record is not at fault, and Spring delivers it again.
            }
          }
          // A value that is not null has been decrypted, and must be encrypted again.
          (record.value() == null ? asReceived : encrypted).accept(record, consumer, failure);
        };
    var handler = new DefaultErrorHandler(recoverer, new FixedBackOff(100, 2));
    handler.addRetryableExceptions(DeserializationException.class); // With a pause in between.
    return handler;
  }

  /** A factory of its own, since one that holds a serializer ignores an override of it. */
  private static <K> ProducerFactory<K, byte[]> withoutEncryption(KafkaTemplate<K, ?> template) {
    ProducerFactory<K, ?> factory = template.getProducerFactory();
    Map<String, Object> settings = new HashMap<>(factory.getConfigurationProperties());
    settings.remove("interceptor.classes");
    return new DefaultKafkaProducerFactory<>(
        settings, factory.getKeySerializerSupplier(), ByteArraySerializer::new);
  }

  private static DeadLetterPublishingRecoverer deadLetters(KafkaTemplate<?, ?> template) {
    var recoverer = new DeadLetterPublishingRecoverer(template);
    // Headers are not encrypted, and an exception can quote the value.
    recoverer.excludeHeader(HeadersToAdd.EX_MSG, HeadersToAdd.EX_STACKTRACE);
    return recoverer;
  }

  /** Spring Boot's own listener logs the value of a record that could not be sent. */
  @Bean
  LoggingProducerListener<Object, Object> producerListener() {
    var listener = new LoggingProducerListener<Object, Object>();
    listener.setIncludeContents(false);
    return listener;
  }
}
