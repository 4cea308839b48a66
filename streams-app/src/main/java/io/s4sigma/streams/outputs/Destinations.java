package io.s4sigma.streams.outputs;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.ApplicationId;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.records.KeyGuard;
import io.s4sigma.streams.records.KeyUse;
import io.s4sigma.streams.records.RecordKeyChange;
import io.s4sigma.streams.records.Transcoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/**
 * Checks, and if asked creates, the output of each input topic: at the start, and again for a topic
 * or a partition that appears later. Thread-safe.
 */
public final class Destinations {
  private final Job job;
  private final AppSettings settings;
  private final Cluster cluster;
  private final KeyGuard keys;
  private final RecordKeyChange recordKeys;
  private final Progress progress;
  private final Map<String, Destination> known = new ConcurrentHashMap<>();
  private final Map<String, String> inputsByOutput = new HashMap<>();

  public Destinations(
      Job job, AppSettings settings, Cluster cluster, Transcoder transcoder, Progress progress) {
    this.job = job;
    this.settings = settings;
    this.cluster = cluster;
    keys = transcoder.guard();
    recordKeys = transcoder.recordKeys();
    this.progress = progress;
  }

  /** Checks the topics that there are now, and returns the inputs. It creates nothing. */
  public synchronized List<String> check() {
    List<String> inputs = job.rule().requireInputs(cluster.inputs(job.rule()));
    inputs.forEach(input -> check(input(input)));
    keys.checkStart(inputs);
    String letters = job.deadLetterTopic();
    if (letters != null) {
      recordKeys.placement(letters, letters, 0); // It refuses a topic that two secrets match.
    }
    return inputs;
  }

  public synchronized List<Destination> prepare(List<String> inputs) {
    String deadLetters = job.deadLetterTopic();
    if (deadLetters != null && existing(deadLetters) == null) {
      create(NewTopics.deadLetters(deadLetters));
    }
    return inputs.stream().map(this::open).toList();
  }

  public Destination of(TopicPartition input) {
    Destination destination = known.get(input.topic());
    return destination != null && input.partition() < destination.partitions()
        ? destination
        : open(input.topic());
  }

  private synchronized Destination open(String name) {
    Cluster.Topic input = input(name);
    Cluster.Topic output = check(input);
    if (output == null) {
      output = create(NewTopics.output(job.output(name), input));
      checkFit(input, output);
    }
    long limit = output.number(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.MAX_VALUE);
    Destination destination =
        new Destination(
            input.id(),
            output.name(),
            output.id(),
            output.partitions(),
            output.cleansUpBy(TopicConfig.CLEANUP_POLICY_COMPACT),
            (int) Math.min(limit, settings.producerLimit()),
            placement(name, output.partitions()));
    // A partition that comes later must not hide that a topic is no longer the same.
    requireSameTopics(name, Map.of(name, input.id(), output.name(), output.id()));
    known.getOrDefault(name, destination).requirePlacement(name, destination.placement());
    known.put(name, destination);
    String key = job.operation().seals() ? ", under " + KeyUse.name(keys.writingKey(name)) : "";
    progress.say("%s: %s -> %s%s".formatted(job.operation(), name, output.name(), key));
    Placement placement = destination.placement();
    if (placement.moves()) {
      progress.say(
          "record-key secret: %s -> %s; each record goes to the partition of its new stored key"
              .formatted(placement.inputSecret(), placement.outputSecret()));
    } else if (placement.outputIsHidden()) {
      progress.say(
          "record-key secret: " + placement.outputSecret() + " stays, as it covers both topics");
    }
    return destination;
  }

  /** How an input's records would be placed now, given so many partitions. It creates nothing. */
  public Placement placement(String input, int partitions) {
    return recordKeys.placement(input, job.output(input), partitions);
  }

  /** Whether an input's records go to other partitions. */
  public boolean moves(String input) {
    return placement(input, 0).moves();
  }

  /** Producers would put a key elsewhere than the copy does, once the output has grown. */
  public void requireSamePartitions() {
    known.forEach(
        (input, to) -> {
          Placement was = to.placement();
          Cluster.Topic output = was.moves() ? cluster.describe(to.output()) : null;
          if (output != null) {
            to.requirePlacement(
                input, new Placement(was.inputSecret(), was.outputSecret(), output.partitions()));
          }
        });
  }

  /** Fails if an input or an output has been deleted and made anew while this instance ran. */
  public void requireSameTopics() {
    // In this order, so that no id is older than what it is compared with.
    Set<String> inputs = Set.copyOf(known.keySet());
    Map<String, String> ids = cluster.topicIds();
    inputs.forEach(input -> requireSameTopics(input, ids));
  }

  private void requireSameTopics(String input, Map<String, String> ids) {
    Destination was = known.get(input);
    if (was == null) {
      return;
    }
    if (!ids.getOrDefault(input, was.inputId()).equals(was.inputId())) {
      throw madeAnew(input, settings.id());
    }
    if (!ids.getOrDefault(was.output(), was.outputId()).equals(was.outputId())) {
      throw new Failure(
          Failure.FINDING,
          was.output() + " was deleted and made anew, and lacks what had been copied",
          settings.id().newCopy());
    }
  }

