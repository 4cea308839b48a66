package io.s4sigma.core.keys;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Works out, from the versions of one keyring, which keys were taken out of it. A keyring has no
 * date, so only its key ids can show that it is an older one. docs/guides/key-providers.md has the
 * rules. One thread at a time notes a version; any may read.
 */
final class RemovedKeys {
  static final int MAX = 65_536;

  /** The earliest removal first. It is replaced, and never changed. */
  private volatile Set<Long> removed = Set.of();

  /** The keys of the newest version, as far as that can be told. */
  private Set<Long> newest = Set.of();

  private Set<Long> previous = Set.of();

  /** The same instance for as long as no key is added to it. */
  Set<Long> ids() {
    return removed;
  }

  /** Takes the ids of the version that was read after all others, in the order of its lines. */
  void note(List<Long> ids) {
    noteOlderKeys(ids);
    Set<Long> next = new LinkedHashSet<>(ids);
    List<Long> returned = ids.stream().filter(removed::contains).toList();
    if (returned.isEmpty() || ids.stream().anyMatch(this::isUnseen)) {
      add(newest.stream().filter(id -> !next.contains(id)).toList());
      newest = next;
    } else if (previous.containsAll(returned)) {
      // A key that was put back for its records must not hide each later removal.
      add(previous.stream().filter(id -> !next.contains(id)).toList());
    }
    // Otherwise it is an older file. The keys that it lacks must write when the newest is back.
    previous = next;
  }

  /**
   * New keys go to the end of a keyring. So an unseen one above a removed key is older still, and
   * was gone before the first version that was seen.
   */
  void noteOlderKeys(List<Long> ids) {
    int last = ids.size() - 1;
    while (last >= 0 && !removed.contains(ids.get(last))) {
      last--;
    }
    add(ids.subList(0, last + 1).stream().filter(this::isUnseen).toList());
  }

  private boolean isUnseen(Long id) {
    return !newest.contains(id) && !removed.contains(id);
  }

  private void add(List<Long> ids) {
    if (removed.containsAll(ids)) {
      return;
    }
    Set<Long> all = new LinkedHashSet<>(removed);
    all.addAll(ids);
    for (var earliest = all.iterator(); all.size() > MAX; earliest.remove()) {
      earliest.next();
    }
    removed = Collections.unmodifiableSet(all);
  }
}
