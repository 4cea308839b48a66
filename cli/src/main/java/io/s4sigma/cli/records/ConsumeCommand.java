package io.s4sigma.cli.records;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.client.FieldOptions;
import io.s4sigma.cli.client.HeaderOptions;
import io.s4sigma.cli.shell.Errors;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.OutputPipe;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.shell.StopSignal;
import io.s4sigma.cli.shell.StreamKind;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.fields.S4FieldDeserializer;
import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4LookBack;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "consume",
    header = "Decrypt a topic's records to standard output, one to a line.",
    description = {
      "Opens the record keys if the keyring has a secret for the topic. On a terminal, control codes",
      "are spelt out. With --store, it opens people's records, and passes over those that are erased."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 consume --bootstrap-server HOST:PORT --topic t --keyring s4.keyring --from-beginning",
      "  s4 consume --command-config my.properties --topic t --partition 0 --offset 7 --to-end --json",
      "  s4 consume --command-config my.properties --topic t --print-headers --sealed-header email"
    })
public final class ConsumeCommand implements Callable<Integer> {
  static final Duration POLL = Duration.ofMillis(100);

  /** A group waits this long, by default, for a member that died without leaving. */
  private static final Duration REBALANCE = Duration.ofSeconds(45);

  /** Kafka bounds a fetch by its stored bytes, which say nothing of decompressed values. */
  private static final int VALUES_HELD = 50;

  private final Stdio stdio;
  private long printed;

  @Mixin private ClientOptions options = new ClientOptions();
  @Mixin private ConsumeRange range = new ConsumeRange();
  @Mixin private FieldOptions fields = new FieldOptions();
  @Mixin private HeaderOptions headers = new HeaderOptions();
  @Mixin private RecordPrinter printer = new RecordPrinter();

  @Option(
      names = "--skip-message-on-error",
      description = {
        "Report a record that cannot be read, go on, and exit with 1 in the end.",
        "A --group stays at a record whose key, --field or --sealed-header does not fit."
      })
  private boolean skipErrors;

  public ConsumeCommand(Stdio stdio) {
    this.stdio = stdio;
  }

  @Override
  public Integer call() throws IOException {
    if (range.group == null) {
      consume(() -> false);
      return 0;
    }
    try (StopSignal signal = new StopSignal()) {
      try {
        consume(signal::came);
        return 0;
      } catch (Failure failure) {
        // Here, since after a signal the process ends as soon as that is closed.
        return Errors.report(stdio, failure);
      }
    }
  }

  private void consume(BooleanSupplier stopped) throws IOException {
    ClientFactory client = options.client();
    Map<String, Object> settings = client.keyedSettings();
    range.configure(settings);
    headers.configure(settings);
    Set<String> namedHeaders = headers.names(client);
    settings.putIfAbsent(ClientFactory.ISOLATION, "read_committed");
    if (ClientSettings.text(settings, ClientFactory.ISOLATION).equals("read_uncommitted")) {
      stdio.say("warning: isolation.level=read_uncommitted prints aborted records too");
    }
    settings.put("interceptor.classes", S4ConsumerInterceptor.class.getName());
    settings.put("key.deserializer", S4KeyDeserializer.class.getName());
    settings.putIfAbsent("max.poll.records", "" + VALUES_HELD);
    settings.putIfAbsent("fetch.max.wait.ms", "" + POLL.toMillis());
    Deserializer<byte[]> values =
        fields.configure(settings)
            ? new S4FieldDeserializer<>(new ByteArrayDeserializer(), settings)
            : new S4Deserializer<>(new ByteArrayDeserializer(), settings);
    try (values;
        ErasedCount erased = new ErasedCount(client.ours());
        Deserializer<byte[]> keys = new S4KeyDeserializer<>(new ByteArrayDeserializer(), settings);
        Consumer<byte[], byte[]> consumer =
            new KafkaConsumer<>(withoutHeaders(settings), keys, values);
        S4LookBack lookBack =
            values instanceof S4Deserializer<byte[]> whole
                ? new S4LookBack(consumer, whole, client.uncommittedSettings())
                : null;
        TopicWatch topic = new TopicWatch(client, range.topic)) {
      Duration patience = client.timeout().plus(range.group == null ? Duration.ZERO : REBALANCE);
      Commits commits = new Commits(consumer, stdio.outKind().needsReader());
      ConsumePositions positions = new ConsumePositions(range, consumer, topic, commits, stdio);
      ConsumeEnd end = new ConsumeEnd(range, consumer, topic, positions, patience);
      UnopenedHeaders unopened = new UnopenedHeaders(namedHeaders, stdio);
      BadRecords bad =
          new BadRecords(skipErrors, namedHeaders, client.ours(), lookBack, positions, stdio);
      OutputPipe pipe =
          range.group != null && stdio.outKind() == StreamKind.PIPE ? new OutputPipe() : null;
      boolean idle = false;
      while (printed < range.maxMessages && !stopped.getAsBoolean() && !end.reached(idle)) {
        if (end.awaitsOthers()) {
          // They wait for this member's commits in turn.
          release(commits, consumer, pipe, patience);
        }
        topic.glance();
        positions.claim();
        idle = poll(consumer, positions, bad, unopened);
        commits.send();
      }
      release(commits, consumer, pipe, patience);
      commits.finish(patience);
      if (!commits.waiting().isEmpty()) {
        stdio.say(
            "the group took %s from this member, and gets the records that were printed from there again"
                .formatted(commits.waiting()));
      }
      erased.summary().ifPresent(stdio::say);
      topic.check();
      bad.report();
      if (positions.cut()) {
        throw new Failure(
            Failure.FINDING,
            "records are missing, as a log was cut",
            "check the topic's retention, and the brokers' logs");
      }
    }
  }

