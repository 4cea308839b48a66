package io.s4sigma.local.broker;

import org.apache.kafka.common.KafkaException;

/** A broker could not be started, or did not do what it was asked in time. */
public final class BrokerException extends KafkaException {
  private static final long serialVersionUID = 1L;

  BrokerException(String message) {
    super(message);
  }

  BrokerException(String message, Throwable cause) {
    super(message + ": " + cause, cause);
  }
}
