package io.s4sigma.streams;

import io.s4sigma.cli.internal.Failure;
import java.time.Duration;
import java.util.Map;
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
final class Application {
  private static final Duration CLOSE_LIMIT = Duration.ofSeconds(60);

  private final KafkaStreams streams;
  private final Progress progress;
  private final ReadyFile readyFile;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private boolean stopped;

  private Application(KafkaStreams streams, Progress progress, ReadyFile readyFile) {
    this.streams = streams;
    this.progress = progress;
    this.readyFile = readyFile;
  }

  /**
   * Runs until the end of the input, a failure, a signal or an interrupt. Returns the exit code.
   */
  static int run(Job job, AppSettings settings, Progress progress, ReadyFile readyFile) {
    readyFile.set(false);
    // An aborted record synchronizes a reader as well as any other.
    Predecessors predecessors =
        new Predecessors(
            () -> settings.reader("lookback", Map.of("isolation.level", "read_uncommitted")));
    try (Transcoder transcoder = new Transcoder(job.operation(), settings, predecessors);
        Cluster cluster = new Cluster(settings.admin())) {
      Routes routes = new Routes(job, settings, cluster, transcoder, progress);
      int lowestLimit = routes.prepare().stream().mapToInt(Route::maxBytes).min().orElseThrow();
      progress.say("application id: " + settings.applicationId());
      try (Backlog backlog = new Backlog(job, settings, cluster, progress)) {
        Topology topology = Copier.topology(job, routes::of, transcoder, progress);
        KafkaStreams streams =
            new KafkaStreams(topology, settings.streams(lowestLimit), new Clients());
        new Application(streams, progress, readyFile).run(backlog, job.stopsAtEnd());
      }
      if (job.stopsAtEnd() && !progress.hadDeadLetters() && routes.hasDeadLetters()) {
        throw new Failure(
            Failure.FINDING,
            job.deadLetterTopic()
                + " has dead letters from another run or instance, so the copy may lack records",
            "they are not tried again; read them before you delete the input");
      }
    }
    return progress.hadDeadLetters() ? Failure.FINDING : 0;
  }

  private void run(Backlog backlog, boolean stopsAtEnd) {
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
      state = watch(backlog, stopsAtEnd) ? "finished" : "stopped";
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
  }

  /** Returns whether the end of the input was reached. */
  private boolean watch(Backlog backlog, boolean stopsAtEnd) throws InterruptedException {
    long pause;
    do {
      long began = System.nanoTime();
      if (streams.state() == KafkaStreams.State.RUNNING) {
        ready();
      }
      try {
        long lag = backlog.lag();
        progress.lag(lag);
        if (lag == 0 && stopsAtEnd) {
          return true;
        }
      } catch (RetriableException e) {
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
    if (!streams.close(CLOSE_LIMIT)) {
      progress.warn("did not stop in time; what was not committed will be done again");
    }
    ended.countDown();
    progress.show(failure.get() == null ? state : "failed");
    readyFile.set(false);
  }

  /** Streams wraps what a processor throws. */
  private static RuntimeException explain(Throwable thrown) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof Failure own) {
        return own;
      }
      if (cause instanceof MissingSourceTopicException) {
        return Routes.deleted("topic");
      }
    }
    return thrown instanceof KafkaException kafka ? kafka : new KafkaException(thrown);
  }
}
