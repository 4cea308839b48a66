package io.s4sigma.streams.outputs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.records.BadRecord;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Where an input topic's records go, and what that place takes.
 *
 * @param maxBytes the largest batch that both the producer and the topic take
 */
public record Destination(
    String inputId,
    String output,
    String outputId,
    int partitions,
    boolean compacted,
    int maxBytes,
    Placement placement) {
  /** The headers of a batch and of a record, and a compressed frame's own. */
  private static final int FRAMING_BYTES = 160;

  private static final int HEADER_BYTES = 10;

  /** Fails if records would no longer be placed as they were when this instance began. */
  public void requirePlacement(String input, Placement now) {
    now.requireSameAs(placement, input, output);
  }

  /**
   * Checks a record before it is sent. The broker's own refusal would come later, name no record,
   * and abort the transaction each time.
   */
  public void check(byte @Nullable [] key, byte @Nullable [] value, Headers headers)
      throws BadRecord {
    if (key == null && compacted) {
      throw new BadRecord(
          "no-key",
          "It has no record key, and " + output + " is compacted. Change its cleanup.policy.");
    }
    long bytes = FRAMING_BYTES + length(key) + length(value);
    for (var header : headers) {
      bytes += HEADER_BYTES + header.key().getBytes(UTF_8).length + length(header.value());
    }
    bytes += bytes >> 10; // Compression adds a little to ciphertext.
    if (bytes > maxBytes) {
      throw new BadRecord(
          Reason.TOO_LARGE.toString(),
          ("It needs up to %d bytes in %s, and the limit is %d. Raise that topic's"
                  + " max.message.bytes, and check max.request.size and buffer.memory.")
              .formatted(bytes, output, maxBytes));
    }
  }

  private static long length(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }
}
