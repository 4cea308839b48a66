package io.s4sigma.streams.position;

import static java.util.stream.Collectors.joining;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.outputs.Destinations;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicAuthorizationException;

/**
 * The group's position and the output belong together, but either can be lost or mistaken alone.
 * This checks that they agree, before a copy starts and before it is called complete. Thread-safe.
 */
public record GroupCheck(
    Job job, AppSettings settings, Cluster cluster, ReceiptLedger ledger, Progress progress) {
  private static final int MOST_NAMED = 5;

  /**
   * Refuses a group that is not this copy's, puts what the output lacks into the ledger, and
   * returns the positions.
   */
  public Positions beforeCopying(List<String> inputs) {
    Map<TopicPartition, OffsetAndMetadata> positions = committed();
    GroupOwner owner = new GroupOwner(job, settings, cluster);
    owner.refuseAnothers(positions);
    inputs.forEach(input -> check(input, positions));
    owner.refuseAnApplicationsFile(positions);
    if (!ledger.holes().isEmpty()) {
      progress.warn(describeHoles());
    }
    return new Positions(positions);
  }

  /** The same for inputs that a running instance takes up. */
  public Positions beforeTakingUp(Collection<String> inputs) {
    Map<TopicPartition, OffsetAndMetadata> positions = committed();
    inputs.forEach(input -> check(input, positions));
    return new Positions(positions);
  }

  /** Fails if any run or instance has left a hole, and otherwise returns the positions. */
  public Positions afterCopying(List<String> inputs) {
    Map<TopicPartition, OffsetAndMetadata> positions = committed();
    for (String name : inputs) {
      // Where nothing is left after the cut, no commit has had a receipt for it.
      for (Bounds bounds : check(name, positions).bounds()) {
        OffsetAndMetadata position = positions.get(bounds.partition());
        if (position != null && position.offset() < bounds.first()) {
          ledger.note(bounds.partition(), Hole.DELETED);
        }
      }
    }
    if (!ledger.holes().isEmpty()) {
      throw new Failure(
          Failure.FINDING,
          describeHoles(),
          "no run adds them later. Keep the input, or mend the cause and " + newCopy());
    }
    String letters = job.deadLetterTopic();
    if (letters != null && cluster.snapshot(letters).wasWritten()) {
      throw new Failure(
          Failure.FINDING,
          letters + " has dead letters from another run or instance, so the copy may lack records",
          "they are not tried again; read them before you delete the input");
    }
    return new Positions(positions);
  }

  /** Ask for these before the topics, which can then only be further on. */
  private Map<TopicPartition, OffsetAndMetadata> committed() {
    return cluster.committed(settings.id().name());
  }

  /** Returns the input as it was checked. */
  private TopicSnapshot check(String name, Map<TopicPartition, OffsetAndMetadata> positions) {
    TopicSnapshot input = cluster.snapshot(name);
    TopicSnapshot output = cluster.snapshot(job.output(name));
    for (Bounds in : input.bounds()) {
      Bounds out = output.of(in.partition().partition());
      OffsetAndMetadata position = positions.get(in.partition());
      Receipt receipt = Receipt.of(position);
      if (receipt != null) {
        checkReceipt(receipt, input, output, out);
        ledger.note(in.partition(), receipt);
      } else if (position != null && !Receipt.isOurs(position)) {
        throw settings.id().withoutReceipt(name);
      } else if (out.end() > 0) {
        checkUnbegun(in, out);
      }
      if (position != null && position.offset() > in.end()) {
        throw truncated(in.partition(), position.offset());
      }
    }
    return input;
  }

  private void checkReceipt(
      Receipt receipt, TopicSnapshot input, TopicSnapshot output, Bounds out) {
    if (receipt.isForAnEarlier(input.topic(), input.id())) {
      throw Destinations.madeAnew(input.topic(), settings.id());
    }
    if (!receipt.output().equals(output.topic())) {
      throw settings
          .id()
          .refused(
              "has been copying %s to %s, so %s would lack those records"
                  .formatted(input.topic(), receipt.output(), output.topic()));
    }
    // A broker that has lost its disk keeps the topic's id.
    if (!receipt.outputId().equals(output.id())
        || (receipt.holes().isEmpty() && !output.wasWritten())) {
      throw settings
          .id()
          .refused(
              "has already read from %s, but %s is new: it would lack those records"
                  .formatted(input.topic(), output.topic()));
    }
    if (out.end() < receipt.end()) {
      throw new Failure(
          Failure.FINDING,
          describeCut(out.partition(), out.end(), receipt.end()),
          "keep the input, and " + newCopy());
    }
  }

  /** The output's partition has been written to, though the group had copied nothing there. */
  private void checkUnbegun(Bounds in, Bounds out) {
    // A running instance may have gone on since. It commits a position before it writes anything.
    OffsetAndMetadata now =
        cluster.settled(settings.id().name(), List.of(in.partition())).get(in.partition());
    if (now == null) {
      throw Failure.usage(
          ("%s has been written to, but the group %s has no position in %s. Either the input was"
                  + " deleted and made anew, and the output may lack the old one's last records;"
                  + " or the position is lost, and records would be repeated; or the output holds"
                  + " other records")
              .formatted(out.partition(), settings.id(), in.partition()),
          "%s. If another --application-id wrote the output, go on with that one. 's4 streams verify' says whether the copy is complete as it is"
              .formatted(newCopy()));
    }
    // Without transactions, this is what a crash before the first commit leaves.
    if (Receipt.of(now) == null
        && now.offset() < in.end()
        && settings.exactlyOnce()
        && holdsRecords(out)) {
      throw Failure.usage(
          "%s holds records that the group %s has not copied, so those of %s would be repeated or mixed with others"
              .formatted(out.partition(), settings.id(), in.partition()),
          "go on with the command and --application-id that wrote them, or " + newCopy());
    }
  }

  /** A first run that failed has left only aborted ones. */
  private boolean holdsRecords(Bounds out) {
    try (LogReader reader = new LogReader(settings.connection(), "check")) {
      return reader.seek(out.partition(), out.first(), out.stable()).next() != null;
    } catch (TopicAuthorizationException e) {
      throw Failure.unable(
          "cannot tell whether %s holds only aborted records".formatted(out.partition()),
          "give the user in --command-config an ACL to read " + out.partition().topic());
    }
  }

  private String newCopy() {
    return settings.id().newCopy();
  }

  static Failure truncated(TopicPartition input, long position) {
    return Failure.unable(
        "%s ends before offset %d, which the group has reached: its log was cut"
            .formatted(input, position),
        "the output may hold records that the input has lost; compare them with 's4 streams verify'");
  }

  static String describeCut(TopicPartition output, long now, long before) {
    return "%s has lost a part of its log: it had reached offset %d, and is back at %d"
        .formatted(output, before, now);
  }

  private String describeHoles() {
    Set<String> places = new TreeSet<>();
    Set<Hole> causes = EnumSet.noneOf(Hole.class);
    ledger
        .holes()
        .forEach(
            (input, holes) -> {
              places.add(input.toString());
              causes.addAll(holes);
            });
    return "the copy lacks records of %s%s: %s"
        .formatted(
            places.stream().limit(MOST_NAMED).collect(joining(", ")),
            places.size() > MOST_NAMED ? " and more partitions" : "",
            causes.stream().map(hole -> hole.cause).collect(joining("; ")));
  }
}
