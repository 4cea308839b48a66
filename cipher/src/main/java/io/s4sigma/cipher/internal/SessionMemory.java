package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The sessions that a reader remembers. Only stream mode needs that memory, and a format-1 record
 * does not say which mode wrote it. So sessions are ranked by what their records show, and one with
 * links is pushed out only by others with links. Not thread-safe.
 */
final class SessionMemory {
  private record Name(String topic, long keyId, long sessionId) {}

  /** In the order of forgetting. */
  private enum Rank {
    /** Unordered, or with one block, which our stream mode never writes. */
    STANDALONE(256),
    /** Only windows so far, as in the default mode or at the start of a stream. */
    UNDECIDED(4096),
    /** Known to be in stream mode. */
    LINKED(Receiver.MAX_SESSIONS);

    /** How many it keeps, however many the others have. */
    final int reserved;

    Rank(int reserved) {
      this.reserved = reserved;
    }

    static Rank of(Header header) {
      if (header.streams()) {
        return LINKED;
      }
      return header.has(Layout.ORDERED) && header.bodyBytes() > Layout.BLOCK_BYTES
          ? UNDECIDED
          : STANDALONE;
    }
  }

  private static final class Entry {
    final Name name;
    final SessionTrail trail;
    Rank rank;

    Entry(Name name, SessionTrail trail, Rank rank) {
      this.trail = trail;
      this.name = name;
      this.rank = rank;
    }
  }

  private final Map<Name, Entry> standalone = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Name, Entry> undecided = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Name, Entry> linked = new LinkedHashMap<>(16, 0.75f, true);
  private final boolean shared;
  private final Runnable onLinkedForgotten;

  /** Records come in runs from one session, and this spares them the maps. */
  private @Nullable Entry last;

  SessionMemory(boolean shared, Runnable onLinkedForgotten) {
    this.shared = shared;
    this.onLinkedForgotten = onLinkedForgotten;
  }

  /** The trail of an authentic record's session. */
  SessionTrail trail(String topic, Header header) {
    Rank shown = Rank.of(header);
    Entry entry = last;
    if (entry == null
        || entry.name.sessionId != header.sessionId()
        || entry.name.keyId != header.keyId()
        || !entry.name.topic.equals(topic)) {
      entry = find(new Name(topic, header.keyId(), header.sessionId()), shown);
      last = entry;
    }
    if (shown.compareTo(entry.rank) > 0) {
      ranked(entry.rank).remove(entry.name);
      entry.rank = shown;
      add(entry);
    }
    return entry.trail;
  }

  private Entry find(Name name, Rank shown) {
    Entry entry = undecided.get(name);
    entry = entry != null ? entry : linked.get(name);
    entry = entry != null ? entry : standalone.get(name);
    if (entry == null) {
      entry = new Entry(name, new SessionTrail(shared), shown);
      add(entry);
    }
    return entry;
  }

  private void add(Entry entry) {
    ranked(entry.rank).put(entry.name, entry);
    for (Rank rank : Rank.values()) {
      Map<Name, Entry> sessions = ranked(rank);
      while (size() > Receiver.MAX_SESSIONS && sessions.size() > rank.reserved) {
        Iterator<Entry> idlest = sessions.values().iterator();
        idlest.next();
        idlest.remove();
        if (rank == Rank.LINKED) {
          onLinkedForgotten.run();
        }
      }
    }
  }

  private Map<Name, Entry> ranked(Rank rank) {
    return switch (rank) {
      case STANDALONE -> standalone;
      case UNDECIDED -> undecided;
      case LINKED -> linked;
    };
  }

  int size() {
    return standalone.size() + undecided.size() + linked.size();
  }
}
