package io.s4sigma.fields.guards;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Which named fields one topic's record keys have always held. Thread-safe.
 *
 * <p>A record whose field is null or empty says little, as a delete often has only its key. So it
 * clears no field that has matched, and others only once there have been many records.
 */
final class KeyMatches {
  private static final int HEALTHY_AFTER = 100;

  private final Set<String> held = new TreeSet<>();
  private final Set<String> cleared = new HashSet<>();
  private int records;
  private volatile boolean healthy;

  /** Whether no later record can be refused. */
  boolean isHealthy() {
    return healthy;
  }

  /**
   * Notes a record, and gives a field for which it must be refused.
   *
   * @param matches the fields that its key holds
   * @param others those with a value that its key does not hold
   */
  synchronized Optional<String> add(Set<String> matches, Set<String> others) {
    if (records < HEALTHY_AFTER) {
      records++;
      matches.stream().filter(name -> !cleared.contains(name)).forEach(held::add);
      others.stream().filter(name -> !matches.contains(name)).forEach(cleared::add);
    }
    held.removeIf(name -> others.contains(name) && !matches.contains(name));
    healthy = records == HEALTHY_AFTER && held.isEmpty();
    return held.stream().filter(matches::contains).findFirst();
  }
}
