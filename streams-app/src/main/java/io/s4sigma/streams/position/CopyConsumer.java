package io.s4sigma.streams.position;

import io.s4sigma.streams.job.Progress;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * The consumer that Streams reads the input with. It keeps the {@link ReceiptLedger} up to date.
 */
final class CopyConsumer extends KafkaConsumer<byte[], byte[]> {
  /** Ends its client id, which tells it from another application's member of the group. */
  static final String BADGE = "-s4-copy";

  /** A killed instance's last commit is undecided until its transaction times out. */
  private static final Duration UNDECIDED = Duration.ofMinutes(4);

  private final ReceiptLedger ledger;
  private final Admission admission;
  private final Progress progress;
  private @Nullable ConsumerGroupMetadata generation;

  CopyConsumer(
      Map<String, Object> config, ReceiptLedger ledger, Admission admission, Progress progress) {
    super(withBadge(config), new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.ledger = ledger;
    this.admission = admission;
    this.progress = progress;
  }

  private static Map<String, Object> withBadge(Map<String, Object> config) {
    Map<String, Object> changed = new HashMap<>(config);
    changed.merge(ConsumerConfig.CLIENT_ID_CONFIG, BADGE, (id, badge) -> id + BADGE);
    return changed;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    try {
      ConsumerRecords<byte[], byte[]> records = super.poll(timeout);
      if (!groupMetadata().equals(generation)) {
        if (!takeOver(assignment())) {
          records.partitions().forEach(each -> seek(each, records.records(each).get(0).offset()));
          return ConsumerRecords.empty();
        }
        generation = groupMetadata();
      }
      return records;
    } catch (OffsetOutOfRangeException e) {
      e.offsetOutOfRangePartitions().forEach(this::cut);
      throw e; // Streams goes on at the first offset that is left.
    }
  }

  private void cut(TopicPartition input, long position) {
    long first = beginningOffsets(List.of(input)).getOrDefault(input, 0L);
    if (position >= first) {
      admission.admit(Set.of(input), Set.of(input)); // It may be a new topic of the same name.
      throw GroupCheck.truncated(input, position);
    }
    ledger.note(input, Hole.DELETED);
    progress.warn(
        "offsets %d to %d of %s were deleted before they were copied"
            .formatted(position, first - 1, input));
  }

  /**
   * Reads the receipts, and gives each partition a position of ours. One without any could lose
   * records unnoticed, and what it wrote would be taken for another's. Only the partition's owner
   * can commit that without racing another instance. Returns false if it must be tried again.
   */
  private boolean takeOver(Set<TopicPartition> inputs) {
    Set<TopicPartition> fresh = new HashSet<>(inputs);
    committed(inputs, UNDECIDED)
        .forEach(
            (input, position) -> {
              if (position != null) {
                fresh.remove(input);
                Receipt receipt = Receipt.of(position);
                if (receipt != null) {
                  ledger.note(input, receipt);
                }
              }
            });
    admission.admit(inputs, fresh);
    Map<TopicPartition, OffsetAndMetadata> positions = new HashMap<>();
    beginningOffsets(fresh)
        .forEach(
            (input, first) ->
                positions.put(input, new OffsetAndMetadata(first, ledger.start(input))));
    try {
      if (!positions.isEmpty()) {
        super.commitSync(positions);
      }
      return admission.mayBegin(inputs);
    } catch (RebalanceInProgressException | CommitFailedException e) {
      return false;
    }
  }

  /** Streams commits here without transactions, and otherwise through its producer. */
  @Override
  public void commitSync(Map<TopicPartition, OffsetAndMetadata> positions) {
    super.commitSync(ledger.sign(positions));
  }

  /**
   * Leaves the group, even after a failure. Streams would stay in it to keep local state, of which
   * there is none here, and so stall the other instances and the next run for a session timeout.
   */
  @Override
  public void close(CloseOptions options) {
    super.close(
        options.withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.DEFAULT));
  }
}
