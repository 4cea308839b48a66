package io.s4sigma.cli;

import io.s4sigma.cli.internal.Failure;
import org.apache.kafka.clients.producer.Callback;
import org.jspecify.annotations.Nullable;

/** What became of the lines that were sent: how many are stored, and the first that failed. */
final class Deliveries {
  private long stored;
  private long lastStored;
  private long failedLine = Long.MAX_VALUE;
  private @Nullable Exception failure;

  Callback of(long line) {
    return (metadata, e) -> {
      if (e == null) {
        store(line);
      } else {
        fail(line, e);
      }
    };
  }

  private synchronized void store(long line) {
    stored++;
    lastStored = Math.max(lastStored, line);
  }

  synchronized void fail(long line, Exception e) {
    if (line < failedLine) {
      failedLine = line;
      failure = e;
    }
  }

  synchronized boolean failed() {
    return failure != null;
  }

  /** Throws the first failure, if there was one. Call it once the producer is closed. */
  synchronized void report(Stdio stdio) {
    if (failure != null) {
      Failure cause = Errors.explain(failure);
      stdio.say(
          "lines stored: "
              + stored
              + (lastStored > failedLine ? ", some of them after the one that failed" : ""));
      throw new Failure(
          cause.exitCode(),
          "stopped at line " + failedLine + ": " + cause.getMessage(),
          cause.hint());
    }
  }
}
