package io.s4sigma.core.misuse;

import io.s4sigma.core.records.Failures;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Refuses one serializer's use for record keys. Kafka does not configure an instance, so only the
 * call stack tells, and a look at that costs more than sealing a value.
 *
 * <p>So each thread has a few looks for each topic, and regains them with time. A store, a sink or
 * a producer serializes the record key among its first calls for a topic, before it sends anything.
 * And whatever starts one of them anew takes long enough to regain a look.
 */
public final class SerializerUse {
  private static final int LOOKS = 8;
  private static final long NANOS_PER_LOOK = 5_000_000;
  private static final int MAX_TOPICS = 4096;

  private static final String REFUSAL =
      "This serializer encrypts values, but is being used for record keys. Ciphertext is random, so"
          + " equal keys would differ, and partitions, compaction, groups and joins would be wrong."
          + " Use a plain serde for record keys, as in Grouped.with(Serdes.String(), sealed), or as"
          + " a producer's key serializer.";

  private static final class Topic {
    /** Each look moves this on, and there is none left while it lies ahead. */
    long nextLook;

    /** Once set, every call is looked at: the caller may have caught the refusal. */
    boolean hadKey;

    Topic(long nextLook) {
      this.nextLook = nextLook;
    }
  }

  @SuppressWarnings("ThreadLocalUsage") // Another serializer's looks say nothing about this one.
  private final ThreadLocal<Map<String, Topic>> topics = ThreadLocal.withInitial(HashMap::new);

  private final LongSupplier nanos;
  private final BooleanSupplier isForKey;

  public SerializerUse() {
    this(System::nanoTime, KeyCalls::isOne);
  }

  SerializerUse(LongSupplier nanos, BooleanSupplier isForKey) {
    this.nanos = nanos;
    this.isForKey = isForKey;
  }

  /** Call first in {@code serialize}. It also does {@link StreamsThreads#check}. */
  public void check(@Nullable String topic, @Nullable Object data) {
    StreamsThreads.check();
    String name = Objects.requireNonNullElse(topic, "");
    long now = nanos.getAsLong();
    long allRegained = now - (LOOKS - 1) * NANOS_PER_LOOK;
    Topic seen = topic(name, allRegained);
    if (!seen.hadKey) {
      if (seen.nextLook - now > 0) {
        return;
      }
      long from = seen.nextLook - allRegained > 0 ? seen.nextLook : allRegained;
      seen.nextLook = from + NANOS_PER_LOOK;
    }
    if (isForKey.getAsBoolean()) {
      seen.hadKey = true;
      if (data != null) { // Records without keys come to no harm.
        throw Failures.of(Reason.MISCONFIGURED, name, REFUSAL);
      }
    }
  }

  private Topic topic(String name, long firstLook) {
    Map<String, Topic> known = topics.get();
    Topic topic = known.get(name);
    if (topic == null) {
      if (known.size() == MAX_TOPICS) {
        known.clear();
      }
      topic = new Topic(firstLook);
      known.put(name, topic);
    }
    return topic;
  }
}
