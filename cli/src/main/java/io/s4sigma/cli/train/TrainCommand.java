package io.s4sigma.cli.train;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeySeparator;
import io.s4sigma.cli.text.SecretFile;
import io.s4sigma.core.records.Opener;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.consumer.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "train",
    header = "Make a compression dictionary from a topic or a file, and print what it saves.",
    description = {
      "The dictionary holds only what many records have in common. Compression leaks through sizes,",
      "so do not use it if values mix secrets with text from outsiders. Only you can read the file.",
      "An existing file is never replaced."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 keys train orders.dict --bootstrap-server HOST:PORT --topic orders --keyring s4.keyring",
      "  s4 keys train orders.dict --samples made-up-orders.jsonl",
      "  s4 keys add s4.keyring --topics orders --dictionary orders.dict"
    })
public final class TrainCommand implements Callable<Integer> {
  private final Stdio stdio;

  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Parameters(index = "0", paramLabel = "NEWFILE", description = "The dictionary to make.")
  private Path target;

  @Option(
      names = "--topic",
      paramLabel = "NAME",
      description = "Learn from this topic's newest records. Encrypted ones need their keys.")
  private @Nullable String topic;

  @Option(
      names = "--samples",
      paramLabel = "FILE",
      description =
          "Learn from this file, or with - from standard input. It has a value on each line, or"
              + " each after its length in four big-endian bytes, and may be gzipped.")
  private @Nullable Path file;

  @Option(
      names = "--key-separator",
      paramLabel = "TEXT",
      description =
          "Each of --samples is a record key, this text (\\t is a tab) and a value. Samples with"
              + " one record key count as one in telling what is rare.")
  private @Nullable String keySeparator;

  @Mixin private ClientOptions options = new ClientOptions();

  public TrainCommand(Stdio stdio) {
    this.stdio = stdio;
  }

  @Override
  public Integer call() throws IOException {
    if ((topic == null) == (file == null)) {
      throw Failure.usage("name one source of samples", "give --topic NAME or --samples FILE");
    }
    if (topic != null && keySeparator != null) {
      throw Failure.usage("--key-separator is for --samples", "leave it out");
    }
    SecretFile.requireNew(target);
    ClientFactory client = options.client();
    SampleSplit samples =
        topic != null ? fromTopic(topic, client) : fromFile(Objects.requireNonNull(file), client);
    if (samples.size() >= DictionaryTrainer.MIN_SAMPLES) {
      stdio.say("read " + samples.size() + " values; training");
    }
    byte[] dictionary = DictionaryTrainer.train(samples).dictionary();
    SizeForecast forecast =
        new SizeForecast(samples.heldOut(), dictionary, client.ours().syncInterval());
    if (forecast.beatsNoCompression()) {
      SecretFile.create(target, dictionary);
    }
    for (String line : forecast.lines()) {
      stdio.println(line);
    }
    stdio.flush();
    if (!forecast.beatsNoCompression()) {
      throw new Failure(
          Failure.FINDING,
          "a dictionary saves less than 5 percent on these values, so none was written",
          "values that are tiny, random, or compressed or encrypted already do not shrink");
    }
    advise(dictionary.length, samples.learned().size(), forecast);
    return 0;
  }

  private SampleSplit fromTopic(String name, ClientFactory client) {
    if (client.ours().person().namesOne()) {
      throw TopicSamples.beyondErasure("s4.person says that the records are people's");
    }
    boolean clearPrefixes = client.ours().clearSchemaPrefix();
    try (Opener opener = client.openerWithoutStore();
        Consumer<byte[], byte[]> consumer = client.storedRecords()) {
      TopicSamples samples =
          new TopicTail(consumer, name, client.timeout())
              .read(() -> new TopicSamples(opener, clearPrefixes));
      samples.remarks().forEach(stdio::say);
      return samples.split();
    }
  }

  private SampleSplit fromFile(Path path, ClientFactory client) throws IOException {
    List<byte[]> values =
        path.toString().equals("-")
            ? SampleFile.read(stdio.in(), "standard input")
            : SampleFile.read(path);
    boolean clearPrefixes = client.ours().clearSchemaPrefix();
    KeySeparator separator = keySeparator == null ? null : new KeySeparator(keySeparator, stdio);
    List<Sample> samples = new ArrayList<>();
    for (byte[] line : values) {
      KeySeparator.Parts parts = separator == null ? null : separator.split(line);
      if (separator != null && parts == null) {
        throw Failure.usage(
            "sample " + (samples.size() + 1) + " has no key separator", "check --key-separator");
      }
      samples.add(
          parts == null
              ? Sample.plain(null, line, clearPrefixes)
              : Sample.plain(parts.key(), parts.value(), clearPrefixes));
    }
    return SampleSplit.of(List.of(samples));
  }

  private void advise(int bytes, int learned, SizeForecast forecast) {
    stdio.say("made %s, of %d bytes, from %d values".formatted(target, bytes, learned));
    DictionaryFile.warnOfRisks(stdio);
    if (!forecast.beatsZstdAlone()) {
      stdio.say(
          "zstd alone does about as well, and keeps no records: under a key of format 2 or 3 with no"
              + " dictionary, set s4.compression=zstd");
    }
    stdio.say(
        "to use it, run 's4 keys add KEYRING --topics %s --dictionary %s'"
            .formatted(Objects.requireNonNullElse(topic, "TOPIC"), target));
  }
}
