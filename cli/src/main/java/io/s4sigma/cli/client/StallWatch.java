package io.s4sigma.cli.client;

import java.time.Duration;
import org.apache.kafka.common.errors.TimeoutException;

/** Gives up on a read whose number of offsets left stays the same for too long. */
public final class StallWatch {
  private final Duration patience;
  private long before = -1;
  private long movedAt;

  public StallWatch(Duration patience) {
    this.patience = patience;
  }

  /** Returns whether the read has moved since the last call, or throws a TimeoutException. */
  public boolean check(long left) {
    if (left != before) {
      before = left;
      movedAt = System.nanoTime();
      return true;
    }
    if (System.nanoTime() - movedAt > patience.toNanos()) {
      throw new TimeoutException("no record came for " + patience.toMillis() + " ms");
    }
    return false;
  }
}
