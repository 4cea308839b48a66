package io.s4sigma.streams;

import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A value and its place. A sink's topic extractor and partitioner see nothing but key and value.
 */
final class Outgoing {
  final String topic;

  /** Empty where the producer may choose. */
  final Optional<Set<Integer>> partition;

  final byte @Nullable [] value;

  Outgoing(String topic, Optional<Set<Integer>> partition, byte @Nullable [] value) {
    this.topic = topic;
    this.partition = partition;
    this.value = value;
  }
}
