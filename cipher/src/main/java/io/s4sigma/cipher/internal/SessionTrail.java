package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Bookmarks.Known;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a reader knows of one session: the ciphertext up to the end of the last four distinct
 * records that it saw, of the one with the highest sequence number, and in a shared reader of its
 * {@link Bookmarks}.
 */
final class SessionTrail {
  private static final int RECENT = 4;

  /** Four recent records, the highest if it is not among them, and room for the next. */
  private static final int SLOTS = RECENT + 2;

  private static final int BOOKMARKS = 16;

  /** Until a session shows a link it may be in the default mode, which needs none. */
  private static final int BOOKMARKS_WITHOUT_LINKS = 2;

  private final long[] links = new long[SLOTS];

  /** When each slot was last seen. Zero marks one that is not among the recent. */
  private final long[] seen = new long[SLOTS];

  /** How many bytes at the end of each slot's window are known. */
  private final int[] known = new int[SLOTS];

  private final byte[][] windows = new byte[SLOTS][];
  private long clock;
  private int highest = -1;
  private long highestSequence = -1;

  private final boolean shared;
  private @Nullable Bookmarks bookmarks;
  private boolean linked;
  private int lastSlot = -1;
  private long lastSequence;
  private long lastLead;

  SessionTrail(boolean shared) {
    this.shared = shared;
  }

  /**
   * Learns from an authentic record.
   *
   * @param window receives the ciphertext before the record, as far as it is known
   * @return whether that is a whole window
   */
  boolean follow(byte[] record, Header header, byte[] window) {
    linked |= header.streams();
    int before = lead(record, header, window);
    if (header.sequence() != lastSequence + 1
        && shared
        && lastSlot >= 0
        && header.has(Layout.ORDERED)) {
      changeConsumer(header.sequence());
    }
    int after = Math.min(Layout.WINDOW_BYTES, before + header.bodyBytes());
    long link = Bytes.getLong(record, header.tagAt());
    int slot = find(link);
    if (slot < 0) {
      slot = freeSlot();
      links[slot] = link;
      known[slot] = 0;
    }
    if (after > known[slot]) {
      Layout.slide(window, record, header.bodyAt(), header.bodyBytes(), windows[slot]);
      known[slot] = after;
    }
    seen[slot] = ++clock;
    forgetAllButRecent();
    if (header.sequence() > highestSequence) {
      highestSequence = header.sequence();
      highest = slot;
    }
    lastSlot = slot;
    lastSequence = header.sequence();
    lastLead = Bytes.getLong(record, header.leadAt());
    return before == Layout.WINDOW_BYTES;
  }

  private void changeConsumer(long sequence) {
    if (bookmarks == null) {
      bookmarks = new Bookmarks();
    }
    int before = find(lastLead);
    bookmarks.stop(
        lastSequence,
        copy(lastSlot),
        before < 0 ? bookmarks.find(lastLead) : copy(before),
        linked ? BOOKMARKS : BOOKMARKS_WITHOUT_LINKS);
    bookmarks.resume(sequence - 1);
  }

  private Known copy(int slot) {
    return new Known(links[slot], windows[slot].clone(), known[slot]);
  }

  private int lead(byte[] record, Header header, byte[] window) {
    if (header.has(Layout.WINDOW)) {
      // A session's first window is the zero IV and the warm-up.
      int zeros = Layout.WINDOW_BYTES - header.leadBytes();
      Arrays.fill(window, 0, zeros, (byte) 0);
      System.arraycopy(record, header.leadAt(), window, zeros, header.leadBytes());
      return Layout.WINDOW_BYTES;
    }
    long link = Bytes.getLong(record, header.leadAt());
    int slot = find(link);
    int bytes = slot < 0 ? 0 : known[slot];
    Known marked = bytes < Layout.WINDOW_BYTES && bookmarks != null ? bookmarks.find(link) : null;
    if (marked != null && marked.bytes() > bytes) {
      System.arraycopy(marked.window(), 0, window, 0, Layout.WINDOW_BYTES);
      return marked.bytes();
    }
    if (slot >= 0) {
      System.arraycopy(windows[slot], 0, window, 0, Layout.WINDOW_BYTES);
    }
    return bytes;
  }

  private int find(long link) {
    for (int slot = 0; slot < SLOTS; slot++) {
      if (links[slot] == link && inUse(slot)) {
        return slot;
      }
    }
    return -1;
  }

  private int freeSlot() {
    int slot = 0;
    while (inUse(slot)) {
      slot++;
    }
    if (windows[slot] == null) {
      windows[slot] = new byte[Layout.WINDOW_BYTES];
    }
    return slot;
  }

  private boolean inUse(int slot) {
    return seen[slot] != 0 || slot == highest;
  }

  private void forgetAllButRecent() {
    int recent = 0;
    int oldest = -1;
    for (int slot = 0; slot < SLOTS; slot++) {
      if (seen[slot] != 0) {
        recent++;
        if (oldest < 0 || seen[slot] < seen[oldest]) {
          oldest = slot;
        }
      }
    }
    if (recent > RECENT) {
      seen[oldest] = 0;
    }
  }
}
