package io.s4sigma.core.beside;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.RecordKeys;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Holds one S4KeySerde to the secret of its application. Under two secrets, equal keys would lie in
 * different partitions and joins would miss. Topics that are joined meet in one task, so it is
 * enough that each process agrees with itself.
 *
 * <p>With {@code s4.person=key} the serde is also what shows each output's person, so there the
 * application may agree to have no secret at all. Thread-safe.
 */
public final class OneSecret {
  /** The first topic that was met, and the id of its secret if it has one. */
  private record First(String topic, @Nullable Long id) {}

  /** By key source, and then by application id. */
  private static final Map<KeySource, Map<String, First>> APPLICATIONS = new WeakHashMap<>();

  private volatile String application = "";
  private volatile boolean showsPerson;
  private volatile @Nullable First first;

  /** Streams gives its settings only to a default serde. */
  public void configure(Map<String, ?> streams) {
    application = ClientSettings.text(streams, "application.id");
    if (ClientSettings.text(streams, Definitions.PERSON).equalsIgnoreCase("key")) {
      showsPerson = true;
    }
  }

  boolean mayLeaveReadable(String topic, RecordKeys recordKeys) {
    return showsPerson && recordKeys.secretOf(topic) == null;
  }

  /** Returns whether the application hides its record keys. */
  boolean require(String topic, RecordKeys recordKeys, KeySource keys, Meters meters) {
    First agreed = first;
    RecordKeySecret secret = recordKeys.secretOf(topic);
    if (secret == null && (agreed == null || agreed.id != null)) {
      keys.refreshed();
      secret = recordKeys.secretOf(topic);
    }
    Long id = secret == null ? null : secret.id();
    if (agreed == null && (id != null || showsPerson)) {
      agreed = agree(keys, new First(topic, id));
    }
    if (agreed != null && Objects.equals(agreed.id, id)) {
      return id != null;
    }
    throw meters.failed(Failures.of(Reason.MISCONFIGURED, topic, problem(secret, agreed)));
  }

  private static String problem(@Nullable RecordKeySecret secret, @Nullable First agreed) {
    if (secret == null || agreed == null) {
      return "S4KeySerde needs a record-key secret for this topic. Give the application's input,"
          + " its output and 'APPLICATION_ID-*' one secret, with 's4 keys hide-record-keys'."
          + " A topic whose keys are meant to be readable needs a plain serde of its own. For"
          + " s4.person=key, see docs/guides/streams.md.";
    }
    return "Its record-key secret is %s, but that of %s is %s. An application needs one for all its topics, or its joins would miss. Copy one topic into a new one under the other's secret."
        .formatted(
            secret,
            agreed.topic,
            agreed.id == null ? "missing" : HexFormat.of().toHexDigits(agreed.id));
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
