package io.s4sigma.streams.copy;

import io.s4sigma.cli.shell.Causes;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.outputs.Destination;
import io.s4sigma.streams.outputs.Destinations;
import io.s4sigma.streams.position.CopyClients;
import io.s4sigma.streams.position.GroupCheck;
import io.s4sigma.streams.position.ReceiptLedger;
import io.s4sigma.streams.records.KeyGuard;
import io.s4sigma.streams.records.Transcoder;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.MissingSourceTopicException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;

/** One instance, from its checks to its end. */
public final class Application {
  private static final Duration CLOSE_LIMIT = Duration.ofSeconds(60);

  /** After a failure there is nothing to commit, and the brokers may be gone. */
  private static final Duration CLOSE_LIMIT_AFTER_FAILURE = Duration.ofSeconds(10);

  private final KafkaStreams streams;
  private final Checks checks;
  private final KeyGuard keys;
  private final Progress progress;
  private final ReadyFile readyFile;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private boolean stopped;

  private Application(
      KafkaStreams streams, Checks checks, KeyGuard keys, Progress progress, ReadyFile readyFile) {
    this.streams = streams;
    this.checks = checks;
    this.keys = keys;
    this.progress = progress;
    this.readyFile = readyFile;
  }

  /** Runs until the end of the input, a failure, a signal or an interrupt. */
  public static void run(Job job, AppSettings settings, Progress progress, ReadyFile readyFile) {
    readyFile.set(false);
    Connection connection = settings.connection();
    try (Transcoder transcoder = new Transcoder(job, connection, progress);
        Cluster cluster = new Cluster(connection)) {
      progress.say("application id: " + settings.id());
      Destinations destinations = new Destinations(job, settings, cluster, transcoder, progress);
      ReceiptLedger ledger = new ReceiptLedger(destinations::of, settings.person());
      GroupCheck group = new GroupCheck(job, settings, cluster, destinations, ledger, progress);
      Checks checks = new Checks(job, settings, cluster, destinations, group, transcoder, progress);
      List<String> inputs = checks.atTheStart();
      int lowestLimit =
          destinations.prepare(inputs).stream().mapToInt(Destination::maxBytes).min().orElseThrow();
      try (Backlog backlog = new Backlog(job, settings, cluster, inputs)) {
        Topology topology = Copier.topology(job, destinations::of, transcoder, ledger, progress);
        KafkaStreams streams =
            new KafkaStreams(
                topology, settings.streams(lowestLimit), new CopyClients(ledger, checks, progress));
        new Application(streams, checks, transcoder.guard(), progress, readyFile)
            .run(backlog, job.stopsAtEnd(), connection.timeout());
      }
      checks.atTheEnd(inputs);
    }
  }

  private void run(Backlog backlog, boolean stopsAtEnd, Duration timeout) {
    streams.setUncaughtExceptionHandler(
        thrown -> {
          failure.compareAndSet(null, thrown);
          ended.countDown();
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    Thread hook = new Thread(() -> stop("stopped"), "s4-streams-stop");
    Runtime.getRuntime().addShutdownHook(hook);
    String state = "failed";
    try {
      streams.start();
      state = watch(backlog, stopsAtEnd, timeout) ? "finished" : "stopped";
    } catch (InterruptedException | InterruptException e) {
      Thread.interrupted(); // It asks for a clean stop, which must be able to wait.
      state = "stopped";
    } finally {
      stop(state);
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException exiting) {
        // The hook has done the work.
      }
    }
    Throwable thrown = failure.get();
    if (thrown != null) {
      throw explain(thrown);
    }
    if (stopsAtEnd && !state.equals("finished")) {
      throw Failure.unable("it was stopped before the end", "run the same command to go on");
    }
  }

  /** Returns whether the end of the input was reached. */
  private boolean watch(Backlog backlog, boolean stopsAtEnd, Duration timeout)
      throws InterruptedException {
    long answered = System.nanoTime();
    long pause;
    do {
      long began = System.nanoTime();
      boolean running = streams.state() == KafkaStreams.State.RUNNING;
      if (running) {
        ready();
      }
      try {
        checks.whileRunning();
        long lag = backlog.lag();
        answered = System.nanoTime();
        progress.lag(lag);
        // Even with nothing to copy it joins the group, to give each partition a position.
        if (lag == 0 && stopsAtEnd && running) {
          return true;
        }
      } catch (RetriableException e) {
        if (stopsAtEnd && System.nanoTime() - answered >= timeout.toNanos()) {
          throw e;
        }
        progress.warn("cannot measure the lag, and will try again: " + e.getMessage());
      }
      // The more partitions there are to ask about, the less often it asks.
      long took = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
      pause = Math.max(stopsAtEnd ? 250 : 1000, Math.min(2 * took, 5000));
    } while (!ended.await(pause, TimeUnit.MILLISECONDS));
    return false;
  }

  private synchronized void ready() {
    if (!stopped) {
      readyFile.set(true);
    }
  }

  /** Commits what is done and hands the partitions over. */
  private synchronized void stop(String state) {
    if (stopped) {
      return;
    }
    stopped = true;
    boolean failed = state.equals("failed") || failure.get() != null;
    if (!streams.close(failed ? CLOSE_LIMIT_AFTER_FAILURE : CLOSE_LIMIT)) {
      progress.warn("did not stop in time; what was not committed will be done again");
    }
    ended.countDown();
    keys.report();
    progress.reportTombstones();
    progress.show(failure.get() == null ? state : "failed");
    readyFile.set(false);
  }

  /** Streams wraps what a processor throws. */
  private static RuntimeException explain(Throwable thrown) {
    Causes causes = Causes.of(thrown);
    Failure own = causes.find(Failure.class);
    if (own != null) {
      return own;
    }
    if (causes.has(MissingSourceTopicException.class)) {
      return Destinations.deleted("topic");
    }
    return thrown instanceof KafkaException kafka ? kafka : new KafkaException(thrown);
  }
}
