package io.s4sigma.core.keyring;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A set of keys, the secret for foreign-key joins, and those for record keys. Immutable. */
public final class Keyring {
  private final List<KeyEntry> entries;
  private final @Nullable Secret join;
  private final List<RecordKeySecret> recordKeySecrets;
  private final KeyEntry[] byId;
  private final long[] ids;

  /** A new keyring, which hides no record keys. */
  public Keyring(List<KeyEntry> entries, @Nullable Secret join) {
    this(entries, join, List.of());
  }

  public Keyring(
      List<KeyEntry> entries, @Nullable Secret join, List<RecordKeySecret> recordKeySecrets) {
    this.recordKeySecrets = List.copyOf(recordKeySecrets);
    this.entries = List.copyOf(entries);
    this.join = join;
    this.byId = entries.toArray(KeyEntry[]::new);
    Arrays.sort(byId, Comparator.comparingLong(entry -> entry.key().id()));
    this.ids = Arrays.stream(byId).mapToLong(entry -> entry.key().id()).toArray();
  }

  /** The keyring that {@code s4.key} stands for. */
  public static Keyring of(Secret key) {
    return new Keyring(List.of(new KeyEntry(key, true, List.of())), key.deriveJoinSecret());
  }

  /** The keys, in the order in which they were written. */
  public List<KeyEntry> entries() {
    return entries;
  }

  public @Nullable Secret join() {
    return join;
  }

  /** In the order in which they were written. Clients use what their {@code KeySource} keeps. */
  public List<RecordKeySecret> recordKeySecrets() {
    return recordKeySecrets;
  }

  public @Nullable KeyEntry find(long id) {
    int at = Arrays.binarySearch(ids, id);
    return at < 0 ? null : byId[at];
  }

  /**
   * The keys that claim to write a topic: those whose patterns name it, or else those for all
   * topics. The topic can be written only if there is exactly one.
   */
  public List<KeyEntry> writers(String topic) {
    List<KeyEntry> all = entries.stream().filter(e -> e.writes() && e.covers(topic)).toList();
    List<KeyEntry> named = all.stream().filter(e -> !e.patterns().isEmpty()).toList();
    return named.isEmpty() ? all : named;
  }
}
