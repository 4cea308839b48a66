package io.s4sigma.connect.internal.worker;

import io.s4sigma.core.support.RateLimit;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets a worker tolerate only what may be the record's own fault, waits out an outage, and fails
 * the task at all else.
 *
 * <p>It never throws a RetriableException. A worker treats that record as a bad one when its
 * retries run out or its task is stopped, and before KAFKA-18073 does so under any tolerance.
 */
public final class FailurePolicy implements AutoCloseable {
  /** The setting that names the records which may be given up whatever their fault. */
  public static final String TOLERATED = "s4.tolerated.records";

  private static final Logger log = LoggerFactory.getLogger(FailurePolicy.class);
  private static final long FIRST_DELAY_MS = 100;
  private static final Set<Fault> MAY_BE_DROPPED = Set.of(Fault.RECORD);
  private static final Set<Fault> MAY_BE_SET_ASIDE = Set.of(Fault.RECORD, Fault.MISFIT);

  private static final String SET_ASIDE =
      " To set all such records aside, give the connector errors.deadletterqueue.topic.name. If"
          + " S4Converter is the worker's own, name it in the connector too.";

  private final ConnectorView connector;
  private final Set<String> tolerated;
  private final RateLimit warnings = new RateLimit(1, Duration.ofMinutes(1));
  private final RateLimit refusals = new RateLimit(1, Duration.ofMinutes(1));
  private volatile boolean watching;
  private volatile @Nullable TaskEnd end;

  public FailurePolicy(ConnectorView connector, Set<String> tolerated) {
    this.connector = connector;
    this.tolerated = tolerated;
  }

  /**
   * Nothing may be dropped here: a misspelt field, say, would lose every record. A sink may keep a
   * record without a person as a dead letter.
   */
  public <T> T encrypting(Origin origin, Supplier<T> work) {
    return run(origin, isKept(origin) ? Set.of(Fault.NO_PERSON) : Set.of(), work);
  }

  /**
   * Anyone who can write to a topic can cause a misfit, so a sink may keep it as a dead letter. It
   * may not drop it, as every record of a renamed copy is one too.
   */
  public <T> T decrypting(Origin origin, Supplier<T> work) {
    return run(origin, isKept(origin) ? MAY_BE_SET_ASIDE : MAY_BE_DROPPED, work);
  }

  private boolean isKept(Origin origin) {
    return origin.name() != null && connector.keepsBadRecords();
  }

  private <T> T run(Origin origin, Set<Fault> tolerable, Supplier<T> work) {
    if (!watching) {
      // From the first record on, since the task may end during an attempt.
      watch();
    }
    long start = System.nanoTime();
    for (long delay = FIRST_DELAY_MS; ; delay = Math.min(2 * delay, Integer.MAX_VALUE)) {
      try {
        return work.get();
      } catch (RuntimeException e) {
        Fault fault = Fault.of(e);
        if (tolerable.contains(fault)) {
          throw badRecord(e);
        } else if (fault != Fault.OUTAGE) {
          throw refuse(e, fault, origin);
        }
        pause(e, delay, TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
      }
    }
  }

  private synchronized void watch() {
    if (!watching) {
      end = TaskEnd.ofThisThread();
      watching = true;
    }
  }

  /** By default a worker tolerates a record without a word. */
  private DataException badRecord(RuntimeException failure) {
    if (!connector.stopsAtException() && refusals.allows()) {
      log.warn("A record is refused, and more may follow unlogged. {}", failure.getMessage());
    }
    return failure instanceof DataException bad
        ? bad
        : new DataException(failure.getMessage(), failure);
  }

  private RuntimeException refuse(RuntimeException failure, Fault fault, Origin origin) {
    Supplier<String> named = origin.name();
    if (named == null) {
      return failTask(failure, "The task stops here, so that no record is lost.");
    }
    String name = named.get();
    return tolerated.contains(name)
        ? badRecord(failure)
        : failTask(
            failure,
            "The task stops here, so that no record is lost. If this one is forged or damaged, add "
                + name
                + " to "
                + TOLERATED
                + ", with errors.tolerance=all."
                + (fault == Fault.MISFIT || fault == Fault.NO_PERSON ? SET_ASIDE : ""));
  }

  private void pause(RuntimeException outage, long delayMs, long waitedMs) {
    long leftMs = connector.retryMs() < 0 ? Long.MAX_VALUE : connector.retryMs() - waitedMs;
    TaskEnd task = end;
    if (leftMs <= 0) {
      throw failTask(
          outage, "No record is lost. Restart the task, or set errors.retry.timeout=-1 to wait.");
    } else if (task == null) {
      throw failTask(
          outage,
          "No record is lost. Restart the task. It can wait only where it sees when it is stopped,"
              + " which takes JmxReporter among the worker's metric.reporters.");
    }
    if (warnings.allows()) {
      log.warn("The task waits, and will try the record again. {}", outage.getMessage());
    }
    long longest = Math.min(leftMs, Math.max(FIRST_DELAY_MS, connector.maxDelayMs()));
    if (task.within(Math.min(delayMs, longest))) {
      throw failTask(outage, "The task was stopped while it waited. No record is lost.");
    }
  }

  /** An exception where that will do, as a source then still commits the records before this. */
  private RuntimeException failTask(RuntimeException failure, String advice) {
    String message = failure.getMessage() + " " + advice;
    if (connector.stopsAtException()) {
      return new ConnectException(message, failure);
    }
    throw new TaskFailure(message, failure);
  }

  @Override
  public void close() {
    TaskEnd task = end;
    if (task != null) {
      task.signal();
    }
  }
}
