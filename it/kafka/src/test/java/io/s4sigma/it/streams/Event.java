package io.s4sigma.it.streams;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** An input record of a {@link Scenario}, for its "left" or "right" topic. */
record Event(String side, String key, String value, long time) {
  /** In every value, and in no key. */
  static final String MARKER = "top-secret";

  /** Updates and tombstones on four keys, which values refer to; each may be this late. */
  static List<Event> random(int count, int lateness) {
    Random random = new Random(5);
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String side = random.nextInt(5) < 3 ? "left" : "right";
      String value = random.nextInt(8) == 0 ? null : MARKER + "-" + i + "-k" + random.nextInt(4);
      long time = 1000 + 10L * i - random.nextInt(lateness + 1);
      events.add(new Event(side, "k" + random.nextInt(4), value, time));
    }
    return events;
  }

  /** The same, with a value that is long enough to be compressed. */
  Event compressible() {
    return new Event(side, key, value == null ? null : MARKER.repeat(10) + value, time);
  }
}
