package io.s4sigma.streams;

import io.s4sigma.cli.internal.PropertiesFile;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import io.s4sigma.kafka.internal.settings.Definitions;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that the three commands share. */
@Command(sortOptions = false, sortSynopsis = false, footerHeading = "%nExamples:%n")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class CopyCommand implements Callable<Integer> {
  private final Operation operation;

  @Spec private CommandSpec spec;

  @Option(
      names = "--from",
      required = true,
      paramLabel = "TOPIC",
      description = "The input topic, or a pattern in which * stands for any characters.")
  private String from;

  @Option(
      names = "--to",
      required = true,
      paramLabel = "TOPIC",
      description = "The output topic. Each * takes what the same * of --from stood for.")
  private String to;

  @Option(
      names = "--bootstrap-server",
      paramLabel = "HOST:PORT",
      description = "The brokers, in place of the file's bootstrap.servers.")
  private @Nullable String servers;

  @Option(
      names = "--keyring",
      paramLabel = "FILE",
      description = "The keyring, in place of the file's key source.")
  private @Nullable Path keyring;

  @Option(
      names = "--command-config",
      paramLabel = "FILE",
      description = "A properties file with Kafka Streams, client and s4.* settings.")
  private @Nullable Path file;

  @Option(
      names = "--application-id",
      paramLabel = "ID",
      description =
          "The group that shares the work and keeps the position. By default it is made from the"
              + " command, --from and --to.")
  private @Nullable String applicationId;

  @Option(
      names = "--create-topics",
      description = "Create missing output and dead-letter topics, after the model of the input.")
  private boolean createsTopics;

  @Option(
      names = "--stop-at-end",
      description = "Exit once everything that the input held at the start is done.")
  private boolean stopsAtEnd;

  @Option(
      names = "--dead-letter-topic",
      paramLabel = "TOPIC",
      description =
          "Go on after a bad record, and write its topic, partition, offset and outcome here.")
  private @Nullable String deadLetterTopic;

  @Option(
      names = "--ready-file",
      paramLabel = "FILE",
      description = "An empty file that exists while the instance runs, for a health check.")
  private @Nullable Path readyFile;

  @Option(names = "--json", description = "Report progress on standard output, as lines of JSON.")
  private boolean json;

  private CopyCommand(Operation operation) {
    this.operation = operation;
  }

  @Override
  public Integer call() {
    Job job =
        new Job(operation, new TopicRule(from, to), deadLetterTopic, createsTopics, stopsAtEnd);
    Map<String, Object> flags = new HashMap<>();
    if (servers != null) {
      flags.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, servers);
    }
    if (applicationId != null) {
      flags.put(StreamsConfig.APPLICATION_ID_CONFIG, applicationId);
    }
    if (keyring != null) {
      flags.put(Definitions.KEYRING_PATH, keyring.toString());
    }
    Map<String, String> saved = file == null ? Map.of() : PropertiesFile.read(file);
    AppSettings settings = new AppSettings(job, ClientSettings.merge(saved, flags));
    CommandLine command = spec.commandLine();
    Progress progress = new Progress(command.getErr(), json ? command.getOut() : null);
    return Application.run(job, settings, progress, new ReadyFile(readyFile));
  }

  @Command(
      name = "encrypt",
      header = "Copy topics, and encrypt each value.",
      description = "A value that is encrypted already is opened first, never encrypted twice.",
      footer = {
        "  s4 streams encrypt --from orders --to orders.s4 --create-topics --stop-at-end \\",
        "      --bootstrap-server HOST:PORT --keyring s4.keyring",
        "  s4 streams encrypt --from 'plain.*' --to 'secure.*' --command-config app.properties"
      })
  static final class Encrypt extends CopyCommand {
    Encrypt() {
      super(Operation.ENCRYPT);
    }
  }

  @Command(
      name = "decrypt",
      header = "Copy topics, and decrypt each value.",
      description = "The brokers will hold the plaintext.",
      footer = {
        "  s4 streams decrypt --from orders.s4 --to orders.plain --create-topics --stop-at-end \\",
        "      --bootstrap-server HOST:PORT --keyring s4.keyring"
      })
  static final class Decrypt extends CopyCommand {
    Decrypt() {
      super(Operation.DECRYPT);
    }
  }

  @Command(
      name = "rekey",
      header = "Copy topics, and encrypt each value again with the writing key.",
      description = "The keyring needs the old keys too. Plaintext is never accepted.",
      footer = {
        "  s4 streams rekey --from orders.s4 --to orders.s4.v2 --create-topics --stop-at-end \\",
        "      --dead-letter-topic rekey-failures --bootstrap-server HOST:PORT --keyring s4.keyring"
      })
  static final class Rekey extends CopyCommand {
    Rekey() {
      super(Operation.REKEY);
    }
  }
}
