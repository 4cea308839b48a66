package io.s4sigma.kafka.internal.consumer;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.beside.InstalledPlugins;
import io.s4sigma.core.beside.Skipping;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.internal.PluginNames;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** What a deserializer knows of the consumer that it runs in, and so what it may rely on. */
public final class ConsumerTraits {
  private final Settings settings;
  private final boolean reportsOrder;
  public final Skipping skipping;
  private volatile int pollRecords;
  private volatile Duration sharePatience;
  private volatile boolean seesKeys;
  private volatile Map<String, ?> disagreeing = Map.of();
  private boolean joined;
  private boolean heard;

  /** Starts from what the settings claim, and refuses those that cannot work. */
  public ConsumerTraits(Settings settings, Map<String, ?> consumer) {
    this.settings = settings;
    reportsOrder = settings.reportsOrder();
    skipping = new Skipping(settings);
    sharePatience = ShareConsumers.patience(consumer);
    Skipping.require(settings, consumer);
    Wrapping.requireKeySerde(settings, consumer, "key.deserializer", PluginNames.KEY_DESERIALIZER);
    seesKeys =
        ClientSettings.text(consumer, "key.deserializer").equals(PluginNames.KEY_DESERIALIZER);
    pollRecords =
        ClientSettings.interceptors(consumer).contains(PluginNames.CONSUMER_INTERCEPTOR)
            ? pollRecords(consumer)
            : 0;
  }

  public static int pollRecords(Map<String, ?> consumer) {
    return (int) ClientSettings.number(consumer, "max.poll.records", 500);
  }

  /** Adds what the settings of a further consumer claim. A wrapper may tell us nothing more. */
  public synchronized void join(ConsumerTraits claims) {
    seesKeys = claims.seesKeys && (seesKeys || !(joined || heard));
    pollRecords = Math.max(claims.pollRecords, pollRecords);
    sharePatience = claims.sharePatience;
    joined = true;
  }

  /** How long a share consumer waits for keys. */
  public Duration sharePatience() {
    return sharePatience;
  }

  /** Learns the truth. Of consumers that share a deserializer, all must have what it relies on. */
  public synchronized void meet(InstalledPlugins installed) {
    skipping.meet(installed);
    seesKeys = installed.keyDeserializer && (seesKeys || !heard);
    pollRecords = Math.max(installed.pollRecords, pollRecords);
    heard = true;
    if (settings.conflictWith(installed.asked, Definitions.NOT_FOR_READERS) != null) {
      disagreeing = installed.asked;
    }
  }

  /** Why nothing may be read while a consumer with other settings is open, or else null. */
  public @Nullable String conflict() {
    Map<String, ?> asked = disagreeing;
    return asked.isEmpty() ? null : settings.conflictWith(asked, Definitions.NOT_FOR_READERS);
  }

  /** The record's key, if known. */
  public @Nullable RecordKey key(@Nullable Headers headers) {
    return RecordKey.take(headers, seesKeys);
  }

  /** Tells the interceptor of a value that was accepted, or is authentic and skipped. */
  public void passed(@Nullable Headers headers, @Nullable Header header, Meters meters) {
    // Behind another deserializer we may hear nothing of our consumer, or of its interceptor.
    int limit = pollRecords > 0 ? pollRecords : PollNotes.largestPoll();
    if (reportsOrder && limit > 0 && header != null && header.has(Layout.ORDERED)) {
      PollNotes.opened(headers, header, meters, limit);
    }
  }

  /** Has the interceptor drop this record, if its failure calls for that and it is certain to. */
  public boolean skip(@Nullable Headers headers, Reason failure) {
    return skipping.skip(headers, failure);
  }
}
