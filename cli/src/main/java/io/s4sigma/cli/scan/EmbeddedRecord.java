package io.s4sigma.cli.scan;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A record inside other data: an encrypted field, or a value that Kafka Streams has wrapped. It is
 * found by its header alone, so the format around it does not matter. A record does not state its
 * length, so only its tag can tell where it ends.
 */
public final class EmbeddedRecord {
  /** How many layers of Base64 are looked through. */
  static final int MAX_BASE64_DEPTH = 3;

  /** The shortest record with each kind of lead: a window, the warm-up, a link, none. */
  private static final int[] SHORTEST = {
    Layout.shortestRecord(Layout.WINDOW_BYTES),
    Layout.shortestRecord(Layout.WARM_UP_BYTES),
    Layout.shortestRecord(Layout.LINK_BYTES),
    Layout.SHORTEST_RECORD
  };

  private static final int LAST_STREAMS_FLAG = 5;
  private static final int TRIED_FROM_THE_END = 4;
  private static final int TRIED_FROM_THE_START = 64;

  private final byte[] bytes;
  private final Header header;
  private final int limit;
  private final int position;

  private EmbeddedRecord(byte[] bytes, Header header, int limit, int position) {
    this.bytes = bytes;
    this.header = header;
    this.limit = limit;
    this.position = position;
  }

  /** Each record in the data, whether it stands there as it is or in Base64. */
  public static List<EmbeddedRecord> allIn(byte[] data) {
    List<EmbeddedRecord> all = new ArrayList<>();
    scan(data, 0, 0, all::add);
    return all;
  }

  private static void scan(
      byte[] data, int depth, int outerPosition, Consumer<EmbeddedRecord> action) {
    Header header = nextHeader(data, 0);
    while (header != null) {
      Header next = nextHeader(data, header.magicAt() + 1);
      int limit = next == null ? data.length : next.magicAt();
      action.accept(
          new EmbeddedRecord(data, header, limit, depth == 0 ? header.magicAt() : outerPosition));
      header = next;
    }
    if (depth < MAX_BASE64_DEPTH && data.length > Layout.SHORTEST_RECORD) {
      Base64Runs.forEach(
          data,
          Layout.SHORTEST_RECORD,
          (decoded, at) -> scan(decoded, depth + 1, depth == 0 ? at : outerPosition, action));
    }
  }

  private static @Nullable Header nextHeader(byte[] data, int from) {
    for (int at = from; at <= data.length - Layout.SHORTEST_RECORD; at++) {
      if (data[at] != 0 && Header.hasMagic(data, at, 3)) {
        Header header = headerAt(data, at);
        if (header != null) {
          return header;
        }
      }
    }
    return null;
  }

  private static @Nullable Header headerAt(byte[] data, int at) {
    for (int length : SHORTEST) {
      try {
        if (length <= data.length - at) {
          return Header.parse(data, at, length);
        }
      } catch (S4Exception otherLead) {
        // The next length is that of another kind of lead.
      }
    }
    return null;
  }

  /** The data that holds the record, decoded if it was Base64. */
  byte[] bytes() {
    return bytes;
  }

  /** The header; where it says that the body ends is not known to be right. */
  public Header header() {
    return header;
  }

  /** Where the record, or the Base64 around it, starts in the data that was scanned. */
  public int position() {
    return position;
  }

  /** Whether a record is followed by the one flag byte that Streams puts on a table's update. */
  boolean endsBeforeStreamsFlag() {
    int last = bytes[limit - 1];
    return (limit - endAfter(0)) % Layout.BLOCK_BYTES == 1
        && last >= 0
        && last <= LAST_STREAMS_FLAG;
  }

  /** Where the record may start: at its magic, or at a schema prefix before it. */
  int[] starts() {
    int prefixAt = header.magicAt() - Layout.PREFIX_BYTES;
    return prefixAt >= 0 && bytes[prefixAt] == 0
        ? new int[] {header.magicAt(), prefixAt}
        : new int[] {header.magicAt()};
  }

  /**
   * Where it may end, likeliest first: as a length before it says, near the end of its room, or
   * after a short body.
   */
  int[] ends() {
    int most = (limit - endAfter(0)) / Layout.BLOCK_BYTES;
    IntStream guessed =
        IntStream.concat(
                IntStream.range(0, TRIED_FROM_THE_END).map(back -> most - back),
                IntStream.rangeClosed(1, TRIED_FROM_THE_START))
            .map(this::endAfter);
    IntStream stated = Arrays.stream(starts()).flatMap(at -> lengthsBefore(at).map(n -> at + n));
    return IntStream.concat(stated, guessed)
        .filter(end -> end >= endAfter(1) && end <= limit)
        .filter(end -> (end - endAfter(0)) % Layout.BLOCK_BYTES == 0)
        .distinct()
        .toArray();
  }

  /** The bytes before a position, read as Streams, Protobuf and Avro write a length. */
  private IntStream lengthsBefore(int at) {
    IntStream.Builder lengths = IntStream.builder();
    int fixed = 0;
    int varint = 0;
    for (int back = 1; back <= Math.min(at, Integer.BYTES); back++) {
      fixed |= (bytes[at - back] & 0xff) << (8 * (back - 1));
      varint = varint << 7 | (bytes[at - back] & 0x7f);
      lengths.add(varint).add(varint >> 1);
    }
    return lengths.add(fixed).build();
  }

  private int endAfter(int blocks) {
    return header.bodyAt() + blocks * Layout.BLOCK_BYTES + Layout.TAG_BYTES;
  }
}
