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
 * Refuses a use of one serializer that would give wrong results: that of a value's for record keys,
 * or that of hidden keys for a range. Kafka does not configure an instance, so only the call stack
 * tells, and a look at that costs more than sealing a value.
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

  private static final String NO_RANGES =
      "A store of hidden record keys does not hold them in their order, so a range of keys would be"
          + " wrong. Ask for single keys, or filter all(). Or give this store a plain key serde, and a"
          + " changelog without a secret.";

  private static final class Topic {
    /** Each look moves this on, and there is none left while it lies ahead. */
    long nextLook;

    /** Once set, every call is looked at: the caller may have caught the refusal. */
    boolean wasWrong;

    Topic(long nextLook) {
      this.nextLook = nextLook;
    }
  }

  @SuppressWarnings("ThreadLocalUsage") // Another serializer's looks say nothing about this one.
  private final ThreadLocal<Map<String, Topic>> topics = ThreadLocal.withInitial(HashMap::new);

  private final LongSupplier nanos;
  private final BooleanSupplier isWrong;

  private final String refusal;

  /** For a serializer of values. */
  public SerializerUse() {
    this(System::nanoTime, KeyCalls::isOne);
  }

  public static SerializerUse ofHiddenKeys() {
    return new SerializerUse(System::nanoTime, RangeCalls::isOne, NO_RANGES);
  }

  SerializerUse(LongSupplier nanos, BooleanSupplier isForKey) {
    this(nanos, isForKey, REFUSAL);
  }

  private SerializerUse(LongSupplier nanos, BooleanSupplier isWrong, String refusal) {
    this.refusal = refusal;
    this.nanos = nanos;
    this.isWrong = isWrong;
  }

  /** Call first in {@code serialize}. It also does {@link StreamsThreads#check}. */
  public void check(@Nullable String topic, @Nullable Object data) {
    StreamsThreads.check();
    String name = Objects.requireNonNullElse(topic, "");
    long now = nanos.getAsLong();
    long allRegained = now - (LOOKS - 1) * NANOS_PER_LOOK;
    Topic seen = topic(name, allRegained);
    if (!seen.wasWrong) {
      if (seen.nextLook - now > 0) {
        return;
      }
      long from = seen.nextLook - allRegained > 0 ? seen.nextLook : allRegained;
      seen.nextLook = from + NANOS_PER_LOOK;
    }
    if (isWrong.getAsBoolean()) {
      seen.wasWrong = true;
      if (data != null) { // Records without keys come to no harm.
        throw Failures.of(Reason.MISCONFIGURED, name, refusal);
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
