package io.s4sigma.streams;

import io.s4sigma.kafka.internal.Lane;
import java.util.HashMap;
import java.util.Map;

/** The ordered sessions that are being written for one input partition. Not thread-safe. */
final class Sessions {
  private final Map<Boolean, Lane> lanes = new HashMap<>();
  private long lastOffset = -1;

  /** A lane is bound to its topic or not for life, so input that mixes both gets two. */
  Lane lane(String output, boolean bindsTopic) {
    return lanes.computeIfAbsent(bindsTopic, unused -> new Lane(output, true));
  }

  /** Notes the next input. One that comes again means that what was sealed since is not stored. */
  void advanceTo(long offset) {
    if (offset <= lastOffset) {
      end();
    }
    lastOffset = offset;
  }

  /** Ends the sessions, since going on after a record that is not stored would leave a gap. */
  void end() {
    lanes.clear();
  }
}
