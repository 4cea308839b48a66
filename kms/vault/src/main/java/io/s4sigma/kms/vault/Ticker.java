package io.s4sigma.kms.vault;

import java.time.Duration;

/** The passing of time, which tests skip. */
interface Ticker {
  long nanoTime();

  default void sleep(Duration time) throws InterruptedException {
    Thread.sleep(time.toMillis());
  }
}
