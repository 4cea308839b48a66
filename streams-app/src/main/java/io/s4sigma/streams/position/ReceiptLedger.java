package io.s4sigma.streams.position;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.streams.outputs.Destination;
import io.s4sigma.streams.placement.Placement;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** What this instance knows of the outputs, and the receipts that carry it on. Thread-safe. */
public final class ReceiptLedger {
  private final Function<TopicPartition, Destination> destinations;
  private final Map<TopicPartition, Set<Hole>> holes = new HashMap<>();
  private final OutputEnds ends = new OutputEnds();
  private final Set<TopicPartition> withErased = ConcurrentHashMap.newKeySet();
  private final String person;

  public ReceiptLedger(Function<TopicPartition, Destination> destinations, PersonSetting person) {
    this.destinations = destinations;
    this.person = Receipt.personOf(person);
  }

  /** An erased record has been left out. */
  public void noteErased(TopicPartition input) {
    withErased.add(input);
  }

  /** Whether any run or instance whose receipts this has seen left an erased record out. */
  boolean leftOutErased(String input) {
    return withErased.stream().anyMatch(partition -> partition.topic().equals(input));
  }

  public synchronized void note(TopicPartition input, Hole hole) {
    holes.computeIfAbsent(input, unused -> EnumSet.noneOf(Hole.class)).add(hole);
  }

  /** Takes over what earlier runs and other instances have found. */
  void note(TopicPartition input, Receipt receipt) {
    if (!receipt.person().equals(person)) {
      throw Failure.usage(
          "the copy to %s began with s4.person=%s, and has %s now, so an erasure would miss some of a person's records"
              .formatted(receipt.output(), receipt.person(), person),
          "go on with the --person that it began with, or copy to a new topic, with a new --application-id if you set one");
    }
    if (receipt.erased()) {
      noteErased(input);
    }
    receipt.holes().forEach(hole -> note(input, hole));
    // Where records move, GroupCheck compares the ends with the output's, and notes those.
    if (!receipt.placement().moves() && !receipt.ends().isEmpty()) {
      ends.reached(new TopicPartition(receipt.output(), input.partition()), receipt.ends().get(0));
    }
  }

  /** The metadata of an input's first position. */
  String start(TopicPartition input) {
    return Receipt.start(destinations.apply(input).placement());
  }

  OutputEnds ends() {
    return ends;
  }

  synchronized Map<TopicPartition, Set<Hole>> holes() {
    Map<TopicPartition, Set<Hole>> copy = new HashMap<>();
    holes.forEach((input, kinds) -> copy.put(input, Set.copyOf(kinds)));
    return copy;
  }

  private synchronized Set<Hole> holes(TopicPartition input) {
    return Set.copyOf(holes.getOrDefault(input, Set.of()));
  }

  /** The same positions, each with its receipt in place of Streams' own unused stream time. */
  Map<TopicPartition, OffsetAndMetadata> sign(Map<TopicPartition, OffsetAndMetadata> positions) {
    Map<TopicPartition, OffsetAndMetadata> signed = new HashMap<>();
    positions.forEach(
        (input, position) ->
            signed.put(
                input,
                new OffsetAndMetadata(
                    position.offset(), position.leaderEpoch(), receipt(input).toString())));
    return signed;
  }

  private Receipt receipt(TopicPartition input) {
    Destination destination = destinations.apply(input);
    Placement placement = destination.placement();
    String output = destination.output();
    if (placement.moves()
        ? ends.wasCut(output)
        : ends.wasCut(new TopicPartition(output, input.partition()))) {
      note(input, Hole.LOST);
    }
    return new Receipt(
        placement,
        destination.output(),
        destination.outputId(),
        holes(input),
        Receipt.source(input.topic(), destination.inputId()),
        placement.ends(input.partition(), each -> ends.of(new TopicPartition(output, each))),
        person,
        withErased.contains(input));
  }
}
