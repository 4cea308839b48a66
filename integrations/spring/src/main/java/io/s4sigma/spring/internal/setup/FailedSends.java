package io.s4sigma.spring.internal.setup;

import io.s4sigma.spring.internal.support.Forwarding;
import io.s4sigma.spring.internal.support.Reach;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.springframework.kafka.core.KafkaOperations;
import org.springframework.kafka.support.LoggingProducerListener;
import org.springframework.kafka.support.ProducerListener;

/**
 * A template logs the value of a failed send. One that no bean holds is found only then, through
 * the callback that it gave to the producer.
 */
final class FailedSends {
  private FailedSends() {}

  @SuppressWarnings("unchecked")
  static <K, V> Producer<K, V> quiet(Producer<K, V> producer) {
    return Forwarding.proxy(
        Producer.class,
        (proxy, method, arguments) -> {
          if (arguments != null && arguments.length == 2 && arguments[1] instanceof Callback own) {
            arguments[1] = quiet(own);
          }
          return Forwarding.call(producer, method, arguments);
        });
  }

  private static Callback quiet(Callback own) {
    return (metadata, failure) -> {
      if (failure != null) {
        for (Object part : Reach.from(own, FailedSends::leadsToListener)) {
          if (part instanceof LoggingProducerListener<?, ?> listener) {
            listener.setIncludeContents(false);
          }
        }
      }
      own.onCompletion(metadata, failure);
    };
  }

  private static boolean leadsToListener(Object part) {
    return part instanceof Callback
        || part instanceof KafkaOperations
        || part instanceof ProducerListener;
  }
}
