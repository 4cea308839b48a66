package io.s4sigma.kafka.internal;

/** Our plugins as a client's settings name them. The glue knows them by these names alone. */
public final class PluginNames {
  public static final String PRODUCER_INTERCEPTOR = "io.s4sigma.kafka.S4ProducerInterceptor";
  public static final String CONSUMER_INTERCEPTOR = "io.s4sigma.kafka.S4ConsumerInterceptor";
  public static final String SERIALIZER = "io.s4sigma.kafka.S4Serializer";
  public static final String KEY_SERIALIZER = "io.s4sigma.kafka.S4KeySerializer";
  public static final String KEY_DESERIALIZER = "io.s4sigma.kafka.S4KeyDeserializer";

  private PluginNames() {}
}
