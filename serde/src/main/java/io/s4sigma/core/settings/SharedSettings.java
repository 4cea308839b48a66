package io.s4sigma.core.settings;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** What clients that share an instance must agree on. It holds secrets, and shows only names. */
public final class SharedSettings {
  private final Map<String, ?> inUse;

  SharedSettings(Map<String, ?> inUse) {
    this.inUse = inUse;
  }

  /** The settings in which a client with these would change what it joins. */
  public List<String> conflictsWith(SharedSettings held) {
    return Stream.concat(inUse.keySet().stream(), held.inUse.keySet().stream())
        .filter(name -> !Objects.equals(inUse.get(name), held.inUse.get(name)))
        .distinct()
        .sorted()
        .toList();
  }
}
