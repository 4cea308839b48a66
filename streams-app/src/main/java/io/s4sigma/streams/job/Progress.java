package io.s4sigma.streams.job;

import io.s4sigma.cli.shell.Printable;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Counts this instance's records, and tells the user. Thread-safe. */
public final class Progress {
  private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long STALL_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final PrintWriter err;
  private final @Nullable PrintWriter json;
  private final LongAdder copied = new LongAdder();
  private final LongAdder deadLetters = new LongAdder();
  private final LongAdder erased = new LongAdder();
  private final LongAdder tombstones = new LongAdder();
  private final Set<String> warningsShown = ConcurrentHashMap.newKeySet();
  private final Set<String> outcomesShown = ConcurrentHashMap.newKeySet();
  private long shownAt = System.nanoTime();
  private long shownCopied;
  private long shownLag = -1;
  private long lag = -1;

  public Progress(PrintWriter err, @Nullable PrintWriter json) {
    this.err = err;
    this.json = json;
  }

  public void say(String message) {
    err.println(Printable.of(message));
    err.flush();
  }

  public void warn(String message) {
    say("warning: " + message);
  }

  public void warnOnce(String message) {
    if (warningsShown.add(message)) {
      warn(message);
    }
  }

  public void copied(boolean tombstone) {
    copied.increment();
    if (tombstone) {
      tombstones.increment();
    }
  }

  /** An erased record was left out. */
  public void erased() {
    erased.increment();
  }

  /** Whoever copies a topic to be rid of erased people's record keys must know what stays. */
  public void reportTombstones() {
    if (erased.sum() > 0 && tombstones.sum() > 0) {
      say(
          String.format(
              Locale.ROOT,
              "tombstones copied: %,d. They keep their record keys, erased people's too, until the output's retention or compaction removes them",
              tombstones.sum()));
    }
  }

  /** Only the first of each outcome is explained; the topic has them all. */
  public void deadLetter(String outcome, String cause) {
    deadLetters.increment();
    if (outcomesShown.add(outcome)) {
      warn(cause);
    }
  }

  /** Shows the first lag at once, and after that a line now and then if anything has changed. */
  public synchronized void lag(long offsets) {
    lag = offsets;
    boolean changed = lag != shownLag || copied.sum() != shownCopied;
    if (shownLag < 0 || (changed && System.nanoTime() - shownAt >= INTERVAL_NANOS)) {
      show("running");
    } else if (lag > 0 && System.nanoTime() - shownAt >= STALL_NANOS) {
      show("running");
      warn(
          "nothing has moved for a minute. It may be waiting for an instance that was killed, or for an open transaction. On fewer than three brokers, transactions need a lower transaction.state.log.replication.factor and transaction.state.log.min.isr");
    }
  }

  /** The state is running, finished, stopped or failed. */
  public synchronized void show(String state) {
    long now = System.nanoTime();
    long total = copied.sum();
    long rate = Math.round((total - shownCopied) * 1e9 / Math.max(1, now - shownAt));
    String format =
        json == null
            ? "%s: %,d copied, %,d dead letters, %,d a second, lag %s"
                + (erased.sum() > 0 ? "; %,d erased and left out" : "")
            : "{\"state\":\"%s\",\"copied\":%d,\"deadLetters\":%d,\"perSecond\":%d,\"lag\":%s,\"erased\":%d}";
    PrintWriter out = json == null ? err : json;
    out.println(
        String.format(
            Locale.ROOT, format, state, total, deadLetters.sum(), rate, lagText(), erased.sum()));
    out.flush();
    shownAt = now;
    shownCopied = total;
    shownLag = lag;
  }

  private String lagText() {
    if (json != null) {
      return lag < 0 ? "null" : Long.toString(lag);
    }
    return lag < 0 ? "unknown" : String.format(Locale.ROOT, "%,d", lag);
  }
}
