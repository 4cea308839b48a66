package io.s4sigma.kafka.internal.consumer;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.metrics.Meters;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * What the deserializer has learnt during this thread's poll, for the interceptor at its end. A
 * record is named by the identity of its headers.
 */
public final class PollNotes {
  private static final ThreadLocal<@Nullable PollNotes> POLL = new ThreadLocal<>();

  /** A thread that never polls keeps twice this many notes. */
  private static final int MAX_GUESS = 10_000;

  private static final AtomicInteger LARGEST_POLL = new AtomicInteger();

  /** An authentic record of an ordered session. */
  record Note(Headers headers, Header header, Meters meters) {}

  private final List<Note> ordered = new ArrayList<>();
  private boolean unnamed;
  private int next;
  private @Nullable IdentityHashMap<Headers, Integer> index;

  private PollNotes() {}

  private static PollNotes current() {
    PollNotes notes = POLL.get();
    if (notes == null) {
      notes = new PollNotes();
      POLL.set(notes);
    }
    return notes;
  }

  /** Says that a consumer with our interceptor has polls of up to this many records. */
  public static void expectPolls(int records) {
    LARGEST_POLL.accumulateAndGet(Math.min(records, MAX_GUESS), Math::max);
  }

  /** Zero if no interceptor could want a note. */
  static int largestPoll() {
    return LARGEST_POLL.get();
  }

  /** Notes a record. More than a poll holds means that this thread does not poll. */
  static void opened(@Nullable Headers headers, Header header, Meters meters, int pollRecords) {
    if (headers == null) {
      current().unnamed = true;
      return;
    }
    List<Note> ordered = current().ordered;
    if (ordered.size() > 2L * pollRecords) {
      ordered.subList(0, ordered.size() - pollRecords).clear();
    }
    ordered.add(new Note(headers, header, meters));
  }

  /** Ends the poll. */
  public static PollNotes take() {
    PollNotes notes = current();
    POLL.set(null);
    return notes;
  }

  /** Whether ordered records were opened, but none with the headers that name it. */
  boolean onlyUnnamed() {
    return unnamed && ordered.isEmpty();
  }

  /** A record's note. They are mostly asked for in the order in which they were written. */
  @SuppressWarnings("ReferenceEquality")
  @Nullable Note find(Headers headers) {
    if (next < ordered.size() && ordered.get(next).headers == headers) {
      return ordered.get(next++);
    }
    if (ordered.isEmpty()) {
      return null;
    }
    if (index == null) {
      index = new IdentityHashMap<>(ordered.size());
      for (int i = 0; i < ordered.size(); i++) {
        index.put(ordered.get(i).headers, i);
      }
    }
    Integer at = index.get(headers);
    if (at == null) {
      return null;
    }
    next = at + 1;
    return ordered.get(at);
  }
}
