package io.s4sigma.erasure;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.erasure.Queries.Erasure;
import io.s4sigma.erasure.Queries.Lookup;
import io.s4sigma.erasure.Queries.Origin;
import io.s4sigma.erasure.Queries.Person;
import io.s4sigma.erasure.Queries.Recheck;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a process remembers of one store, for as long as that store only moves forward. It holds no
 * name. Thread-safe.
 */
final class KnownPeople {
  /** Half of a digest, which is keyed, so nobody can make two alike. */
  private record Name(long high, long low) {
    Name(byte[] digest) {
      this(Bytes.getLong(digest, 0), Bytes.getLong(digest, Long.BYTES));
    }
  }

  /** A recheck finds it only by its id, so it loses its key as soon as that way to it is gone. */
  private static final class Row {
    final boolean erased;
    volatile @Nullable PersonalKey key;

    Row(@Nullable PersonalKey key) {
      erased = key == null;
      this.key = key;
    }
  }

  final long storeId;
  volatile Queries.@Nullable NameKey nameKey;

  private final BoundedMap<Long, Row> byId;
  private final BoundedMap<Name, Row> byName;

  /**
   * The first so many people may keep a cipher each. A cache that turns over gains nothing by it.
   */
  private final int roomy;

  private volatile long lastErasure;
  private volatile @Nullable Person witness;

  KnownPeople(Recheck first, int capacity) {
    storeId = first.origin().storeId();
    lastErasure = first.lastErasure();
    roomy = capacity / 8;
    byId = new BoundedMap<>(capacity, row -> row.key = null);
    byName = new BoundedMap<>(capacity, row -> {});
  }

  /**
   * How many people to remember. At about 400 bytes each, and with ciphers, they fill a quarter of
   * the heap.
   */
  static int capacity(long heapBytes) {
    return (int) Math.min(heapBytes / 2048, 1_000_000);
  }

  /** Null if the key is erased or not known. */
  @Nullable PersonalKey key(long id) {
    Row row = byId.get(id);
    return row == null ? null : row.key;
  }

  @Nullable PersonalKey key(byte[] digest) {
    Row row = byName.get(new Name(digest));
    return row == null ? null : row.key;
  }

  boolean isErased(long id) {
    Row row = byId.get(id);
    return row != null && row.erased;
  }

  /** The state at the start of a query, by which its answer is judged. */
  final class Question {
    final long since = lastErasure;
    private final @Nullable Person newest = witness;

    long witness() {
      return newest == null ? 0 : newest.id();
    }

    /** Whether an answer comes from the same store, with all the rows that were seen in it. */
    boolean isFromSameStore(Origin origin) {
      return origin.storeId() == storeId && (newest == null || origin.hasWitness());
    }
  }

  Question ask() {
    return new Question();
  }

  /** Keeps a row, unless a recheck that may have told of its erasure has overtaken it. */
  synchronized void remember(Question asked, Lookup answer, byte @Nullable [] digest) {
    Person person = answer.person();
    if (person == null || asked.since != lastErasure) {
      return;
    }
    Person newest = witness;
    if (newest == null || person.made() > newest.made()) {
      witness = new Person(person.made(), person.id(), null);
    }
    PersonalKey key = person.key();
    Row row = byId.get(person.id());
    if (row == null || row.erased != (key == null)) {
      if (key != null && byId.size() < roomy) {
        key.makeRoomy();
      }
      row = new Row(key);
      byId.put(person.id(), row);
    }
    if (digest != null) {
      byName.put(new Name(digest), row);
    }
  }

  /** Drops the keys that were erased. Returns false if the answer may have left some out. */
  synchronized boolean follow(Recheck answer) {
    List<Erasure> erasures = answer.erasures();
    boolean whole =
        lastErasure == 0
            ? erasures.size() < Queries.MAX_ERASURES
            : !erasures.isEmpty() && erasures.get(erasures.size() - 1).number() == lastErasure;
    if (whole) {
      erasures.stream()
          .filter(each -> key(each.id()) != null)
          .forEach(each -> byId.remove(each.id()));
      lastErasure = answer.lastErasure();
    }
    return whole;
  }
}
