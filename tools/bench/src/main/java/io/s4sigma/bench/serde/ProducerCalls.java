package io.s4sigma.bench.serde;

import java.util.Map;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** The calls that a producer makes to a contender for each record, without the producer. */
final class ProducerCalls implements AutoCloseable {
  private final Serializer<byte[]> serializer;
  private final @Nullable ProducerInterceptor<byte[], byte[]> interceptor;

  ProducerCalls(Map<String, ?> settings) {
    serializer = Plugins.make(settings, "value.serializer");
    serializer.configure(settings, false);
    interceptor = Plugins.interceptor(settings);
  }

  byte[] write(ProducerRecord<byte[], byte[]> record) {
    ProducerRecord<byte[], byte[]> sent = interceptor == null ? record : interceptor.onSend(record);
    return serializer.serialize(sent.topic(), sent.headers(), sent.value());
  }

  @Override
  public void close() {
    if (interceptor != null) {
      interceptor.close();
    }
    serializer.close();
  }
}
