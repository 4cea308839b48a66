package io.s4sigma.connect.internal.plugin;

import io.s4sigma.connect.internal.settings.ConnectSettings.Role;
import io.s4sigma.connect.internal.worker.ConnectorView;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/**
 * Whether a transform's record is on a plain topic. A transform sees the name of the moment, so
 * that decides only where no router can have changed it, or can change it later.
 */
public final class PlainTopics {
  private final Settings settings;

  /** Why a record's present topic proves nothing, or null if it does. */
  private final @Nullable String doubt;

  PlainTopics(Settings settings, Role role, ConnectorView connector) {
    this.settings = settings;
    this.doubt = doubt(connector.routers());
    boolean any =
        settings.value(Definitions.PLAIN_TOPICS) instanceof List<?> patterns
            && patterns.stream().anyMatch(pattern -> !Settings.text(pattern).isEmpty());
    if (role == Role.ENCRYPT && any && doubt != null) {
      throw new ConfigException(
          "S4Encrypt refuses s4.plain.topics here, as a secret could leave in the clear. "
              + doubt
              + " Use S4Converter, which sees the final topic, or pick the records with a predicate.");
    }
  }

  private static @Nullable String doubt(@Nullable List<String> routers) {
    if (routers == null) {
      return "It cannot see the connector's other transforms, which may change a record's topic.";
    }
    return routers.isEmpty() ? null : "The transforms " + routers + " may change a record's topic.";
  }

  /** For S4Encrypt. */
  public boolean writes(ConnectRecord<?> record) {
    return settings.isPlain(ConnectRecords.topic(record.topic()));
  }

  /** For S4Decrypt. */
  public boolean reads(ConnectRecord<?> record) {
    String topic = ConnectRecords.storedTopic(record);
    boolean plain = settings.isPlain(topic);
    if (plain && doubt != null && !(record instanceof SinkRecord)) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          topic,
          "S4Decrypt refuses s4.plain.topics in this source, as it could let a forgery in. "
              + doubt
              + " Pick the records with a predicate.");
    }
    return plain;
  }
}
