package io.s4sigma.cli.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.s4sigma.cli.shell.Printable;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Json;
import io.s4sigma.cli.text.KeySeparator;
import java.io.IOException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How {@code consume} prints a record. */
final class RecordPrinter {
  @Option(names = "--print-partition", description = "Start each line with Partition:N.")
  private boolean printPartition;

  @Option(names = "--print-offset", description = "Print Offset:N before the key and the value.")
  private boolean printOffset;

  @Option(
      names = "--print-headers",
      description = "Print the headers as NAME:VALUE, or NO_HEADERS, before the key and the value.")
  private boolean printHeaders;

  @Option(names = "--print-key", description = "Print the record key before the value.")
  private boolean printKey;

  @Option(
      names = "--key-separator",
      paramLabel = "TEXT",
      description = "What stands between those parts. Default: \\t, a tab.")
  private String separator = "\t";

  @Option(
      names = "--headers-separator",
      paramLabel = "TEXT",
      description = "What stands between two headers. Default: a comma.")
  private String headersSeparator = ",";

  @Option(
      names = "--null-marker",
      paramLabel = "TEXT",
      description = "What to print for a null key, value or header value. Default: null.")
  private String nullMarker = "null";

  @Option(
      names = "--json",
      description = "Print a line of JSON with partition, offset, timestamp, key and value.")
  private boolean json;

  @Option(
      names = "--raw",
      description = "Print bytes as they are even to a terminal, as is always done to a pipe.")
  private boolean raw;

  void print(ConsumerRecord<byte[], byte[]> record, Stdio stdio) throws IOException {
    if (json) {
      ObjectNode line = Json.object();
      line.put("partition", record.partition())
          .put("offset", record.offset())
          .put("timestamp", record.timestamp());
      Json.putBytes(line, "key", record.key());
      Json.putBytes(line, "value", record.value());
      if (printHeaders) {
        ArrayNode headers = line.putArray("headers");
        for (Header header : record.headers()) {
          Json.putBytes(headers.addObject().put("name", header.key()), "value", header.value());
        }
      }
      stdio.println(Json.line(line));
      return;
    }
    if (printPartition) {
      part(("Partition:" + record.partition()).getBytes(UTF_8), stdio);
    }
    if (printOffset) {
      part(("Offset:" + record.offset()).getBytes(UTF_8), stdio);
    }
    if (printHeaders) {
      headers(record.headers().toArray(), stdio);
    }
    if (printKey) {
      part(record.key(), stdio);
    }
    stdio.out().write(shown(record.value(), stdio));
    stdio.out().write('\n');
  }

  boolean printsHeaders() {
    return printHeaders;
  }

  private void headers(Header[] headers, Stdio stdio) throws IOException {
    byte[] between = new KeySeparator("--headers-separator", headersSeparator, stdio).bytes();
    if (headers.length == 0) {
      part(LineParser.NO_HEADERS.getBytes(UTF_8), stdio);
    }
    for (int i = 0; i < headers.length; i++) {
      stdio.out().write(shown((headers[i].key() + ":").getBytes(UTF_8), stdio));
      if (i == headers.length - 1) {
        part(headers[i].value(), stdio);
      } else {
        stdio.out().write(shown(headers[i].value(), stdio));
        stdio.out().write(between);
      }
    }
  }

  private void part(byte @Nullable [] bytes, Stdio stdio) throws IOException {
    byte[] after = new KeySeparator(separator, stdio).bytes();
    stdio.out().write(shown(bytes, stdio));
    stdio.out().write(after);
  }

  private byte[] shown(byte @Nullable [] bytes, Stdio stdio) {
    if (bytes == null) {
      return nullMarker.getBytes(stdio.argumentCharset());
    }
    return stdio.outMayBeTerminal() && !raw ? Printable.of(bytes).getBytes(UTF_8) : bytes;
  }
}
