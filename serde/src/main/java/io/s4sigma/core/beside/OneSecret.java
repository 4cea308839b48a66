package io.s4sigma.core.beside;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.RecordKeys;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Holds one S4KeySerde to the secret of its application. Under two secrets, equal keys would lie in
 * different partitions and joins would miss. Topics that are joined meet in one task, so it is
 * enough that each process agrees with itself. Thread-safe.
 */
public final class OneSecret {
  /** The first topic that was met, and the id of its secret. */
  private record First(String topic, long id) {}

  /** By key source, and then by application id. */
  private static final Map<KeySource, Map<String, First>> APPLICATIONS = new WeakHashMap<>();

  private volatile String application = "";
  private volatile @Nullable First first;

  /** Streams gives its settings only to a default serde. */
  public void configure(Map<String, ?> streams) {
    application = ClientSettings.text(streams, "application.id");
  }

  void require(String topic, RecordKeys recordKeys, KeySource keys, Meters meters) {
    RecordKeySecret secret = recordKeys.secretOf(topic);
    if (secret == null) {
      keys.refreshed();
      secret = recordKeys.secretOf(topic);
    }
    if (secret == null) {
      throw meters.failed(
          Failures.of(
              Reason.MISCONFIGURED,
              topic,
              "S4KeySerde needs a record-key secret for this topic. Give the application's input,"
                  + " its output and 'APPLICATION_ID-*' one secret, with 's4 keys hide-record-keys'."
                  + " A topic whose keys are meant to be readable needs a plain serde of its own."));
    }
    First agreed = first;
    if (agreed == null) {
      agreed = agree(keys, new First(topic, secret.id()));
    }
    if (agreed.id != secret.id()) {
      throw meters.failed(
          Failures.of(
              Reason.MISCONFIGURED,
              topic,
              "Its record-key secret is %s, but that of %s is %s. An application needs one for all its topics, or its joins would miss. Copy one topic into a new one under the other's secret."
                  .formatted(secret, agreed.topic, HexFormat.of().toHexDigits(agreed.id))));
    }
  }

  private First agree(KeySource keys, First met) {
    String id = application.isEmpty() ? StreamsThreads.applicationId() : application;
    synchronized (APPLICATIONS) {
      First agreed = first;
      if (agreed == null) {
        agreed =
            id.isEmpty()
                ? met
                : APPLICATIONS
                    .computeIfAbsent(keys, k -> new HashMap<>())
                    .computeIfAbsent(id, k -> met);
        first = agreed;
      }
      return agreed;
    }
  }
}
