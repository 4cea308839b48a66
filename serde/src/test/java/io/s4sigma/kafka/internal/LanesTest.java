package io.s4sigma.kafka.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.internal.Header;
import io.s4sigma.cipher.internal.Layout;
import io.s4sigma.kafka.internal.keys.Secret;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LanesTest {
  private final Lanes lanes = new Lanes(true);
  private final List<ExecutorService> started = new ArrayList<>();

  @AfterEach
  void stop() {
    started.forEach(ExecutorService::shutdownNow);
  }

  private List<ExecutorService> liveThreads(int count) {
    var threads = Stream.generate(Executors::newSingleThreadExecutor).limit(count).toList();
    started.addAll(threads);
    return threads;
  }

  private static <T> T on(ExecutorService thread, Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, thread).join();
  }

  private Lane takeOnAThreadThatEnds() throws InterruptedException {
    Lane[] taken = new Lane[1];
    Thread thread = new Thread(() -> taken[0] = lanes.take("t", 0));
    thread.start();
    thread.join();
    return taken[0];
  }

  @Test
  void threadsThatEndShareOneLane() throws InterruptedException {
    Lane first = takeOnAThreadThatEnds();
    for (int i = 0; i < 1000; i++) {
      assertThat(takeOnAThreadThatEnds()).isSameAs(first);
    }
  }

  @Test
  void idleThreadsKeepTheirLanesAndDoNotStopOthersFromSharing() throws InterruptedException {
    List<Lane> idle = liveThreads(100).stream().map(t -> on(t, () -> lanes.take("t", 0))).toList();
    Set<Lane> shared = ConcurrentHashMap.newKeySet();
    for (int i = 0; i < 1000; i++) {
      shared.add(takeOnAThreadThatEnds());
    }

    assertThat(idle).doesNotHaveDuplicates().doesNotContainAnyElementsOf(shared);
    assertThat(shared).hasSizeLessThan(16);
  }

  @Test
  void upToEightLiveThreadsEachKeepTheirOwn() {
    List<ExecutorService> threads = liveThreads(8);
    Supplier<List<Lane>> round =
        () ->
            IntStream.range(0, 3)
                .boxed()
                .flatMap(p -> threads.stream().map(t -> on(t, () -> lanes.take("t", p))))
                .toList();

    assertThat(round.get()).doesNotHaveDuplicates().isEqualTo(round.get());
  }

  @Test
  void manyThreadsShareFewLanesButNeverOneWhoseRecordMayBeUnderWay() {
    Map<Lane, Thread> underWay = new ConcurrentHashMap<>();
    Set<Lane> all = ConcurrentHashMap.newKeySet();
    List<ExecutorService> threads = liveThreads(200);
    IntStream.range(0, threads.size())
        .mapToObj(
            seed ->
                CompletableFuture.runAsync(
                    () -> {
                      Random random = new Random(seed);
                      Lane lane = null;
                      for (int n = 0; n < 2000; n++) {
                        if (lane != null) {
                          underWay.remove(lane);
                        }
                        lane = lanes.take("t", random.nextInt(1000));
                        assertThat(underWay.put(lane, Thread.currentThread())).isNull();
                        all.add(lane);
                      }
                    },
                    threads.get(seed)))
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(all).hasSizeBetween(1000, 9000);
  }

  @Test
  void aLaneThatWasLongPassedOverStartsWithAWindowForItsNextThread() throws InterruptedException {
    lanes.take("t", 0);
    Lane lane = takeOnAThreadThatEnds();
    lane.writer = SessionWriter.ordered(Secret.random().toKey(), 0);
    lane.writer.seal(new byte[1]);
    assertThat(hasWindow(takeOnAThreadThatEnds())).isFalse();

    IntStream.range(0, 2000).forEach(n -> lanes.take("t", 0));
    assertThat(takeOnAThreadThatEnds()).isSameAs(lane);
    assertThat(hasWindow(lane)).isTrue();
  }

  private static boolean hasWindow(Lane lane) {
    return Header.parse(lane.writer.seal(new byte[1])).has(Layout.WINDOW);
  }

  @Test
  void aBusyPartitionOutlastsAFloodOfOthers() {
    IntStream.range(0, 10_000).forEach(n -> lanes.take("other", n));
    Lane busy = lanes.take("t", 0);
    for (int n = 10_000; n < 40_000; n++) {
      lanes.take("other", n);
      assertThat(lanes.take("t", 0)).isSameAs(busy);
    }
    assertThat(lanes.getAsInt()).isEqualTo(8192);
  }

  @Test
  void clearingFreesTheLanesOfThreadsThatLiveOn() {
    var lane = new WeakReference<>(on(liveThreads(1).get(0), () -> lanes.take("t", 0)));
    lanes.clear();

    await()
        .until(
            () -> {
              System.gc();
              return lane.get() == null;
            });
    assertThat(lanes.getAsInt()).isZero();
  }
}
