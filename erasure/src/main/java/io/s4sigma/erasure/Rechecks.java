package io.s4sigma.erasure;

import io.s4sigma.core.support.Daemons;
import io.s4sigma.erasure.KnownPeople.Question;
import io.s4sigma.erasure.Queries.Recheck;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands out the cache only while no erasure can have been missed for longer than the limit. A
 * thread asks the store halfway through each term, so that records need not wait, and a short
 * outage stops none. Thread-safe.
 */
final class Rechecks {
  private static final Logger log = LoggerFactory.getLogger(Rechecks.class);
  private static final long RETRY_NANOS = Duration.ofMillis(500).toNanos();

  /** It runs from when the store was asked, since the answer may be that old. */
  private record Term(KnownPeople known, long askedAt, long nanos) {
    long left() {
      return askedAt + nanos - System.nanoTime();
    }
  }

  private record Failure(StoreException cause, long at) {}

  private final Database database;
  private final Queries queries;
  private final int capacity;
  private volatile @Nullable Term term;
  private volatile @Nullable Failure failure;
  private volatile @Nullable Thread thread;
  private volatile boolean stopped;

  Rechecks(Database database, Queries queries, int capacity) {
    this.database = database;
    this.queries = queries;
    this.capacity = capacity;
  }

  /** Throws a {@link StoreException} if the term is over, and the store does not renew it. */
  KnownPeople current() {
    Term now = term;
    return now != null && now.left() > 0 ? now.known : overdue();
  }

  private synchronized KnownPeople overdue() {
    if (thread == null && !stopped) {
      thread = Daemons.start("s4-person-recheck", this::run);
    }
    // A first query has to connect, which may take more than a short term.
    for (int tries = 0; ; tries++) {
      Term now = term;
      Failure last = failure;
      if (now != null && now.left() > 0) {
        return now.known;
      } else if (last != null && System.nanoTime() - last.at < RETRY_NANOS) {
        throw new StoreException(last.cause.isOutage(), String.valueOf(last.cause.getMessage()));
      } else if (tries == 3) {
        throw Dialect.problem(
            database.settings,
            true,
            "takes longer to answer than s4.person.recheck.ms or its own limit allows.");
      }
      recheck();
    }
  }

  /**
   * For a cache that an answer has shown to be of another store, or of this one before a restore.
   */
  @SuppressWarnings("ReferenceEquality")
  synchronized void abandon(KnownPeople known) {
    Term now = term;
    if (now != null && now.known == known) {
      warnOfLoss();
      term = null;
    }
  }

  private void warnOfLoss() {
    log.error(
        "The store of personal keys at {} has lost keys that it had, as by a restore from a backup."
            + " Records under those keys cannot be read. This process drops all that it has cached.",
        database.settings);
  }

  private synchronized void recheck() {
    if (database.dialect.missesReplacement()) {
      database.disconnect();
    }
    Term before = term;
    Question asked = before == null ? null : before.known.ask();
    long askedAt = System.nanoTime();
    Recheck answer;
    try {
      if (before == null) {
        Schema.requireVersion(database);
      }
      answer =
          asked == null
              ? queries.recheck(Long.MAX_VALUE, 0)
              : queries.recheck(asked.since, asked.witness());
    } catch (StoreException e) {
      if (failure == null && e.isOutage()) {
        log.warn("{} Records that need it fail once its last answer is too old.", e.getMessage());
      }
      failure = new Failure(e, System.nanoTime());
      throw e;
    }
    if (failure != null) {
      log.info("The store of personal keys at {} answers again.", database.settings);
      failure = null;
    }
    boolean same = asked != null && asked.isFromSameStore(answer.origin());
    if (asked != null && !same) {
      warnOfLoss();
    }
    KnownPeople known =
        same && Objects.requireNonNull(before).known.follow(answer)
            ? before.known
            : new KnownPeople(answer, capacity);
    long millis = Math.min(database.settings.recheck().toMillis(), answer.limit().toMillis());
    term = new Term(known, askedAt, Duration.ofMillis(millis).toNanos());
  }

  private void run() {
    try {
      while (!stopped) {
        Term now = term;
        long due = now == null ? RETRY_NANOS : now.left() - now.nanos / 2;
        long pause = now == null ? RETRY_NANOS : Math.min(RETRY_NANOS, now.nanos / 8);
        Thread.sleep(Duration.ofNanos(Math.max(due, pause)).toMillis());
        try {
          recheck();
        } catch (StoreException e) {
          // It is noted, and records get it once the term is over.
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  boolean isDown() {
    return failure != null;
  }

  void stop() {
    stopped = true;
    Thread running = thread;
    if (running != null) {
      running.interrupt();
    }
  }
}
