package io.s4sigma.core.metrics;

import static java.util.stream.Collectors.joining;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.people.StoreLease;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** What is counted. Kafka's sensors take a lock on each record, and these do not. */
public final class Meters {
  public final LongAdder recordsSealed = new LongAdder();
  public final LongAdder bytesSealed = new LongAdder();
  public final LongAdder bytesSaved = new LongAdder();
  public final LongAdder recordsUnordered = new LongAdder();
  public final LongAdder recordsOpened = new LongAdder();
  public final LongAdder bytesOpened = new LongAdder();
  public final LongAdder plaintextAccepted = new LongAdder();
  public final LongAdder recordsSkipped = new LongAdder();
  public final LongAdder recordsErased = new LongAdder();
  public final LongAdder fieldsErased = new LongAdder();
  public final LongAdder streamsForgotten = new LongAdder();
  public final LongAdder gaps = new LongAdder();
  public final LongAdder replays = new LongAdder();
  public final LongAdder swaps = new LongAdder();
  public final LongAdder reloadFailures = new LongAdder();
  public final LongAdder kmsFailures = new LongAdder();

  public final Sessions writerSessions = new Sessions();
  public final Sessions readerSessions = new Sessions();
  volatile String keyIds = "";
  volatile String writingKeyIds = "";
  volatile String recordKeySecretIds = "";
  volatile long lastReloadMs;
  volatile LongSupplier kmsAllowedMs = () -> 0;
  volatile BooleanSupplier kmsRefuses = () -> false;
  volatile BooleanSupplier kmsOutageExceeded = () -> false;

  private final Set<StoreLease> stores = Collections.newSetFromMap(new WeakHashMap<>());
  private final Map<Reason, LongAdder> failures = new EnumMap<>(Reason.class);

  /** Adds up the sessions of holders that come and go. */
  public static final class Sessions implements IntSupplier {
    private final Set<IntSupplier> holders = Collections.newSetFromMap(new WeakHashMap<>());

    public synchronized void add(IntSupplier holder) {
      holders.add(holder);
    }

    @Override
    public synchronized int getAsInt() {
      return holders.stream().mapToInt(IntSupplier::getAsInt).sum();
    }
  }

  public Meters() {
    for (Reason reason : Reason.values()) {
      failures.put(reason, new LongAdder());
    }
  }

  /** Counts a failure, and returns it to be thrown. */
  public S4SerializationException failed(S4SerializationException failure) {
    failures(failure.reason()).increment();
    return failure;
  }

  LongAdder failures(Reason reason) {
    return Objects.requireNonNull(failures.get(reason));
  }

  public void keyring(Keyring keyring) {
    keyIds = ids(keyring.entries().stream());
    writingKeyIds = ids(keyring.entries().stream().filter(KeyEntry::writes));
    recordKeySecretIds =
        String.join(",", keyring.recordKeySecrets().stream().map(Object::toString).toList());
  }

  private static String ids(Stream<KeyEntry> keys) {
    return keys.map(entry -> entry.key().toString()).collect(joining(","));
  }

  public void watchKms(
      BooleanSupplier refuses, BooleanSupplier outageExceeded, LongSupplier allowedMs) {
    kmsAllowedMs = allowedMs;
    kmsRefuses = refuses;
    kmsOutageExceeded = outageExceeded;
  }

  /** It is held weakly. */
  public synchronized void watchStore(StoreLease store) {
    stores.add(store);
  }

  /** Whether the last attempt to reach some store of personal keys failed. */
  public synchronized boolean isPersonStoreDown() {
    return stores.stream().anyMatch(StoreLease::isDown);
  }

  public void reloaded() {
    lastReloadMs = System.currentTimeMillis();
  }
}
