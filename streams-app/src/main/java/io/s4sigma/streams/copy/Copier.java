package io.s4sigma.streams.copy;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.outputs.Destination;
import io.s4sigma.streams.position.Hole;
import io.s4sigma.streams.position.ReceiptLedger;
import io.s4sigma.streams.records.BadRecord;
import io.s4sigma.streams.records.InputRecord;
import io.s4sigma.streams.records.Opened;
import io.s4sigma.streams.records.OutputSessions;
import io.s4sigma.streams.records.RecordKeyChange;
import io.s4sigma.streams.records.Target;
import io.s4sigma.streams.records.Transcoder;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.TopicNameExtractor;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Copies the records of one task. */
final class Copier implements Processor<byte[], byte[], byte[], OutputValue> {
  private final Job job;
  private final Function<TopicPartition, Destination> destinations;
  private final Transcoder transcoder;
  private final ReceiptLedger ledger;
  private final Progress progress;
  private final OutputSessions tasksSessions = new OutputSessions();

  /**
   * For records that move. All tasks write to all partitions then, and a session for each pair
   * would not fit into memory. Those of one thread share a producer and its transaction.
   */
  private final ThreadLocal<OutputSessions> threadsSessions;

  @SuppressWarnings("NullAway.Init") // Streams calls init first.
  private ProcessorContext<byte[], OutputValue> context;

  private Copier(
      Job job,
      Function<TopicPartition, Destination> destinations,
      Transcoder transcoder,
      ReceiptLedger ledger,
      Progress progress,
      ThreadLocal<OutputSessions> threadsSessions) {
    this.threadsSessions = threadsSessions;
    this.job = job;
    this.destinations = destinations;
    this.transcoder = transcoder;
    this.ledger = ledger;
    this.progress = progress;
  }

  static Topology topology(
      Job job,
      Function<TopicPartition, Destination> destinations,
      Transcoder transcoder,
      ReceiptLedger ledger,
      Progress progress) {
    Topology topology = new Topology();
    ByteArrayDeserializer bytes = new ByteArrayDeserializer();
    TimestampExtractor time = (record, unused) -> timestamp(record.timestamp());
    // Set here, it makes the consumer report a deleted position, which Streams then resets.
    AutoOffsetReset reset = AutoOffsetReset.earliest();
    if (job.rule().isPattern()) {
      topology.addSource(reset, "input", time, bytes, bytes, job.rule().pattern());
    } else {
      topology.addSource(reset, "input", time, bytes, bytes, job.rule().from());
    }
    TopicNameExtractor<byte[], OutputValue> topic = (key, out, unused) -> out.topic;
    Serializer<OutputValue> value = (name, out) -> out.value;
    @SuppressWarnings("removal") // The method that replaces it is not the abstract one yet.
    StreamPartitioner<byte[], OutputValue> partition = (name, key, out, count) -> out.partition;
    ThreadLocal<OutputSessions> sessions = ThreadLocal.withInitial(OutputSessions::new);
    return topology
        .addProcessor(
            "copy",
            () -> new Copier(job, destinations, transcoder, ledger, progress, sessions),
            "input")
        .addSink("output", topic, new ByteArraySerializer(), value, partition, "copy");
  }

  /** Streams drops or refuses a record without a timestamp, and a producer cannot write one. */
  static long timestamp(long original) {
    return original < 0 ? System.currentTimeMillis() : original;
  }

  /** Also called when a task comes back after an aborted transaction or a move. */
  @Override
  public void init(ProcessorContext<byte[], OutputValue> context) {
    this.context = context;
    endSessions();
  }

  /** What this task has sealed may be aborted, while the thread's other tasks go on. */
  @Override
  public void close() {
    endSessions();
  }

  private void endSessions() {
    tasksSessions.endAll();
    threadsSessions.get().endAll();
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    RecordMetadata source = context.recordMetadata().orElseThrow();
    TopicPartition partition = new TopicPartition(source.topic(), source.partition());
    InputRecord in =
        new InputRecord(partition, source.offset(), RecordKey.of(record.key()), record.headers());
    Destination destination = destinations.apply(partition);
    OutputSessions sessions =
        destination.placement().moves() ? threadsSessions.get() : tasksSessions;
    sessions.advanceTo(partition, in.offset());
    try {
      // The value comes first: whatever else is wrong with an erased record, it is no dead letter.
      Opened value = record.value() == null ? null : transcoder.open(in, record.value());
      if (value != null && value.isErased()) {
        leaveOut(in, destination);
        return;
      }
      context.forward(copy(record, in, value, destination, sessions));
      progress.copied(value == null);
    } catch (BadRecord bad) {
      reject(in, bad);
    }
  }

  private void leaveOut(InputRecord in, Destination to) {
    ledger.noteErased(in.partition());
    progress.erased();
    if (to.compacted() && !job.stopsAtEnd()) {
      progress.warnOnce(
          "erased records are left out of the compacted topic "
              + to.output()
              + ", where an older value of the same record key would stay the current one."
              + " --stop-at-end and 's4 streams verify' find such keys");
    }
  }

  private Record<byte[], OutputValue> copy(
      Record<byte[], byte[]> record,
      InputRecord in,
      @Nullable Opened opened,
      Destination to,
      OutputSessions sessions)
      throws BadRecord {
    byte[] key = key(in.partition().topic(), record.key(), to);
    int partition = to.placement().partitionOf(key, in.partition().partition());
    TopicPartition output = new TopicPartition(to.output(), partition);
    Target target = new Target(to.output(), RecordKey.of(key), to.placement());
    Transcoder.Result result =
        transcoder.transcode(in, record.key(), opened, target, sessions.session(output));
    Headers headers = result.headers;
    byte[] value = result.value;
    try {
      to.check(key, value, headers);
    } catch (BadRecord bad) {
      if (value != null) {
        sessions.end(output);
      }
      throw bad;
    }
    OutputValue placed = new OutputValue(to.output(), Optional.of(Set.of(partition)), value);
    return new Record<>(key, placed, record.timestamp(), headers);
  }

  /**
   * A process never drops a secret. So if they are the first ones afterwards, they were the ones
   * that were used; and if not, the fault is not the record's.
   */
  private byte @Nullable [] key(String input, byte @Nullable [] stored, Destination to)
      throws BadRecord {
    RecordKeyChange keys = transcoder.recordKeys();
    try {
      return keys.forOutput(input, to.output(), stored);
    } finally {
      to.requirePlacement(input, keys.placement(input, to.output(), to.partitions()));
    }
  }

  private void reject(InputRecord in, BadRecord bad) {
    String cause = "cannot " + job.operation() + " the record at " + in + ". " + bad.getMessage();
    String topic = job.deadLetterTopic();
    if (topic == null) {
      throw new Failure(
          Failure.FINDING, cause, "to leave out such records and go on, pass --dead-letter-topic");
    }
    OutputValue letter = new OutputValue(topic, Optional.empty(), DeadLetter.value(in, bad));
    context.forward(new Record<>(letterKey(topic, in), letter, context.currentSystemTimeMs()));
    ledger.note(in.partition(), Hole.DEAD_LETTERS);
    progress.deadLetter(bad.outcome(), cause);
  }

  /** It tells nothing, but the readers of a topic with a record-key secret refuse a clear one. */
  private byte @Nullable [] letterKey(String topic, InputRecord in) {
    try {
      return transcoder.recordKeys().hide(topic, DeadLetter.key(in));
    } catch (BadRecord tooLarge) {
      throw new IllegalStateException("A short record key can always be hidden.", tooLarge);
    }
  }
}
