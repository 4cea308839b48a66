package io.s4sigma.streams.position;

import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/** Is asked before a thread copies from the partitions that it has been given. */
public interface Admission {
  /** Throws to stop the instance. */
  void admit(Set<TopicPartition> assigned, Set<TopicPartition> withoutPosition);

  /** Once they all have a position. False if the thread must wait for another, and ask again. */
  boolean mayBegin(Set<TopicPartition> assigned);
}
