package io.s4sigma.streams;

import io.s4sigma.cli.client.PersonOption;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.compare.RecordComparer;
import io.s4sigma.streams.compare.Side;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.job.TopicRule;
import io.s4sigma.streams.outputs.OutdatedValues;
import io.s4sigma.streams.outputs.Retention;
import io.s4sigma.streams.records.KeyUse;
import io.s4sigma.streams.verify.Differences;
import io.s4sigma.streams.verify.Erasures;
import io.s4sigma.streams.verify.GroupMove;
import io.s4sigma.streams.verify.TopicPair;
import io.s4sigma.streams.verify.Verification;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "verify",
    header = "Compare a copy with its input, and move consumers to it.",
    description = {
      "Compares the plaintext, record key, headers, timestamp, person and order of every committed record. Erased records are counted, and the copy may lack them."
          + " Where the record keys are stored differently, it checks each key's partition and order.",
      "Exits with 0 only if the topics are the same, the input has not grown meanwhile, and the copy"
          + " keeps records for as long as the input."
    },
    sortOptions = false,
    sortSynopsis = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 streams verify --from orders --to orders-2 --move-group billing \\",
      "      --bootstrap-server HOST:PORT --keyring s4.keyring"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class VerifyCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Mixin private TopicOptions topics;
  @Mixin private PersonOption person;

  @Option(
      names = "--move-group",
      paramLabel = "NAME",
      description =
          "If they are the same, give this stopped consumer group the position in the copy that it"
              + " has in the input. Not where the record keys are stored differently. Repeatable.")
  private List<String> groups = new ArrayList<>();

  @Override
  public Integer call() {
    TopicRule rule = topics.rule();
    Connection connection = topics.connection(person);
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    Progress progress = new Progress(err, null);
    try (RecordComparer comparer = new RecordComparer(connection);
        Cluster cluster = new Cluster(connection)) {
      List<TopicPair> pairs = TopicPair.all(rule, cluster, comparer.copies.recordKeys());
      List<GroupMove> moves = GroupMove.all(groups, pairs, connection, cluster);
      Verification verification = new Verification(connection, cluster, comparer, moves);
      Differences differences = verification.compare(pairs, err);
      progress.say("input: " + comparer.inputs.keys() + "; copy: " + comparer.copies.keys());
      differences.print(out);
      differences.requireNone();
      checkKeys(comparer, progress);
      checkPeople(comparer.copies, differences.erasures(), connection.s4());
      for (TopicPair pair : pairs) {
        if (pair.placement().uncovers()) {
          progress.warn("the record keys of " + pair.copy().topic() + " are not hidden");
        }
        Retention retention = Retention.of(pair.input().topic(), pair.copy().topic(), cluster);
        retention.requireNoShorter(Failure.FINDING);
        retention.requireRoom(cluster);
        if (differences.erasures().anyLeftOutOf(pair.input().topic())) {
          new OutdatedValues(connection, cluster).refuse(retention, pair.placement());
        }
      }
      verification.requireUnchanged(rule, pairs);
      differences.erasures().warn(progress);
      out.println("the same: " + differences.summary());
      // Every group is checked before any is moved.
      moves.forEach(GroupMove::recheck);
      moves.forEach(move -> move.apply(out));
      if (!moves.isEmpty()) {
        progress.say("start the consumers on the copy with isolation.level=read_committed");
      }
    }
    return 0;
  }

  private void checkPeople(Side copies, Erasures erasures, Settings s4) {
    if (erasures.anyUncovered() && copies.keys().hasKeys()) {
      throw new Failure(
          Failure.FINDING,
          "the copy is encrypted only in part: it has a person's header in the clear",
          "keep the input, and copy it to a new topic with 's4 streams rekey'");
    }
    // decrypt ignores the file's s4.person, so only the flag objects to a copy that is all plain.
    boolean applies =
        copies.keys().hasKeys() || spec.commandLine().getParseResult().hasMatchedOption("--person");
    if (applies && s4.person().namesOne() && copies.valuesOfNobody() > 0) {
      throw new Failure(
          Failure.FINDING,
          "s4.person is set, but the copy has values without a person, which no erasure reaches",
          "copy to a new topic, with --person");
    }
  }

  private static void checkKeys(RecordComparer comparer, Progress progress) {
    KeyUse copy = comparer.copies.keys();
    if (copy.plainValues() > 0 && copy.hasKeys()) {
      throw new Failure(
          Failure.FINDING,
          "the copy is encrypted only in part; plain values: " + copy.plainValues(),
          "'s4 audit' gives their offsets");
    } else if (comparer.copies.plainHeaders() > 0 && copy.hasKeys()) {
      throw new Failure(
          Failure.FINDING,
          "the copy is encrypted only in part; plain headers that s4.headers names, or that hold a hidden record key: "
              + comparer.copies.plainHeaders(),
          "copy to a new topic, with s4.headers in --command-config");
    } else if (copy.plainValues() > 0) {
      progress.warn("the copy is not encrypted");
    }
    String shared = copy.sharedWith(comparer.inputs.keys());
    if (!shared.isEmpty()) {
      progress.warn("the copy still needs what the input needed: " + shared);
    }
  }
}
