package io.s4sigma.demo;

import static io.s4sigma.demo.Comparison.require;
import static io.s4sigma.demo.DemoTopic.PARTITIONS;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cli.shell.Printable;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.keys.ThrowawayKeyring;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.errors.RecordDeserializationException;

/** The demo's one screen. Every figure on it is read back from the broker, and checked. */
final class Walkthrough {
  private static final int SHOWN_CHARS = 62;
  private static final int SAMPLE_LINES = 3000;
  private static final int SAMPLE_BYTES = 4 << 20;
  private static final HexFormat HEX = HexFormat.of();

  private record Mode(long missed, long bytes, long lz4Bytes) {}

  private final EmbeddedKafka kafka;
  private final List<byte[]> lines;
  private final PrintWriter out;
  private final String keyring = ThrowawayKeyring.of(Secret.random(Format.NEWEST));

  Walkthrough(EmbeddedKafka kafka, List<byte[]> lines, PrintWriter out) {
    this.kafka = kafka;
    this.lines = lines;
    this.out = out;
  }

  void run() {
    DemoTopic topic = new DemoTopic(kafka, "demo", keyring);
    topic.encrypt(lines, 1, "none");
    byte[] firstBack = topic.readBack(lines);
    byte[] stored = topic.onDisk(0, 0);
    showRecord(stored, firstBack);
    showSessions(topic);
    List<byte[]> sample = sample();
    showModes(sample);
    showSizes(sample);
    showTampering(topic, stored);
    out.printf("%nOK: %d sent, %<d came back, byte for byte the same.%n", lines.size());
  }

  private void showRecord(byte[] stored, byte[] back) {
    int body = Header.parse(stored).bodyAt();
    out.printf("%n1. The first record, as each one sees it%n");
    out.printf("   producer       %s%n", shown(lines.get(0)));
    out.printf(
        "   broker's disk  %s...%s... (%d bytes)%n",
        HEX.formatHex(stored, 0, 5), HEX.formatHex(stored, body, body + 16), stored.length);
    out.printf("   consumer       %s%n", shown(back));
  }

  private void showSessions(DemoTopic topic) {
    out.printf("%n2. Each partition is a session with its own random state%n");
    Set<Long> all = new HashSet<>();
    for (int partition = 0; partition < PARTITIONS; partition++) {
      Set<Long> sessions = new HashSet<>();
      topic.eavesdrop(
          partition,
          record -> {
            Header header = Header.parse(record.value());
            require(header.sequence() == record.offset(), "a session is out of order");
            sessions.add(header.sessionId());
          });
      if (sessions.isEmpty()) {
        out.printf("   partition %d    no line was left for it%n", partition);
        continue;
      }
      long session = sessions.iterator().next();
      require(sessions.size() == 1 && all.add(session), "a partition is not one session");
      out.printf(
          "   partition %d    session %016x, sequence 0 to %d%n",
          partition, session, Comparison.share(lines, partition) - 1);
    }
  }

  private void showModes(List<byte[]> sample) {
    int joinAt = Comparison.share(sample, 0) / 2;
    Mode usual = measure(sample, 1, joinAt);
    Mode stream = measure(sample, 0, joinAt);
    out.printf("%n3. A new consumer joins partition 0 at offset %d, with only the key%n", joinAt);
    String row = "   %-36s%9s%13s%n";
    String scope = sample.size() < lines.size() ? "(lines 1 to " + sample.size() + ")" : "";
    out.printf(
        row, joinAt == 0 ? "(too few lines to join later)" : scope, "default", "stream mode");
    out.printf(row, "records missed", usual.missed, stream.missed);
    out.printf(row, "bytes stored per record", usual.bytes, stream.bytes);
    out.printf(row, "the same, with lz4", usual.lz4Bytes, stream.lz4Bytes);
    out.printf(
        "   A line has %d bytes on average.%n",
        Math.round(sample.stream().mapToInt(line -> line.length).average().orElseThrow()));
  }

  private void showSizes(List<byte[]> sample) {
    int third = sample.size() / 3;
    out.printf(
        "%n4. Bytes stored per record with lz4, for lines %d to %d%n", third + 1, sample.size());
    Sizes.show(kafka, keyring, sample.subList(0, third), sample.subList(third, sample.size()), out);
  }

  /** Modes and sizes take many copies of the lines, so a large input gives only its start. */
  private List<byte[]> sample() {
    int count = 0;
    long bytes = 0;
    while (count < Math.min(lines.size(), SAMPLE_LINES)
        && (bytes < SAMPLE_BYTES || count <= PARTITIONS)) {
      bytes += lines.get(count++).length;
    }
    return lines.subList(0, count);
  }

  private Mode measure(List<byte[]> sample, int syncInterval, int joinAt) {
    DemoTopic topic = new DemoTopic(kafka, "interval-" + syncInterval, keyring);
    topic.encrypt(sample, syncInterval, "none");
    topic.readBack(sample);
    Comparison joiner = new Comparison(sample, 0, joinAt);
    topic.decrypt(0, joinAt, joiner);
    DemoTopic compressed = new DemoTopic(kafka, "lz4-interval-" + syncInterval, keyring);
    compressed.encrypt(sample, syncInterval, "lz4");
    return new Mode(
        joiner.missed(syncInterval == 1 ? 0 : 2),
        Math.round((double) topic.bytesOnDisk() / sample.size()),
        Math.round((double) compressed.bytesOnDisk() / sample.size()));
  }

  private void showTampering(DemoTopic topic, byte[] stored) {
    byte[] changed = stored.clone();
    changed[Header.parse(stored).bodyAt()] ^= 1;
    topic.forge(changed);
    out.printf("%n5. Someone flips one bit of the first record and writes it back%n");
    try {
      topic.decrypt(0, Comparison.share(lines, 0), record -> {});
      throw Comparison.failed("the tampered record was not refused");
    } catch (RecordDeserializationException e) {
      if (!(e.getCause() instanceof S4SerializationException refusal)
          || refusal.reason() != Reason.NOT_AUTHENTIC) {
        throw e;
      }
      out.printf("   consumer       refused offset %d: %s%n", e.offset(), refusal.reason());
    }
  }

  private static String shown(byte[] line) {
    String text = Printable.of(Arrays.copyOf(line, Math.min(line.length, 8 * SHOWN_CHARS)));
    if (text.codePointCount(0, text.length()) > SHOWN_CHARS) {
      return text.substring(0, text.offsetByCodePoints(0, SHOWN_CHARS - 3)) + "...";
    }
    return text.isEmpty() ? "(an empty line)" : text;
  }
}
