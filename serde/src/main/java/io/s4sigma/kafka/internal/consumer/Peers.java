package io.s4sigma.kafka.internal.consumer;

import org.apache.kafka.common.ClusterResource;
import org.jspecify.annotations.Nullable;

/**
 * Which of our plugins a consumer really has. Settings cannot tell, since an instance may have been
 * given any. But a consumer announces new metadata to its interceptors, its key deserializer and
 * its value deserializer in that order, on one thread and with one object.
 */
public final class Peers {
  private static final ThreadLocal<@Nullable Peers> NOTE = new ThreadLocal<>();

  private final ClusterResource announcement;

  /** The consumer's {@code max.poll.records} if it has our interceptor, else 0. */
  public int pollRecords;

  public boolean interceptorIsFirst;
  public boolean keyDeserializer;

  private Peers(ClusterResource announcement) {
    this.announcement = announcement;
  }

  /** The plugins that have heard this announcement so far. */
  @SuppressWarnings("ReferenceEquality") // All consumers of a cluster get equal ones.
  public static Peers of(ClusterResource announcement) {
    Peers peers = NOTE.get();
    if (peers == null || peers.announcement != announcement) {
      peers = new Peers(announcement);
      NOTE.set(peers);
    }
    return peers;
  }

  /** For the value deserializer, which hears it last. */
  public static Peers take(ClusterResource announcement) {
    Peers peers = of(announcement);
    NOTE.remove();
    return peers;
  }
}
