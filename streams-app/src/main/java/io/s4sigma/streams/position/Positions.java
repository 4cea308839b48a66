package io.s4sigma.streams.position;

import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** The positions of a group that {@link GroupCheck} has found to be the copy's own. */
public record Positions(Map<TopicPartition, OffsetAndMetadata> all) {
  /** Whether an earlier run or another instance has taken up this input. */
  public boolean hasBegun(String input) {
    return all.keySet().stream().anyMatch(each -> each.topic().equals(input));
  }

  /** Whether it has got past a record of this input. */
  public boolean hasCopied(String input) {
    return all.entrySet().stream()
        .anyMatch(
            each -> each.getKey().topic().equals(input) && Receipt.of(each.getValue()) != null);
  }

  /** The offset before which an input's records are copied. */
  public long copiedUpTo(TopicPartition input) {
    OffsetAndMetadata position = all.get(input);
    return position == null ? 0 : position.offset();
  }
}
