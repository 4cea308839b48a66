package io.s4sigma.kafka.internal.producer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.errors.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The test answers each request by hand, so a send that waited for one would never end. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PartitionCacheTest {
  private record Request(List<String> topics, CompletableFuture<Optional<Partitions>> answer) {}

  private final List<Request> requests = new ArrayList<>();
  private PartitionCache cache = cache(Long.MAX_VALUE, 300_000);

  private PartitionCache cache(long maxWaitMs, long maxIdleMs) {
    return new PartitionCache(
        topics -> {
          Request request = new Request(topics, new CompletableFuture<>());
          requests.add(request);
          return topics.stream().map(topic -> request.answer).toList();
        },
        maxWaitMs,
        maxIdleMs,
        16_384);
  }

  private Request last() {
    return requests.get(requests.size() - 1);
  }

  /** Zero says that there is no such topic. */
  private static void answer(Request request, int count) {
    var partitions =
        IntStream.range(0, count)
            .mapToObj(n -> new TopicPartitionInfo(n, null, List.of(), List.of()))
            .toList();
    request.answer.complete(
        Optional.of(new Partitions(new TopicDescription("t", false, partitions)))
            .filter(found -> count > 0));
  }

  private void learn(String topic, int count) {
    cache.topic(topic);
    answer(last(), count);
  }

  private int count(String topic) {
    Partitions partitions = cache.partitions(cache.topic(topic));
    return partitions == null ? 0 : partitions.count;
  }

  @Test
  void updatesCostOneRequestAtATimeAndTheLastAnswerServesMeanwhile() {
    List<String> topics = IntStream.range(0, 20).mapToObj(n -> "t" + n).toList();
    topics.forEach(topic -> learn(topic, 2));
    requests.clear();

    IntStream.range(0, 5).forEach(n -> cache.producerUpdated());
    assertThat(topics).map(this::count).containsOnly(2);
    assertThat(requests).hasSize(1);
    assertThat(last().topics).containsExactlyInAnyOrderElementsOf(topics);

    answer(last(), 3);
    assertThat(topics).map(this::count).containsOnly(3);
    answer(last(), 4);
    assertThat(topics).map(this::count).containsOnly(4);
    assertThat(requests).hasSize(2);
  }

  @Test
  void aLateAnswerDoesNotReplaceANewerOne() {
    cache.topic("t");
    cache.producerUpdated();
    answer(requests.get(1), 3);
    answer(requests.get(0), 2);

    assertThat(count("t")).isEqualTo(3);
  }

  @Test
  void aMissingTopicIsLookedForAgainWithoutAWait() {
    learn("t", 0);
    assertThat(count("t")).isZero();
    answer(last(), 2);
    assertThat(count("t")).isEqualTo(2);

    cache.producerUpdated();
    answer(last(), 0);
    assertThat(count("t")).isZero();
  }

  @Test
  void anAnswerOutlivesAnOutageButNotUpdatesThatOnlyTheProducerGets() {
    learn("t", 2);
    cache.producerUpdated();
    last().answer.completeExceptionally(new TimeoutException());
    assertThat(count("t")).isEqualTo(2);

    cache.producerUpdated();
    last().answer.completeExceptionally(new TimeoutException());
    assertThat(count("t")).isZero();

    answer(last(), 3);
    assertThat(count("t")).isEqualTo(3);
  }

  @Test
  void onceAWaitWasInVainOtherTopicsDoNotRepeatIt() {
    cache = cache(500, 300_000);

    assertThat(IntStream.range(0, 1000).map(n -> count("t" + n))).containsOnly(0);
  }

  @Test
  void anIdleTopicIsNoLongerLookedUp() {
    cache = cache(0, 50);
    learn("idle", 1);
    learn("busy", 1);

    await()
        .pollInSameThread()
        .until(
            () -> {
              count("busy");
              cache.producerUpdated();
              answer(last(), 1);
              return last().topics.equals(List.of("busy"));
            });
  }
}
