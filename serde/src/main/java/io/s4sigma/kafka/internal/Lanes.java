package io.s4sigma.kafka.internal;

import io.s4sigma.kafka.internal.LanePool.Sender;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;

/**
 * One writer's lanes, by partition. Past a limit an idle partition's are dropped, which only ends
 * their sessions. Thread-safe.
 */
public final class Lanes implements IntSupplier {
  private static final int MAX_PARTITIONS = 8192;

  /** At about half a KiB each. */
  private static final int MAX_LANES = 65_536;

  private record Place(String topic, int partition) {}

  private final boolean ordered;
  private final Map<Place, LanePool> pools = new ConcurrentHashMap<>();
  private final Queue<Place> oldestFirst = new ArrayDeque<>();
  private final AtomicInteger lanes = new AtomicInteger();

  @SuppressWarnings("ThreadLocalUsage") // A record of one writer says nothing of another's.
  private final ThreadLocal<Sender> senders = ThreadLocal.withInitial(Sender::new);

  Lanes(boolean ordered) {
    this.ordered = ordered;
  }

  /** The lane for this thread's next record. It is the thread's until it asks again, or ends. */
  public Lane take(String topic, int partition) {
    LanePool pool = pools.get(new Place(topic, partition));
    if (pool == null || lanes.get() > MAX_LANES) {
      pool = withRoom(new Place(topic, partition));
    }
    return pool.take(senders.get());
  }

  private synchronized LanePool withRoom(Place place) {
    int wanted = pools.containsKey(place) ? 0 : 1;
    int reprieves = oldestFirst.size();
    while (pools.size() + wanted > MAX_PARTITIONS || lanes.get() > MAX_LANES) {
      Place oldest = oldestFirst.remove();
      LanePool pool = pools.get(oldest);
      if (pool != null && reprieves-- > 0 && pool.wasUsed()) {
        oldestFirst.add(oldest);
      } else if (pool != null) {
        pools.remove(oldest);
        pool.retire();
      }
    }
    return pools.computeIfAbsent(
        place,
        unused -> {
          oldestFirst.add(place);
          return new LanePool(place.topic, ordered, lanes);
        });
  }

  /** Ends every session. */
  public synchronized void clear() {
    pools.values().forEach(LanePool::retire);
    pools.clear();
    oldestFirst.clear();
  }

  /** How many sessions live threads hold. */
  @Override
  public int getAsInt() {
    return pools.values().stream().mapToInt(LanePool::heldByLiveThreads).sum();
  }
}
