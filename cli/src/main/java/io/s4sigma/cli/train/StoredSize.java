package io.s4sigma.cli.train;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.common.compress.Compression;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.MemoryRecordsBuilder;
import org.apache.kafka.common.record.internal.Record;

/** The bytes per record in a broker's log, found by building Kafka's own batches. */
record StoredSize(double withLz4, double uncompressed) {
  /** The default of {@code batch.size}. */
  private static final int BATCH_BYTES = 16 << 10;

  static StoredSize of(List<Sample> samples, Function<Sample, byte[]> written) {
    List<byte[]> values = samples.stream().map(written).toList();
    return new StoredSize(
        perRecord(values, Compression.lz4().build()), perRecord(values, Compression.NONE));
  }

  private static double perRecord(List<byte[]> values, Compression compression) {
    long bytes = 0;
    for (int next = 0; next < values.size(); ) {
      try (MemoryRecordsBuilder batch =
          MemoryRecords.builder(
              ByteBuffer.allocate(BATCH_BYTES), compression, TimestampType.CREATE_TIME, 0)) {
        // An empty batch has room for any one record.
        while (next < values.size()
            && batch.hasRoomFor(0, null, values.get(next), Record.EMPTY_HEADERS)) {
          batch.append(0, null, values.get(next++));
        }
        bytes += batch.build().sizeInBytes();
      }
    }
    return (double) bytes / values.size();
  }
}
