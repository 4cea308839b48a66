package io.s4sigma.bench.broker;

import java.util.Map;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** A producer whose flush fails if any send has, so that lost records cannot pass for speed. */
public final class CheckedProducer implements AutoCloseable {
  private final KafkaProducer<byte[], byte[]> producer;
  private volatile @Nullable Exception failure;
  private final Callback callback =
      (metadata, exception) -> {
        if (exception != null) {
          failure = exception;
        }
      };

  public CheckedProducer(Map<String, Object> settings) {
    producer = new KafkaProducer<>(settings);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps the failure.
  public void send(ProducerRecord<byte[], byte[]> record) {
    producer.send(record, callback);
  }

  /** Sends a record that cannot be stored, again and again, until the thread is interrupted. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each is meant to fail.
  void sendInVain(ProducerRecord<byte[], byte[]> record) {
    try {
      while (!Thread.currentThread().isInterrupted()) {
        producer.send(record);
      }
    } catch (KafkaException | IllegalStateException interruptedOrClosed) {
      // That is how it ends.
    }
  }

  public void flush() {
    producer.flush();
    if (failure != null) {
      throw new KafkaException("a send failed: " + failure, failure);
    }
  }

  @Override
  public void close() {
    producer.close();
  }
}