  /** The interceptor would take forged headers off unnoticed, where we can report their record. */
  private static Map<String, Object> withoutHeaders(Map<String, Object> settings) {
    Map<String, Object> consumer = new HashMap<>(settings);
    consumer.keySet().removeIf(Definitions.HEADERS::equalsIgnoreCase);
    return consumer;
  }

  private static void release(
      Commits commits, Consumer<?, ?> consumer, @Nullable OutputPipe pipe, Duration patience)
      throws IOException {
    if (Collections.disjoint(commits.waiting(), consumer.assignment())) {
      return;
    }
    switch (pipe == null ? OutputPipe.Reader.TOOK_ALL : pipe.await(patience)) {
      case TOOK_ALL -> commits.release();
      case LEFT -> throw readerLeft();
      case STALLED ->
          throw Failure.unable(
              "the output's reader has taken nothing for %d s, so the group's next run repeats what this one printed"
                  .formatted(patience.toSeconds()),
              "write to a file, or wait longer with " + ClientFactory.TIMEOUT);
    }
  }

  private static Failure readerLeft() {
    return Failure.unable(
        "the output's reader has left, so the group's next run repeats what this one printed",
        "with --group, use --max-messages to stop early, and a reader that waits for the end");
  }

  /** Returns whether nothing came. */
  private boolean poll(
      Consumer<byte[], byte[]> consumer,
      ConsumePositions positions,
      BadRecords bad,
      UnopenedHeaders unopened)
      throws IOException {
    try {
      ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
      if (printer.printsHeaders()) {
        records.forEach(record -> unopened.see(record.headers()));
      }
      print(records, positions, bad).forEach(positions::printed);
      return records.isEmpty();
    } catch (RecordDeserializationException e) {
      bad.recover(e);
    } catch (OffsetOutOfRangeException e) {
      positions.recover(e);
    }
    return false;
  }

  /** Returns the positions behind what has left this process. */
  private Map<TopicPartition, OffsetAndMetadata> print(
      ConsumerRecords<byte[], byte[]> records, ConsumePositions positions, BadRecords bad)
      throws IOException {
    Map<TopicPartition, OffsetAndMetadata> done = new HashMap<>();
    try {
      for (ConsumerRecord<byte[], byte[]> record : records) {
        if (printed < range.maxMessages && bad.isUnverified(record)) {
          stdio.out().flush();
          done.forEach(positions::printed);
          bad.skipUnverified(record);
        } else if (printed < range.maxMessages) {
          printer.print(record, stdio);
          printed++;
          done.put(
              new TopicPartition(record.topic(), record.partition()),
              new OffsetAndMetadata(record.offset() + 1, record.leaderEpoch(), ""));
        }
      }
      stdio.out().flush();
    } catch (IOException e) {
      if (!Stdio.isClosedPipe(e)) {
        throw e;
      }
      if (range.group != null) {
        throw readerLeft();
      }
      range.maxMessages = printed;
    }
    // Kafka's positions are also behind aborted records and markers.
    return printed < range.maxMessages ? records.nextOffsets() : done;
  }
}
