package io.s4sigma.kafka.internal.producer;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * One topic's partitions, fetched again whenever the producer has fetched its own. An answer that
 * is older than the producer's is never used: keys would land where they otherwise would not.
 */
final class TopicMetadata {
  private static final long FIRST_WAIT_MS = 10_000;
  private static final long LATER_WAIT_MS = 1_000;
  private static final long RETRY_NANOS = SECONDS.toNanos(1);

  private record Fetch(
      long epoch, long startedAt, long waitNanos, CompletableFuture<Partitions> answer) {}

  final Sticky sticky;

  private final Supplier<CompletableFuture<Partitions>> describe;
  private final long maxWaitMs;
  private volatile @Nullable Fetch latest;

  TopicMetadata(Supplier<CompletableFuture<Partitions>> describe, long maxWaitMs, Sticky sticky) {
    this.describe = describe;
    this.maxWaitMs = maxWaitMs;
    this.sticky = sticky;
  }

  /**
   * The partitions, or null if they are not known in time.
   *
   * @param epoch how often the producer has updated its metadata
   */
  @Nullable Partitions get(long epoch) {
    Fetch fetch = latest;
    if (fetch == null || fetch.epoch < epoch || fetch.answer.isCompletedExceptionally()) {
      fetch = renew(epoch);
    }
    Partitions partitions = await(fetch);
    if (partitions != null && fetch.epoch < epoch) {
      fetch = renew(epoch);
      partitions = await(fetch);
    }
    return fetch.epoch < epoch ? null : partitions;
  }

  private synchronized Fetch renew(long epoch) {
    Fetch last = latest;
    long now = System.nanoTime();
    long waitMs = FIRST_WAIT_MS;
    if (last != null) {
      boolean failed = last.answer.isCompletedExceptionally();
      boolean due = last.epoch < epoch || (failed && now - last.startedAt >= RETRY_NANOS);
      if (!due || !last.answer.isDone()) {
        return last;
      }
      // While the brokers are away, sends go on into the producer's buffer without waiting.
      waitMs = failed && !isAbsent(last) ? 0 : LATER_WAIT_MS;
    }
    Fetch next =
        new Fetch(epoch, now, MILLISECONDS.toNanos(Math.min(waitMs, maxWaitMs)), describe.get());
    latest = next;
    return next;
  }

  private static boolean isAbsent(Fetch fetch) {
    return fetch
        .answer
        .handle((partitions, e) -> e instanceof UnknownTopicOrPartitionException)
        .join();
  }

  private static @Nullable Partitions await(Fetch fetch) {
    CompletableFuture<Partitions> answer = fetch.answer;
    if (answer.isDone()) {
      return answer.isCompletedExceptionally() ? null : answer.join();
    }
    long left = fetch.waitNanos - (System.nanoTime() - fetch.startedAt);
    try {
      return left <= 0 ? null : answer.get(left, NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    } catch (ExecutionException | TimeoutException e) {
      return null;
    }
  }
}
