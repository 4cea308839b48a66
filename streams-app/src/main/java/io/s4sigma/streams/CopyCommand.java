package io.s4sigma.streams;

import static java.util.stream.Collectors.toSet;

import io.s4sigma.cli.client.PersonOption;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.streams.copy.Application;
import io.s4sigma.streams.copy.ReadyFile;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.job.Progress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that the three commands share. */
@Command(sortOptions = false, sortSynopsis = false, footerHeading = "%nExamples:%n")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class CopyCommand implements Callable<Integer> {
  private final Operation operation;

  @Spec private CommandSpec spec;

  @Mixin private TopicOptions topics;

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
      names = "--to-key",
      paramLabel = "ID",
      description =
          "Confirm that this key writes the copy, though it is for more topics than the key that"
              + " it replaces. Repeatable.")
  private List<String> namedKeys = new ArrayList<>();

  @Option(
      names = "--keep-key",
      paramLabel = "ID",
      description =
          "Confirm that the copy may go on needing this key of the input: for a re-key to the same"
              + " key, or for encrypted fields inside the values. For decrypt, it may also be the output's record-key secret. Repeatable.")
  private List<String> keptKeys = new ArrayList<>();

  @Option(
      names = "--clear-record-keys",
      description =
          "Confirm that encrypt or rekey may store in the clear the record keys that the input"
              + " hides, as the output has no record-key secret.")
  private boolean clearsRecordKeys;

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

  /** Only a command that seals has the option. */
  PersonOption person() {
    return new PersonOption();
  }

  @Override
  public Integer call() {
    Job job =
        new Job(
            operation,
            topics.rule(),
            deadLetterTopic,
            createsTopics,
            stopsAtEnd,
            ids(namedKeys),
            ids(keptKeys),
            clearsRecordKeys);
    AppSettings settings = new AppSettings(job, topics.connection(person()), applicationId);
    CommandLine command = spec.commandLine();
    Progress progress = new Progress(command.getErr(), json ? command.getOut() : null);
    Application.run(job, settings, progress, new ReadyFile(readyFile));
    return 0;
  }

  private static Set<Long> ids(List<String> keys) {
    return keys.stream().map(KeyNames::parseId).collect(toSet());
  }

  @Command(
      name = "encrypt",
      header = "Copy topics, and encrypt each value.",
      description =
          "A value that is encrypted already is opened first, never encrypted twice. A record that has a person keeps that one, and --person is for the others.",
      footer = {
        "  s4 streams encrypt --from orders --to orders.s4 --create-topics --stop-at-end \\",
        "      --bootstrap-server HOST:PORT --keyring s4.keyring",
        "  s4 streams encrypt --from 'plain.*' --to 'secure.*' --command-config app.properties"
      })
  static final class Encrypt extends CopyCommand {
    @Mixin private PersonOption person = new PersonOption();

    Encrypt() {
      super(Operation.ENCRYPT);
    }

    @Override
    PersonOption person() {
      return person;
    }
  }

  @Command(
      name = "decrypt",
      header = "Copy topics, and decrypt each value.",
      description =
          "The brokers will hold the plaintext, beyond erasure. Erased records are left out.",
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
      description =
          "The keyring needs the old keys too. Plaintext is never accepted. With --store, each record keeps its person, and erased ones are left out.",
      footer = {
        "  s4 streams rekey --from orders.s4 --to orders.s4.v2 --create-topics --stop-at-end \\",
        "      --dead-letter-topic rekey-failures --bootstrap-server HOST:PORT --keyring s4.keyring"
      })
  static final class Rekey extends CopyCommand {
    @Mixin private PersonOption person = new PersonOption();

    Rekey() {
      super(Operation.REKEY);
    }

    @Override
    PersonOption person() {
      return person;
    }
  }
}
