package io.s4sigma.streams.records;

import io.s4sigma.core.records.RollingSession;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/** The ordered sessions that one writer has, one for each output partition. Not thread-safe. */
public final class OutputSessions {
  private final Map<TopicPartition, RollingSession> sessions = new HashMap<>();
  private final Map<TopicPartition, Long> lastOffsets = new HashMap<>();

  public RollingSession session(TopicPartition output) {
    return sessions.computeIfAbsent(output, unused -> new RollingSession(output.topic(), true));
  }

  /** Notes the next input. One that comes again means that what was sealed since is not stored. */
  public void advanceTo(TopicPartition input, long offset) {
    if (offset <= lastOffsets.getOrDefault(input, -1L)) {
      endAll();
    }
    lastOffsets.put(input, offset);
  }

  /** Ends a session, since going on after a record that is not stored would leave a gap. */
  public void end(TopicPartition output) {
    sessions.remove(output);
  }

  public void endAll() {
    sessions.clear();
    lastOffsets.clear();
  }
}
