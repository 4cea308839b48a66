package io.s4sigma.core.beside;

import java.util.Map;
import org.apache.kafka.common.ClusterResource;
import org.jspecify.annotations.Nullable;

/**
 * Which of our plugins a consumer really has. Settings cannot tell, since an instance may have been
 * given any. But a consumer announces new metadata to its interceptors, its key deserializer and
 * its value deserializer in that order, on one thread and with one object.
 */
public final class InstalledPlugins {
  private static final ThreadLocal<@Nullable InstalledPlugins> NOTE = new ThreadLocal<>();

  private final ClusterResource announcement;

  /** The consumer's {@code max.poll.records} if it has our interceptor, else 0. */
  public int pollRecords;

  /** The consumer's own {@code s4.} settings. They are emptied when it closes. */
  public Map<String, ?> asked = Map.of();

  public boolean interceptorIsFirst;
  public boolean keyDeserializer;

  private InstalledPlugins(ClusterResource announcement) {
    this.announcement = announcement;
  }

  /** The plugins that have heard this announcement so far. */
  @SuppressWarnings("ReferenceEquality") // All consumers of a cluster get equal ones.
  public static InstalledPlugins of(ClusterResource announcement) {
    InstalledPlugins installed = NOTE.get();
    if (installed == null || installed.announcement != announcement) {
      installed = new InstalledPlugins(announcement);
      NOTE.set(installed);
    }
    return installed;
  }

  /** For the value deserializer, which hears it last. */
  public static InstalledPlugins take(ClusterResource announcement) {
    InstalledPlugins installed = of(announcement);
    NOTE.remove();
    return installed;
  }
}
