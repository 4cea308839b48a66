package io.s4sigma.local.broker;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.Record;
import org.apache.kafka.common.record.internal.RecordBatch;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Reads a topic from a broker's disk, as whoever runs the broker can. */
public final class LogFiles {
  private LogFiles() {}

  /** The topic's log segments in order. A topic without any is an error, not an empty list. */
  public static List<Path> segments(List<Path> logDirectories, String topic) {
    Pattern partition = Pattern.compile(Pattern.quote(topic) + "-\\d+");
    List<Path> segments = new ArrayList<>();
    for (Path directory : logDirectories) {
      for (Path folder : list(directory, partition.asMatchPredicate())) {
        segments.addAll(list(folder, name -> name.endsWith(".log")));
      }
    }
    if (segments.isEmpty()) {
      throw new BrokerException("topic " + topic + " has no log files in " + logDirectories);
    }
    return segments;
  }

  /** Whether the marker is in the topic's segments, as they are or once decompressed. */
  public static boolean contain(List<Path> logDirectories, String topic, byte[] marker) {
    for (Path segment : segments(logDirectories, topic)) {
      ByteBuffer bytes = map(segment);
      if (contains(bytes, marker)) {
        return true;
      }
      for (Record record : MemoryRecords.readableRecords(bytes).records()) {
        if (contains(record.key(), marker) || contains(record.value(), marker)) {
          return true;
        }
        for (Header header : record.headers()) {
          if (header.value() != null && contains(ByteBuffer.wrap(header.value()), marker)) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** The value at an offset, as it is in a segment. */
  public static byte[] value(List<Path> logDirectories, String topic, int partition, long offset) {
    for (Path segment : segments(logDirectories, topic)) {
      if (segment.endsWith(Path.of(topic + "-" + partition).resolve(segment.getFileName()))) {
        for (Record record : MemoryRecords.readableRecords(map(segment)).records()) {
          if (record.offset() == offset) {
            return Utils.toArray(record.value());
          }
        }
      }
    }
    throw new BrokerException(topic + "-" + partition + " has no offset " + offset + " on disk");
  }

  /** How many bytes the topic's records take up, with Kafka's own framing. */
  public static long size(List<Path> logDirectories, String topic) {
    return segments(logDirectories, topic).stream().mapToLong(s -> s.toFile().length()).sum();
  }

  /** The same for the batches whose last timestamp is at least {@code from}, and before the end. */
  public static long sizeBetween(List<Path> logDirectories, String topic, long from, long end) {
    long bytes = 0;
    for (Path segment : segments(logDirectories, topic)) {
      for (RecordBatch batch : MemoryRecords.readableRecords(map(segment)).batches()) {
        if (batch.maxTimestamp() >= from && batch.maxTimestamp() < end) {
          bytes += batch.sizeInBytes();
        }
      }
    }
    return bytes;
  }

  private static ByteBuffer map(Path segment) {
    try (FileChannel file = FileChannel.open(segment)) {
      return file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
    } catch (NoSuchFileException cleaned) {
      return ByteBuffer.allocate(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean contains(@Nullable ByteBuffer bytes, byte[] marker) {
    if (bytes == null) {
      return false;
    }
    for (int at = bytes.position(); at + marker.length <= bytes.limit(); at++) {
      int same = 0;
      while (same < marker.length && bytes.get(at + same) == marker[same]) {
        same++;
      }
      if (same == marker.length) {
        return true;
      }
    }
    return false;
  }

  private static List<Path> list(Path folder, Predicate<String> name) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> name.test(file.getFileName().toString())).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
