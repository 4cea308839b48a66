package io.s4sigma.it.spring;

import java.util.Map;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.ConsumerAwareRecordRecoverer;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer;
import org.springframework.kafka.listener.DeadLetterPublishingRecoverer.HeaderNames.HeadersToAdd;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.support.LoggingProducerListener;
import org.springframework.util.backoff.FixedBackOff;

@Configuration
class KafkaErrors {
  @Bean
  DefaultErrorHandler errorHandler(KafkaTemplate<?, ?> encrypting) {
    Map<String, Object> bytes =
        Map.of("value.serializer", ByteArraySerializer.class, "interceptor.classes", "");
    var asReceived = deadLetters(new KafkaTemplate<>(encrypting.getProducerFactory(), bytes));
    var encrypted = deadLetters(encrypting);
    // A value that is not null has been decrypted, and must be encrypted again.
    ConsumerAwareRecordRecoverer recoverer =
        (record, consumer, failure) ->
            (record.value() == null ? asReceived : encrypted).accept(record, consumer, failure);
    return new DefaultErrorHandler(recoverer, new FixedBackOff(100, 2));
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
