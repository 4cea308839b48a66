package io.s4sigma.connect.internal.worker;

import io.s4sigma.cipher.support.Platform;
import java.util.HexFormat;
import java.util.function.Supplier;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/**
 * Where a record comes from.
 *
 * @param name gives a sink's record its name for {@code s4.tolerated.records}, and is null on a
 *     source
 */
public record Origin(@Nullable Supplier<String> name) {
  public static final Origin SOURCE = new Origin(null);

  private static final int DIGEST_BYTES = 16;

  public static Origin of(ConnectRecord<?> record) {
    return record instanceof SinkRecord read
        ? new Origin(
            () ->
                read.originalTopic()
                    + ":"
                    + read.originalKafkaPartition()
                    + ":"
                    + read.originalKafkaOffset())
        : SOURCE;
  }

  /** A converter sees neither partition nor offset, so it goes by a digest of the stored value. */
  public static Origin stored(String topic, byte @Nullable [] value) {
    return new Origin(() -> topic + ":" + digest(value == null ? new byte[0] : value));
  }

  private static String digest(byte[] value) {
    return HexFormat.of().formatHex(Platform.sha256().digest(value), 0, DIGEST_BYTES);
  }
}