  public static Failure madeAnew(String input, ApplicationId id) {
    return new Failure(
        Failure.FINDING,
        "the input %s was deleted and made anew, so the output may lack records of both the old topic and the new one"
            .formatted(input),
        "keep the output for what it has of the old one. For the new one, " + id.newCopy());
  }

  private Cluster.Topic input(String name) {
    Cluster.Topic input = cluster.describe(name);
    if (input == null) {
      throw deleted(name);
    }
    return input;
  }

  public static Failure deleted(String input) {
    return Failure.unable(
        "the input " + input + " has been deleted", "check what its output holds");
  }

  /** Returns the output topic, or null if it is yet to be created. */
  private Cluster.@Nullable Topic check(Cluster.Topic input) {
    String name = job.output(input.name());
    String first = inputsByOutput.computeIfAbsent(name, unused -> input.name());
    if (!first.equals(input.name())) {
      throw Failure.usage(
          first + " and " + input.name() + " would both be written to " + name, "change --to");
    }
    if (job.operation().seals()) {
      if (settings.connection().s4().isPlain(name)) {
        throw Failure.usage(
            "s4.plain.topics names " + name + ", which this copy would encrypt",
            "narrow the setting, or change --to");
      }
      checkCompression(keys.writingKey(input.name()));
      checkHeaders(keys.writingKey(input.name()));
      if (settings.person().namesOne()) {
        keys.requireFormatForPeople(input.name());
      }
    }
    checkRecordKeys(input.name(), name);
    Cluster.Topic output = existing(name);
    if (output != null) {
      checkFit(input, output);
    }
    boolean streamMode = job.operation().seals() && settings.connection().s4().syncInterval() != 1;
    if (streamMode
        && (output == null ? input : output).cleansUpBy(TopicConfig.CLEANUP_POLICY_COMPACT)) {
      throw Failure.usage(
          "compaction of " + name + " would make records in stream mode unreadable",
          "remove s4.sync.interval");
    }
    return output;
  }

  private void checkCompression(KeyEntry writing) {
    if (settings.connection().s4().compresses(false) && !writing.format().compresses()) {
      throw Failure.usage(
          "s4.compression is zstd, but key %s is for format %d, which is never compressed"
              .formatted(writing.key(), writing.format().version()),
          "rotate to a key from 's4 keys add --format %d', or remove s4.compression"
              .formatted(Format.NEWEST.version()));
    }
  }

  /**
   * Whoever re-keys a topic may just have forgotten to name the copy in the secret's patterns.
   * Whoever decrypts one may not know that they cover the copy, and then throw the keyring away.
   */
  private void checkRecordKeys(String input, String output) {
    Placement placement = placement(input, 0);
    if (placement.outputIsHidden()
        && !job.operation().seals()
        && !job.keptKeys().contains(KeyNames.parseId(placement.outputSecret()))) {
      throw Failure.usage(
          "the record-key secret %s covers %s, so the decrypted copy would have hidden record keys, and still need the keyring"
              .formatted(placement.outputSecret(), output),
          "choose a name that the secret does not cover: it also covers its topics behind a prefix with a dot, and their retry and dead-letter topics. To have the record keys hidden, pass --keep-key "
              + placement.outputSecret());
    }
    if (placement.uncovers() && job.operation().seals() && !job.clearsRecordKeys()) {
      throw Failure.usage(
          "%s hides its record keys, but %s has no record-key secret and would show them"
              .formatted(input, output),
          "run 's4 keys hide-record-keys FILE --topics %s,%s' to share the input's secret, or name only %s for a new one. To store them in the clear, pass --clear-record-keys"
              .formatted(input, output, output));
    }
  }

  private void checkHeaders(KeyEntry writing) {
    if (!settings.connection().s4().headers().isEmpty() && !writing.format().sealsHeaders()) {
      throw Failure.usage(
          "s4.headers is set, but key %s is for format %d, which seals no headers"
              .formatted(writing.key(), writing.format().version()),
          "rotate to a key from 's4 keys add --format %d'".formatted(Format.NEWEST.version()));
    }
  }

  private void checkFit(Cluster.Topic input, Cluster.Topic output) {
    if (output.partitions() != input.partitions()) {
      throw Failure.usage(
          "%s has %d partitions, but %s has %d"
              .formatted(input.name(), input.partitions(), output.name(), output.partitions()),
          (moves(input.name())
                  ? "records without a key keep their partition, so use a new output topic with "
                  : "each record keeps its partition, so use an output topic with ")
              + input.partitions());
    }
    if (output.setting(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG).equals("LogAppendTime")) {
      throw Failure.usage(
          output.name() + " would replace each record's timestamp",
          "set its message.timestamp.type to CreateTime");
    }
  }

  private Cluster.@Nullable Topic existing(String name) {
    Cluster.Topic topic = cluster.describe(name);
    if (topic == null && !job.createsTopics()) {
      throw Failure.usage("there is no topic " + name, "create it, or pass --create-topics");
    }
    return topic;
  }

  private Cluster.Topic create(NewTopic topic) {
    Cluster.Topic created = cluster.create(topic);
    progress.say("created " + topic.name());
    return created;
  }
}
