package io.s4sigma.streams.verify;

import io.s4sigma.streams.compare.Reading;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Compares one record key's records one by one, where a digest of them all cannot decide: some are
 * erased in the copy, or have gained a person there. In each round it is given as many of the
 * input's as memory holds, and then the copy's.
 */
final class SecondLook implements Pairing.Findings {
  private final Pairing pairing;
  private final Differences differences;
  private final Consumer<String> found;
  private final Deque<Reading> inputs = new ArrayDeque<>(1);
  private long nextInput;
  private long nextCopy;
  private boolean lacksInputs;
  private boolean waits;

  SecondLook(Differences differences, Consumer<String> found) {
    pairing = new Pairing(this, differences.erasures());
    this.differences = differences;
    this.found = found;
  }

  boolean wantsInput(ConsumerRecord<?, ?> input) {
    return !lacksInputs && input.offset() >= nextInput;
  }

  void inInput(Reading input) {
    inputs.add(input);
    nextInput = input.offset() + 1;
  }

  /** There is no room for this key's next record in this round. */
  void putOff() {
    lacksInputs = true;
  }

  boolean wantsCopy(ConsumerRecord<?, ?> copy) {
    return !waits && copy.offset() >= nextCopy;
  }

  @Nullable Reading nextInput() {
    return inputs.peek();
  }

  void inCopy(Reading copy) {
    Pairing.Step step;
    do {
      if (inputs.isEmpty() && lacksInputs) {
        waits = true;
        return;
      }
      step = pairing.step(inputs.peek(), copy);
      if (step != Pairing.Step.COPY) {
        inputs.remove();
      }
    } while (step == Pairing.Step.INPUT);
    nextCopy = copy.offset() + 1;
  }

  /** Returns whether all is compared. Records that are left now have none in the copy. */
  boolean endRound() {
    while (!inputs.isEmpty()) {
      pairing.step(inputs.remove(), null);
    }
    boolean done = !lacksInputs;
    lacksInputs = false;
    waits = false;
    return done;
  }

  @Override
  public void matched(Reading input, Reading copy, List<String> parts) {
    differences.count(1, 0);
    if (!parts.isEmpty()) {
      found.accept(Differences.describe(input, copy, parts));
    }
  }

  @Override
  public void unmatched(Reading alone, boolean inInput) {
    found.accept(
        alone
            + " is left over: the "
            + (inInput ? "copy" : "input")
            + " has fewer records with its record key");
  }
}
