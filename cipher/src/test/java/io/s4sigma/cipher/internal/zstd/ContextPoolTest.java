package io.s4sigma.cipher.internal.zstd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ContextPoolTest {
  /** A closed one is busy for good. */
  private record Fake(Dictionary dictionary, AtomicBoolean busy) {}

  private final AtomicInteger opened = new AtomicInteger();
  private final AtomicInteger closed = new AtomicInteger();
  private final ContextPool<Fake> pool =
      new ContextPool<>(
          dictionary -> {
            opened.incrementAndGet();
            return new Fake(dictionary, new AtomicBoolean());
          },
          fake -> {
            assertThat(fake.busy.getAndSet(true)).isFalse();
            closed.incrementAndGet();
          });

  private static Dictionary dictionary(int id) {
    return Dictionary.of(ByteBuffer.allocate(8).putInt(0x37A430EC).putInt(id + 1).array());
  }

  private void use(Dictionary dictionary) {
    pool.use(
        dictionary,
        fake -> {
          assertThat(fake.busy.getAndSet(true)).isFalse();
          assertThat(fake.dictionary.bytes).isEqualTo(dictionary.bytes);
          fake.busy.set(false);
          return 0;
        });
  }

  private static CompletableFuture<Void> inNewThread(Runnable work) {
    return CompletableFuture.runAsync(work, task -> new Thread(task).start());
  }

  @Test
  void noContextIsSharedOrLostOrUsedAfterItIsClosed() {
    List<Dictionary> many = IntStream.range(0, 200).mapToObj(i -> dictionary(i)).toList();
    List<CompletableFuture<Void>> threads = new ArrayList<>();
    for (int seed = 0; seed < 8; seed++) {
      Random random = new Random(seed);
      threads.add(inNewThread(() -> random.ints(10_000, 0, 200).forEach(i -> use(many.get(i)))));
    }
    threads.forEach(CompletableFuture::join);

    assertThat(closed.get()).isPositive();
    assertThat(opened.get() - closed.get()).isBetween(1, ContextPool.SLOTS);
  }

  @Test
  void reloadsAndNewThreadsFindTheContextOfTheSameDictionary() {
    for (int i = 0; i < 100; i++) {
      inNewThread(() -> use(dictionary(1))).join();
    }

    assertThat(opened).hasValue(1);
  }

  @Test
  void dictionariesInUsePushOutStaleOnes() {
    IntStream.range(0, 1000).forEach(i -> use(dictionary(100 + i)));
    opened.set(0);

    IntStream.range(0, 10_000).forEach(i -> use(dictionary(i % 100)));

    assertThat(opened.get()).isBetween(100, 1000);
  }

  @Test
  void aContextWhoseWorkThrowsIsClosed() {
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                pool.use(
                    dictionary(1),
                    fake -> {
                      throw new IllegalStateException();
                    }));

    assertThat(closed).hasValue(1);
  }
}
