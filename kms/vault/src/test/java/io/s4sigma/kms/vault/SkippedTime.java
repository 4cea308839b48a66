package io.s4sigma.kms.vault;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** A clock on which a sleep takes no time. */
final class SkippedTime implements Ticker {
  private final LongSupplier base;
  private final AtomicLong skipped = new AtomicLong();

  SkippedTime(LongSupplier base) {
    this.base = base;
  }

  @Override
  public long nanoTime() {
    return base.getAsLong() + skipped.get();
  }

  @Override
  public void sleep(Duration time) {
    skipped.addAndGet(time.toNanos());
  }

  Duration skipped() {
    return Duration.ofNanos(skipped.get());
  }
}
