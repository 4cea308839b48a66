package io.s4sigma.core.support;

import java.lang.StackWalker.StackFrame;

/**
 * The methods that we look for on the call stack, where Kafka or Spring does not say who is
 * calling. They go by name, as their classes may be absent. A test checks each name.
 */
public enum Callers {
  PRODUCER_CONSTRUCTOR("org.apache.kafka.clients.producer.KafkaProducer", "<init>"),
  PRODUCER_SEND("org.apache.kafka.clients.producer.KafkaProducer", "send"),
  /** The part of a send that follows the interceptors. */
  PRODUCER_DO_SEND("org.apache.kafka.clients.producer.KafkaProducer", "doSend"),
  CONSUMER_CONSTRUCTOR("org.apache.kafka.clients.consumer.KafkaConsumer", "<init>"),
  CONSUMER_POLL("org.apache.kafka.clients.consumer.KafkaConsumer", "poll"),
  SHARE_CONSUMER_CONSTRUCTOR("org.apache.kafka.clients.consumer.KafkaShareConsumer", "<init>"),
  SHARE_CONSUMER_POLL("org.apache.kafka.clients.consumer.KafkaShareConsumer", "poll"),

  /** It reads a record of a topic, where other callers in Streams read one of a store. */
  STREAMS_SOURCE("org.apache.kafka.streams.processor.internals.SourceNode", "deserializeValue"),
  STREAMS_SINK("org.apache.kafka.streams.processor.internals.RecordCollectorImpl", "send"),
  /** It configures a serializer as it passes that to Kafka's constructor. */
  SPRING_PRODUCER_FACTORY(
      "org.springframework.kafka.core.DefaultKafkaProducerFactory", "createRawProducer"),
  /** This and the next do the same with a deserializer. */
  SPRING_CONSUMER_FACTORY(
      "org.springframework.kafka.core.DefaultKafkaConsumerFactory", "createRawConsumer"),
  SPRING_SHARE_CONSUMER_CONSTRUCTOR(
      "org.springframework.kafka.core.DefaultShareConsumerFactory$ExtendedShareConsumer", "<init>"),
  SPRING_CONTAINER_POLL(
      "org.springframework.kafka.listener.KafkaMessageListenerContainer$ListenerConsumer",
      "pollConsumer"),
  SPRING_DEAD_LETTER_RECOVERER(
      "org.springframework.kafka.listener.DeadLetterPublishingRecoverer", "accept"),
  SPRING_ERROR_HANDLING_DESERIALIZER(
      "org.springframework.kafka.support.serializer.ErrorHandlingDeserializer", "deserialize"),

  /** Ours. It takes an exception back from Spring, and waits without holding up the consumer. */
  STARTER_DESERIALIZER("io.s4sigma.spring.internal.serdes.ValueReader", "deserialize");

  private final String className;
  private final String methodName;

  Callers(String className, String methodName) {
    this.className = className;
    this.methodName = methodName;
  }

  public String className() {
    return className;
  }

  public String methodName() {
    return methodName;
  }

  /** Too slow for every record. */
  public boolean isCalling() {
    return StackWalker.getInstance().walk(frames -> frames.anyMatch(this::matches));
  }

  public boolean matches(StackFrame frame) {
    return frame.getClassName().equals(className) && frame.getMethodName().equals(methodName);
  }
}
