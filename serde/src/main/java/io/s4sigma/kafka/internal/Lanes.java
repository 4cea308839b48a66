package io.s4sigma.kafka.internal;

import io.s4sigma.cipher.internal.Lru;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** One thread's lanes. Past the limit the idlest is dropped, which only ends its session. */
final class Lanes implements IntSupplier {
  static final int LIMIT = 8192;

  /** The producer of lanes that are not ordered. */
  static final long UNORDERED = -1;

  private record Name(long producer, String topic, int partition) {}

  private final Map<Name, Lane> lanes = new Lru<>(LIMIT);
  private final WeakReference<Thread> owner = new WeakReference<>(Thread.currentThread());
  private volatile int size;

  // Records come in runs to one partition, and this spares them the map.
  private @Nullable Name lastName;
  private @Nullable Lane last;

  Lane get(long producer, String topic, int partition) {
    Name name = lastName;
    Lane lane = last;
    if (name == null
        || lane == null
        || name.partition != partition
        || name.producer != producer
        || !name.topic.equals(topic)) {
      name = new Name(producer, topic, partition);
      lane = lanes.get(name);
      if (lane == null) {
        lane = new Lane(topic, producer != UNORDERED);
        lanes.put(name, lane);
        size = lanes.size();
      }
      lastName = name;
      last = lane;
    }
    return lane;
  }

  /** How many sessions are live. Any thread may ask. */
  @Override
  public int getAsInt() {
    Thread thread = owner.get();
    return thread != null && thread.isAlive() ? size : 0;
  }
}
