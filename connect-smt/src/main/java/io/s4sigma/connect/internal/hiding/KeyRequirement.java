package io.s4sigma.connect.internal.hiding;

import static io.s4sigma.cipher.format.Header.isRecord;

import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.connect.internal.worker.Neighbours;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.RecordKeys;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/**
 * Lets a value converter or a transform work on a topic with a record-key secret only beside our
 * key converter. That alone sees every record, its final topic and the stored bytes of its key.
 */
public final class KeyRequirement {
  /** The fix for a connector without that converter. */
  public static final String USE_KEY_CONVERTER =
      " In the connector, set key.converter=io.s4sigma.connect.S4Converter with the same keyring and"
          + " s4.topic.aliases, and name your own converter in key.converter.s4.converter.";

  /** The start of a hidden key, after it was decoded as UTF-8. */
  private static final String RUINED = "\uFFFDS4K";

  private final RecordKeys keys;
  private final KeySource source;
  private final Meters meters;
  private final @Nullable String doubt;
  private final boolean skipped;
  private final List<String> laterRouters;
  private final Set<String> namedHeaders;
  private final boolean hasHeaderConverter;

  public KeyRequirement(RecordKeys keys, KeySource source, Meters meters, Neighbours neighbours) {
    this.keys = keys;
    this.source = source;
    this.meters = meters;
    doubt = neighbours.doubtAboutKeys();
    skipped = neighbours.mayBeSkipped();
    laterRouters = neighbours.laterRouters();
    namedHeaders = neighbours.namedHeaders();
    hasHeaderConverter = neighbours.hasHeaderConverter();
  }

  /**
   * Why a sink may not start, or null. A worker that tolerates the failure of another key converter
   * calls none of our plugins for that record.
   */
  public @Nullable String obstacleInSink(Neighbours neighbours) {
    if (doubt == null || !neighbours.isTolerantSink() || !source.hasHadKeyring()) {
      return null;
    }
    boolean hidden =
        neighbours.readsByPattern()
            ? !source.recordKeySecrets().isEmpty()
            : neighbours.sinkTopics().stream().anyMatch(topic -> keys.secretOf(topic) != null);
    return hidden
        ? "The keyring hides the record keys of a topic that this sink may read, and under"
            + " errors.tolerance=all it would go past every record whose key it cannot convert. "
            + doubt
            + USE_KEY_CONVERTER
        : null;
  }

  /** Why a transform may not start, or null. {@code writes} if it is S4Encrypt. */
  public @Nullable String obstacle(boolean writes) {
    return source.hasKeyring() ? blindSpot(writes) : null;
  }

  /** A transform cannot refuse a record that it is not given, or whose topic is yet to change. */
  private @Nullable String blindSpot(boolean beforeKafka) {
    boolean routed = beforeKafka && !laterRouters.isEmpty();
    if (doubt == null || !(skipped || routed) || source.recordKeySecrets().isEmpty()) {
      return null;
    }
    return "The keyring hides the record keys of some topics, and this transform cannot tell whether"
        + " the connector uses one: "
        + (skipped
            ? "a predicate may keep records from it. "
            : laterRouters + " may route after it. ")
        + doubt
        + USE_KEY_CONVERTER
        + " If it uses none, you can also give it a keyring without those secrets.";
  }

  /** For S4Encrypt: whether the record's key, and Debezium's copies of it, will be hidden. */
  public boolean checkEncrypting(String topic, ConnectRecord<?> record) {
    boolean sink = record instanceof SinkRecord;
    if (!sink && record.key() == null && record.value() == null && hasNamedHeader(record)) {
      throw emptyRecord(topic);
    } else if (!hasSecret(topic, !sink)) {
      return false;
    } else if (sink) {
      throw refusal(
          topic,
          "The keyring hides this topic's record keys, and in a sink nothing can hide one again."
              + " Give S4Encrypt a keyring without that secret if the sink may have them.");
    } else if (doubt != null) {
      throw lacksKeyConverter(topic, doubt);
    } else if (!laterRouters.isEmpty()) {
      throw refusal(
          topic,
          "The keyring hides this topic's record keys, but "
              + laterRouters
              + " may move the record to one where they are not. Put S4Encrypt after them.");
    }
    return true;
  }

