package io.s4sigma.streams.position;

import io.s4sigma.streams.outputs.Destination;
import io.s4sigma.streams.placement.Placement;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** What this instance knows of the outputs, and the receipts that carry it on. Thread-safe. */
public final class ReceiptLedger {
  private final Function<TopicPartition, Destination> destinations;
  private final Map<TopicPartition, Set<Hole>> holes = new HashMap<>();
  private final OutputEnds ends = new OutputEnds();

  public ReceiptLedger(Function<TopicPartition, Destination> destinations) {
    this.destinations = destinations;
  }

  public synchronized void note(TopicPartition input, Hole hole) {
    holes.computeIfAbsent(input, unused -> EnumSet.noneOf(Hole.class)).add(hole);
  }

  /** Takes over what earlier runs and other instances have found. */
  void note(TopicPartition input, Receipt receipt) {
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
        placement.ends(input.partition(), each -> ends.of(new TopicPartition(output, each))));
  }
}
