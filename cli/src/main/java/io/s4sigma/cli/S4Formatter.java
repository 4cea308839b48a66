package io.s4sigma.cli;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cli.records.ErasedCount;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.PrintStream;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.MessageFormatter;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * Makes Kafka's console consumer decrypt, as its {@code --formatter}. That tool prints headers
 * before it calls a deserializer, and gives one text in place of null, so no deserializer can open
 * a whole record. Kafka's own formatter prints the result, with all of its properties, and our
 * settings are given as formatter properties too. An erased record prints nothing.
 */
public final class S4Formatter implements MessageFormatter {
  private static final String KAFKAS_FORMATTER =
      "org.apache.kafka.tools.consumer.DefaultMessageFormatter";

  private record Ready(Settings settings, Opener opener, ErasedCount erased) {}

  private final MessageFormatter printer;
  private @Nullable Ready ready;

  /** Called by the console consumer. */
  public S4Formatter() {
    printer = KafkaTools.create(KAFKAS_FORMATTER, MessageFormatter.class, "consume");
  }

  @Override
  public void configure(Map<String, ?> properties) {
    printer.configure(KafkaTools.theirs(properties));
    Settings settings = Settings.parse(properties);
    ready = new Ready(settings, new Opener(settings), new ErasedCount(settings));
  }

  @Override
  public void writeTo(ConsumerRecord<byte[], byte[]> stored, PrintStream output) {
    try {
      print(stored, output);
    } catch (S4SerializationException e) {
      if (e.reason() == Reason.ERASED) {
        return;
      }
      if (e.retriable() || (e.getCause() instanceof S4Exception cause && cause.isFromStore())) {
        halt(e, output);
      }
      throw e;
    }
  }

  /**
   * At an exception the console consumer skips the record, or else commits past it as it closes.
   * System.exit would wait for that.
   */
  private static void halt(S4SerializationException outage, PrintStream output) {
    output.flush();
    System.err.println("s4: error: " + outage.getMessage());
    Runtime.getRuntime().halt(Failure.UNABLE);
  }

  private void print(ConsumerRecord<byte[], byte[]> stored, PrintStream output) {
    Ready now = Objects.requireNonNull(ready, "configure was not called");
    String topic = stored.topic();
    RecordKey bound = RecordKey.of(stored.key());
    byte[] key = now.opener.recordKeys().open(topic, stored.key());
    byte[] value = stored.value() == null ? null : now.opener.open(topic, stored.value(), bound);
    Headers headers = new RecordHeaders(stored.headers().toArray());
    NamedHeaders.open(now.opener, now.settings, topic, headers, bound);
    printer.writeTo(
        new ConsumerRecord<>(
            topic,
            stored.partition(),
            stored.offset(),
            stored.timestamp(),
            stored.timestampType(),
            stored.serializedKeySize(),
            stored.serializedValueSize(),
            key,
            value,
            headers,
            stored.leaderEpoch(),
            stored.deliveryCount()),
        output);
  }

  @Override
  public void close() {
    printer.close();
    if (ready != null) {
      ready.erased.summary().ifPresent(summary -> System.err.println("s4: " + summary));
      ready.erased.close();
      ready.opener.close();
    }
  }
}