  /** Whether our header converter is there to seal a header of this name. */
  public boolean sealsHeader(String name, boolean keyIsHidden) {
    return namedHeaders.contains(name)
        || (keyIsHidden && hasHeaderConverter && KeysAndHeaders.KEY_HEADERS.contains(name));
  }

  /** For S4Decrypt. */
  public void checkDecrypting(String topic, ConnectRecord<?> record) {
    boolean sink = record instanceof SinkRecord;
    if (!sink || doubt != null) {
      refuseHiddenKey(topic, record.key());
    }
    if (!hasSecret(topic, !sink)) {
      return;
    } else if (!sink) {
      throw refusal(
          topic,
          "The keyring hides this topic's record keys, and in a source nothing can open one. Read"
              + " it with a sink, or copy it with 's4 streams'.");
    } else if (doubt != null) {
      throw lacksKeyConverter(topic, doubt);
    }
  }

  /** A reader whose keyring lacks the secret learns of it only from the key. */
  private void refuseHiddenKey(String topic, @Nullable Object key) {
    boolean hidden =
        key instanceof String text
            ? text.startsWith(RUINED)
            : key != null
                && ConnectData.isBytes(key)
                && RecordKeyCipher.looksHidden(ConnectData.bytes(key));
    if (hidden && keys.secretOf(topic) == null) {
      throw meters.failed(
          Failures.of(
              Reason.UNKNOWN_KEY,
              topic,
              "The record key is hidden, but this topic has no secret here. Give this reader the"
                  + " writer's 'record-keys' line."
                  + USE_KEY_CONVERTER));
    }
  }

  private boolean hasSecret(String topic, boolean beforeKafka) {
    String blind = blindSpot(beforeKafka);
    if (blind != null) {
      throw refusal(topic, blind);
    }
    return keys.secretOf(topic) != null;
  }

  /** For the value converter of a sink. */
  public void checkReading(String topic, @Nullable Headers headers) {
    var unused = requireNote(topic, headers);
  }

  /** For that of a source. */
  public void checkWriting(String topic, @Nullable Headers headers, boolean tombstone) {
    KeyNote note = requireNote(topic, headers);
    if (tombstone && note != null && note.keyIsNull && headers != null && hasSealed(headers)) {
      throw emptyRecord(topic);
    }
  }

  private @Nullable KeyNote requireNote(String topic, @Nullable Headers headers) {
    RecordKeySecret secret = keys.secretOf(topic);
    KeyNote note = KeyNote.of(headers);
    if (secret != null && note == null) {
      throw lacksKeyConverter(topic, "The key converter is not S4Converter.");
    } else if (secret != null && note != null && !note.used(secret)) {
      throw lacksKeyConverter(topic, "The key converter does not have that secret for it.");
    }
    return note;
  }

  private boolean hasNamedHeader(ConnectRecord<?> record) {
    for (var header : record.headers()) {
      if (namedHeaders.contains(header.key()) && header.value() != null) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasSealed(Headers headers) {
    return Arrays.stream(headers.toArray()).anyMatch(h -> h.value() != null && isRecord(h.value()));
  }

  private RuntimeException emptyRecord(String topic) {
    return refusal(
        topic,
        "The record has a header to seal, but neither a key nor a value, so no consumer could open"
            + " that header. Give it a record key, or drop it with a filter.");
  }

  private RuntimeException lacksKeyConverter(String topic, String why) {
    return refusal(topic, "The keyring hides this topic's record keys. " + why + USE_KEY_CONVERTER);
  }

  private RuntimeException refusal(String topic, String why) {
    return meters.failed(Failures.of(Reason.MISCONFIGURED, topic, why));
  }
}
