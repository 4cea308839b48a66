package io.s4sigma.cli;

import io.s4sigma.cli.internal.Failure;
import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4LookBack;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4UnsynchronizedException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "consume",
    header = "Decrypt a topic's records to standard output, one to a line.",
    description = "On a terminal, control codes in keys and values are spelt out.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 consume --bootstrap-server HOST:PORT --topic t --keyring s4.keyring --from-beginning",
      "  s4 consume --command-config my.properties --topic t --partition 0 --offset 7 --to-end --json"
    })
final class ConsumeCommand implements Callable<Integer> {
  private static final Duration POLL = Duration.ofMillis(100);

  private final Stdio stdio;
  private final Map<TopicPartition, OffsetAndMetadata> uncommitted = new HashMap<>();
  private final Map<TopicPartition, Long> lookedBackAt = new HashMap<>();
  private long printed;
  private long skipped;

  @Mixin private ClientOptions options = new ClientOptions();
  @Mixin private ConsumeRange range = new ConsumeRange();
  @Mixin private RecordPrinter printer = new RecordPrinter();

  @Option(
      names = "--skip-message-on-error",
      description = "Report a record that cannot be read, go on, and exit with 1 in the end.")
  private boolean skipErrors;

  ConsumeCommand(Stdio stdio) {
    this.stdio = stdio;
  }

  @Override
  public Integer call() throws IOException {
    Client client = options.client();
    Map<String, Object> settings = client.keyedSettings();
    range.configure(settings);
    settings.put("interceptor.classes", S4ConsumerInterceptor.class.getName());
    settings.put("key.deserializer", S4KeyDeserializer.class.getName());
    settings.putIfAbsent("fetch.max.wait.ms", "" + POLL.toMillis());
    S4Deserializer<byte[]> values = new S4Deserializer<>(new ByteArrayDeserializer(), settings);
    try (values;
        Consumer<byte[], byte[]> consumer = new KafkaConsumer<>(settings, null, values);
        S4LookBack lookBack = new S4LookBack(consumer, values, settings)) {
      List<TopicPartition> partitions = range.start(consumer);
      read(consumer, lookBack, new ConsumeEnd(range, consumer, partitions, client.timeout()));
    } catch (IOException e) {
      if (!Stdio.isClosedPipe(e)) {
        throw e;
      }
    }
    if (skipped > 0) {
      throw new Failure(Failure.FINDING, "records that could not be read: " + skipped, "");
    }
    return 0;
  }

  private void read(Consumer<byte[], byte[]> consumer, S4LookBack lookBack, ConsumeEnd end)
      throws IOException {
    boolean idle = false;
    while (printed < range.maxMessages && !end.reached(idle)) {
      idle = false;
      try {
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        idle = records.isEmpty();
        for (ConsumerRecord<byte[], byte[]> record : records) {
          if (printed < range.maxMessages) {
            printer.print(record, stdio);
            printed++;
            done(new TopicPartition(record.topic(), record.partition()), record.offset());
          }
        }
      } catch (RecordDeserializationException e) {
        recover(consumer, lookBack, e);
      }
      // In this order, so that a record is never committed before it has left this process.
      stdio.out().flush();
      commit(consumer);
    }
  }

  private void recover(
      Consumer<byte[], byte[]> consumer, S4LookBack lookBack, RecordDeserializationException e) {
    if (e.getCause() instanceof S4SerializationException outage && outage.retriable()) {
      throw outage; // The record is good, and must not be skipped.
    }
    TopicPartition partition = e.topicPartition();
    if (e.getCause() instanceof S4UnsynchronizedException
        && lookedBackAt.getOrDefault(partition, -1L) != e.offset()) {
      lookedBackAt.put(partition, e.offset());
      consumer.seek(partition, e.offset());
      lookBack.synchronize(List.of(partition));
      return;
    }
    String problem =
        "partition %s, offset %s: %s"
            .formatted(
                partition.partition(),
                e.offset(),
                Objects.requireNonNullElse(e.getCause(), e).getMessage());
    if (!skipErrors) {
      throw new Failure(Failure.FINDING, problem, "--skip-message-on-error goes on past it");
    }
    stdio.say("skipped " + problem);
    skipped++;
    consumer.seek(partition, e.offset() + 1);
    done(partition, e.offset());
  }

  private void done(TopicPartition partition, long offset) {
    if (range.inGroup()) {
      uncommitted.put(partition, new OffsetAndMetadata(offset + 1));
    }
  }

  private void commit(Consumer<?, ?> consumer) {
    uncommitted.keySet().retainAll(consumer.assignment());
    if (!uncommitted.isEmpty()) {
      try {
        consumer.commitSync(uncommitted);
        uncommitted.clear();
      } catch (RebalanceInProgressException e) {
        // The next poll ends the rebalance. A partition that moves has these records read again.
      }
    }
  }
}
