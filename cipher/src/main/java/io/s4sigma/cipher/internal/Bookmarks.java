package io.s4sigma.cipher.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where consumers that share a reader stopped in one session. A reader cannot tell them apart, but
 * a record that does not follow the last one shows that one has stopped there, and that another may
 * be going on from its own bookmark.
 */
final class Bookmarks {
  /** The ciphertext up to the end of a record, of which the last {@code bytes} are known. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
  record Known(long link, byte[] window, int bytes) {}

  private static final class Bookmark {
    final long sequence;
    final Known record;

    /** For a consumer that tries its last record again. */
    final @Nullable Known before;

    long waiting = 1;

    Bookmark(long sequence, Known record, @Nullable Known before) {
      this.sequence = sequence;
      this.record = record;
      this.before = before;
    }
  }

  private final List<Bookmark> oldestFirst = new ArrayList<>(2);

  /** Notes that a consumer has stopped after this record. */
  void stop(long sequence, Known record, @Nullable Known before, int limit) {
    Bookmark added = new Bookmark(sequence, record, before);
    Bookmark same = at(sequence);
    if (same != null) {
      oldestFirst.remove(same);
      same.waiting++;
      if (same.record.bytes >= record.bytes) {
        added = same;
      }
      added.waiting = same.waiting;
    }
    if (oldestFirst.size() >= limit) {
      oldestFirst.remove(leastNeeded());
    }
    oldestFirst.add(added);
  }

  /** Notes that a consumer goes on after this record. A retry looks the same, so the mark stays. */
  void resume(long sequence) {
    Bookmark mark = at(sequence);
    if (mark != null && mark.waiting > 0) {
      mark.waiting--;
    }
  }

  /** The most that is known of the record with this link. */
  @Nullable Known find(long link) {
    Known best = null;
    for (Bookmark mark : oldestFirst) {
      Known known = mark.record.link == link ? mark.record : mark.before;
      if (known != null && known.link == link && (best == null || known.bytes > best.bytes)) {
        best = known;
      }
    }
    return best;
  }

  private @Nullable Bookmark at(long sequence) {
    for (Bookmark mark : oldestFirst) {
      if (mark.sequence == sequence) {
        return mark;
      }
    }
    return null;
  }

  private Bookmark leastNeeded() {
    for (Bookmark mark : oldestFirst) {
      if (mark.waiting == 0) {
        return mark;
      }
    }
    return oldestFirst.get(0);
  }
}
