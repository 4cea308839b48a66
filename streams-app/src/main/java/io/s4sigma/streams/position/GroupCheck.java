package io.s4sigma.streams.position;

import static java.util.stream.Collectors.joining;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.outputs.Destinations;
import io.s4sigma.streams.placement.Placement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * The group's position and the output belong together, but either can be lost or mistaken alone.
 * This checks that they agree, before a copy starts and before it is called complete. Thread-safe.
 */
public record GroupCheck(
    Job job,
    AppSettings settings,
    Cluster cluster,
    Destinations destinations,
    ReceiptLedger ledger,
    Progress progress) {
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

  /**
   * Where records move, none is written until every partition of the input has a position. So one
   * that lacks it beside a written output has lost it, as in any other copy.
   */
  public boolean mayBegin(Collection<String> inputs) {
    Map<TopicPartition, OffsetAndMetadata> positions = committed();
    for (String name : inputs) {
      Placement placement = destinations.of(new TopicPartition(name, 0)).placement();
      checkPlacement(name, placement, positions);
      if (placement.moves()) {
        long begun = positions.keySet().stream().filter(it -> it.topic().equals(name)).count();
        if (begun < placement.partitions()) {
          return false;
        }
        check(name, positions); // The receipts that this thread takes over must lose no end.
      }
    }
    return true;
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

  /** Whether the receipts that were checked say that erased records were left out. */
  public boolean leftOutErased(String input) {
    return ledger.leftOutErased(input);
  }

  /** Ask for these before the topics, which can then only be further on. */
  private Map<TopicPartition, OffsetAndMetadata> committed() {
    return cluster.committed(settings.id().name());
  }

  /** Returns the input as it was checked. */
  private TopicSnapshot check(String name, Map<TopicPartition, OffsetAndMetadata> positions) {
    TopicSnapshot input = cluster.snapshot(name);
    TopicSnapshot output = cluster.snapshot(job.output(name));
    Placement placement =
        destinations.placement(name, Math.max(input.bounds().size(), output.bounds().size()));
    checkPlacement(name, placement, positions);
    List<Bounds> unbegun = new ArrayList<>();
    for (Bounds in : input.bounds()) {
      OffsetAndMetadata position = positions.get(in.partition());
      Receipt receipt = Receipt.of(position);
      if (receipt != null) {
        checkReceipt(receipt, input, output);
        checkEnds(receipt, in.partition().partition(), output);
        ledger.note(in.partition(), receipt);
      } else if (position != null && !Receipt.isOurs(position)) {
        throw settings.id().withoutReceipt(name);
      } else if (placement.moves()) {
        unbegun.add(in);
      } else {
        new UnbegunCheck(settings, cluster)
            .check(List.of(in), List.of(output.of(in.partition().partition())));
      }
      if (position != null && position.offset() > in.end()) {
        throw truncated(in.partition(), position.offset());
      }
    }
    if (placement.moves()) {
      // Any partition of the input may have written to any of the output.
      if (unbegun.size() == input.bounds().size()
          || unbegun.stream().anyMatch(in -> !positions.containsKey(in.partition()))) {
        new UnbegunCheck(settings, cluster).check(input.bounds(), output.bounds());
      }
      output.bounds().forEach(out -> ledger.ends().reached(out.partition(), out.end()));
    }
    return input;
  }

  private void checkPlacement(
      String input, Placement now, Map<TopicPartition, OffsetAndMetadata> positions) {
    positions.forEach(
        (partition, position) -> {
          Placement before = partition.topic().equals(input) ? Receipt.placementOf(position) : null;
          if (before != null) {
            now.requireSameAs(before, input, job.output(input));
          }
        });
  }

  private void checkReceipt(Receipt receipt, TopicSnapshot input, TopicSnapshot output) {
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
        || (receipt.holes().isEmpty() && !receipt.erased() && !output.wasWritten())) {
      throw settings
          .id()
          .refused(
              "has already read from %s, but %s is new: it would lack those records"
                  .formatted(input.topic(), output.topic()));
    }
  }

  private void checkEnds(Receipt receipt, int inputPartition, TopicSnapshot output) {
    Placement placement = receipt.placement();
    List<Long> ends = placement.ends(inputPartition, each -> output.of(each).end());
    for (int i = 0; i < Math.min(ends.size(), receipt.ends().size()); i++) {
      if (ends.get(i) < receipt.ends().get(i)) {
        TopicPartition cut = output.of(placement.moves() ? i : inputPartition).partition();
        throw new Failure(
            Failure.FINDING,
            placement.addsUpEnds()
                ? output.topic() + " has lost a part of its log"
                : describeCut(cut, ends.get(i), receipt.ends().get(i)),
            "keep the input, and " + newCopy());
      }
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
