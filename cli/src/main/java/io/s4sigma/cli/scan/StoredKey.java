package io.s4sigma.cli.scan;

import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The keys of an application in a stored record key. There is one, unless Kafka Streams built it:
 *
 * <pre>
 * KEY TIME, KEY TIME TIME    a window, and a session
 * KEY TIME COUNT             a window store
 * TIME SIDE KEY              an outer join's store
 * 00 TIME KEY COUNT          the buffer of a join with a grace period
 * LENGTH KEY KEY             a foreign-key join's store
 * </pre>
 *
 * A KEY there may have a window itself. Any other byte beside a hidden key is not passed over, as
 * it may be a clear one.
 */
final class StoredKey {
  /**
   * One key of the application.
   *
   * @param marked whether it starts as a hidden key does
   * @param readings the hidden keys that it may be, likeliest first. A session is as long as a
   *     block of the cipher, so only the secret tells which is right.
   */
  record Part(boolean marked, List<byte[]> readings) {}

  private static final int TIME = Long.BYTES;
  private static final int COUNT = Integer.BYTES;
  private static final int LENGTH = Integer.BYTES;

  /** Sessions of sessions. */
  private static final int MAX_TIMES = 4;

  private final byte[] bytes;

  StoredKey(byte[] bytes) {
    this.bytes = bytes;
  }

  List<Part> parts() {
    int first = bytes.length > LENGTH ? ByteBuffer.wrap(bytes).getInt() : -1;
    if (first >= 0
        && first <= bytes.length - LENGTH
        && (hasMagic(LENGTH) || hasMagic(LENGTH + first))) {
      return List.of(part(LENGTH, LENGTH + first), part(LENGTH + first, bytes.length));
    }
    if (!hasMagic(TIME + 1) || !isTime(0)) {
      return List.of(part(0, bytes.length));
    }
    List<byte[]> readings = new ArrayList<>();
    if (bytes[TIME] == 0 || bytes[TIME] == 1) {
      readings.addAll(part(TIME + 1, bytes.length).readings);
    }
    if (isTime(1)) {
      readings.addAll(part(TIME + 1, bytes.length - COUNT).readings);
    }
    return List.of(new Part(!readings.isEmpty(), readings));
  }

  private Part part(int from, int to) {
    if (!hasMagic(from)) {
      return new Part(false, List.of());
    }
    return new Part(
        true,
        IntStream.concat(
                IntStream.concat(timesBefore(from, to), timesBefore(from, to - COUNT)),
                IntStream.of(to))
            .mapToObj(end -> Arrays.copyOfRange(bytes, from, end))
            .filter(RecordKeyCipher::looksHidden)
            .toList());
  }

  /** Where a row of times may start, if it ends here. */
  private IntStream timesBefore(int from, int end) {
    return IntStream.iterate(end - TIME, at -> at > from && isTime(at), at -> at - TIME)
        .limit(MAX_TIMES);
  }

  private boolean hasMagic(int at) {
    return at + Integer.BYTES <= bytes.length
        && RecordKeyCipher.hasMagic(Arrays.copyOfRange(bytes, at, at + Integer.BYTES));
  }

  /** Milliseconds and microseconds start with a zero byte, which no text does. */
  private boolean isTime(int at) {
    return bytes[at] == 0;
  }
}
