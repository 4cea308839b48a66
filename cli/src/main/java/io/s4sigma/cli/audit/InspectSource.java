package io.s4sigma.cli.audit;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.core.log.LogScan;
import io.s4sigma.core.log.Stretch;
import io.s4sigma.core.lookback.LookBack;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Definitions;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where {@code inspect} gets its record. */
final class InspectSource {
  private static final int MAX_BYTES = Layout.MAX_VALUE_BYTES + 1024;

  /** A value, with what is known of its record. {@code key} is null if the record key is not. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Found(
      byte @Nullable [] value,
      @Nullable RecordKey key,
      byte @Nullable [] storedKey,
      Headers headers) {}

  @Option(
      names = "--topic",
      paramLabel = "NAME",
      description = "The topic. With --file or --hex, the one that the record came from.")
  String topic = "";

  @Option(names = "--partition", paramLabel = "N", description = "The partition. Default: 0.")
  private int partition;

  @Option(names = "--offset", paramLabel = "N", description = "Read the record at this offset.")
  private @Nullable Long offset;

  @Option(
      names = "--file",
      paramLabel = "FILE",
      description = "Read the value's bytes from a file, or with - from standard input.")
  private @Nullable Path file;

  @Option(names = "--hex", paramLabel = "HEX", description = "The value in hexadecimal.")
  private @Nullable String hex;

  @Option(
      names = "--record-key",
      paramLabel = "TEXT",
      description = "With --file or --hex, the record key that the value is bound to.")
  private @Nullable String recordKey;

  Found read(ClientFactory client, @Nullable Opener opener, Stdio stdio) {
    if (Stream.of(offset, file, hex).filter(Objects::nonNull).count() != 1
        || (offset != null && topic.isEmpty())) {
      throw Failure.usage(
          "name one record", "give --topic and --offset, or --file FILE, or --hex HEX");
    }
    if (offset != null) {
      ConsumerRecord<byte[], byte[]> record = fetch(client, offset);
      return new Found(record.value(), RecordKey.of(record.key()), record.key(), record.headers());
    }
    return new Found(
        file != null ? stdio.read(file, MAX_BYTES) : parseHex(Objects.requireNonNull(hex)),
        recordKey == null || opener == null
            ? null
            // A value is bound to the stored bytes.
            : RecordKey.of(
                opener.recordKeys().hide(topic, recordKey.getBytes(stdio.argumentCharset()))),
        null,
        new RecordHeaders());
  }

  /** Shows the opener the records before this one, if there is a topic to get them from. */
  void lookBack(ClientFactory client, Opener opener) {
    if (offset != null) {
      int records = client.ours().number(Definitions.LOOKBACK_RECORDS);
      try (LookBack lookBack = new LookBack(client.uncommittedSettings())) {
        lookBack.synchronize(Map.of(new TopicPartition(topic, partition), offset), records, opener);
      }
    }
  }

  private static byte[] parseHex(String text) {
    try {
      return HexFormat.of().parseHex(text.replaceAll("0[xX]|\\\\x|[\\s:,]", ""));
    } catch (IllegalArgumentException e) {
      throw Failure.usage(
          "--hex is not pairs of hexadecimal digits", "for Base64 or raw bytes, use --file");
    }
  }

  private ConsumerRecord<byte[], byte[]> fetch(ClientFactory client, long wanted) {
    try (Consumer<byte[], byte[]> consumer = client.storedRecords()) {
      var only = ClientFactory.partitions(topic, consumer.partitionsFor(topic).size(), partition);
      TopicPartition place = only.get(0);
      consumer.assign(only);
      Map<TopicPartition, Long> ends = consumer.endOffsets(only);
      ClientFactory.requireOffset(place, wanted, consumer.beginningOffsets(only), ends);
      Stretch one = new Stretch(wanted, Math.min(wanted + 1, ends.getOrDefault(place, 0L)));
      LogScan scan =
          new LogScan(consumer, Map.of(place, one), client.timeout(), ClientFactory::failAtCut);
      while (scan.hasMore()) {
        List<ConsumerRecord<byte[], byte[]>> found = scan.poll();
        if (!found.isEmpty()) {
          return found.get(0);
        }
      }
    }
    throw Failure.usage(
        "there is no record at offset " + wanted,
        "it is not written yet, was compacted away, or is a transaction's marker");
  }
}
