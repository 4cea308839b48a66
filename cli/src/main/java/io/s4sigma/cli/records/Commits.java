package io.s4sigma.cli.records;

import io.s4sigma.cli.shell.Causes;
import io.s4sigma.cli.shell.Errors;
import io.s4sigma.cli.shell.Failure;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;

/**
 * Stores a group's positions, and fails if it cannot. Records that have gone into a pipe may yet be
 * lost with its reader, so the positions behind them wait until they are {@link #release released}.
 */
final class Commits {
  private final Consumer<?, ?> consumer;
  private final Map<TopicPartition, OffsetAndMetadata> unsent = new HashMap<>();
  private final Map<TopicPartition, OffsetAndMetadata> inPipe = new HashMap<>();
  private final Set<TopicPartition> held = new HashSet<>();
  private final boolean piped;

  Commits(Consumer<?, ?> consumer, boolean piped) {
    this.consumer = consumer;
    this.piped = piped;
  }

  /** A position that passes no record that was printed, such as a start. */
  void note(TopicPartition partition, OffsetAndMetadata position) {
    if (!held.contains(partition)) {
      (inPipe.containsKey(partition) ? inPipe : unsent).put(partition, position);
    }
  }

  void notePrinted(TopicPartition partition, OffsetAndMetadata position) {
    if (!held.contains(partition)) {
      (piped ? inPipe : unsent).put(partition, position);
    }
  }

  /** The partitions whose positions wait. */
  Set<TopicPartition> waiting() {
    return Set.copyOf(inPipe.keySet());
  }

  /** Lets the waiting positions be committed, in the partitions that this member still has. */
  void release() {
    for (TopicPartition partition : consumer.assignment()) {
      OffsetAndMetadata position = inPipe.remove(partition);
      if (position != null) {
        unsent.put(partition, position);
      }
    }
  }

  /**
   * Keeps the group at this offset for the rest of the run. Returns false if it is held already.
   */
  boolean hold(TopicPartition partition, long offset) {
    note(partition, new OffsetAndMetadata(offset));
    return held.add(partition);
  }

  /** Commits in the partitions that this member has. What a rebalance puts off stays for later. */
  void send() {
    Map<TopicPartition, OffsetAndMetadata> ours = new HashMap<>(unsent);
    ours.keySet().retainAll(consumer.assignment());
    if (ours.isEmpty()) {
      return;
    }
    try {
      consumer.commitSync(ours);
      unsent.keySet().removeAll(ours.keySet());
    } catch (RebalanceInProgressException e) {
      // A later poll ends the rebalance.
    } catch (CommitFailedException e) {
      throw failed(
          "the group has dropped this member",
          "if the output's reader is slow, raise max.poll.interval.ms in --command-config");
    } catch (KafkaException e) {
      Failure cause = Errors.explain(e);
      throw failed(Causes.message(cause), cause.hint());
    }
  }

  /** Waits out a rebalance, so that no position is dropped at the exit. */
  void finish(Duration patience) {
    long start = System.nanoTime();
    for (send(); !unsent.isEmpty(); send()) {
      if (!consumer.assignment().containsAll(unsent.keySet())
          || System.nanoTime() - start > patience.toNanos()) {
        throw failed("the group was rebalancing", "run it again, and expect repeats");
      }
      consumer.pause(consumer.assignment());
      consumer.poll(ConsumeCommand.POLL);
    }
  }

  private Failure failed(String cause, String hint) {
    Failure failure =
        Failure.unable(
            "could not commit in %s, so the group may get printed records again: %s"
                .formatted(unsent.keySet(), cause),
            hint);
    unsent.clear(); // Closing the consumer would try again.
    return failure;
  }
}
