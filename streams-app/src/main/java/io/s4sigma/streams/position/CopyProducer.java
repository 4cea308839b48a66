package io.s4sigma.streams.position;

import io.s4sigma.streams.job.Progress;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** The producer that Streams writes with. It tells the {@link ReceiptLedger} where records went. */
final class CopyProducer extends KafkaProducer<byte[], byte[]> {
  private final ReceiptLedger ledger;
  private final Progress progress;

  CopyProducer(Map<String, Object> config, ReceiptLedger ledger, Progress progress) {
    super(config, new ByteArraySerializer(), new ByteArraySerializer());
    this.ledger = ledger;
    this.progress = progress;
  }

  @Override
  public Future<RecordMetadata> send(
      ProducerRecord<byte[], byte[]> record, @Nullable Callback callback) {
    if (record.partition() == null) {
      return super.send(record, callback); // A dead letter.
    }
    TopicPartition output = new TopicPartition(record.topic(), record.partition());
    long end = ledger.ends().of(output);
    return super.send(
        record,
        (stored, failure) -> {
          if (failure == null
              && stored.hasOffset()
              && ledger.ends().stored(output, stored.offset(), end)) {
            progress.warn(GroupCheck.describeCut(output, stored.offset(), end));
          }
          if (callback != null) {
            callback.onCompletion(stored, failure);
          }
        });
  }

  /** Streams has flushed by now, so the ledger has the answer to each record. */
  @Override
  public void sendOffsetsToTransaction(
      Map<TopicPartition, OffsetAndMetadata> positions, ConsumerGroupMetadata group) {
    super.sendOffsetsToTransaction(ledger.sign(positions), group);
  }
}
