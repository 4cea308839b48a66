package io.s4sigma.core.beside;

import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.streams.SerdeCaller;
import io.s4sigma.core.support.Callers;
import io.s4sigma.core.wrapping.Delegation;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.SwallowedFailures;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * What a deserializer of values owes the rest of its record. It opens the headers of a record
 * without a key, puts them back if the value fails, and refuses a consumer that would be handed
 * ciphertext for its record keys. Thread-safe.
 */
public final class Incoming {
  private final Opener opener;
  private final Settings settings;
  private final boolean forStreams;
  private volatile Duration sharePatience = ShareConsumers.patience(Map.of());

  /** A caller that is no consumer, such as Flink, may have no use for record keys. */
  private volatile boolean inConsumer;

  /** Kafka skips the key's deserializer for a null key, so such a record proves nothing. */
  private volatile boolean hasKeyWrapper;

  /** {@code forStreams} is whether the deserializer is half of a serde. */
  public Incoming(Opener opener, Settings settings, boolean forStreams) {
    this.opener = opener;
    this.settings = settings;
    this.forStreams = forStreams;
  }

  /** Takes what a client's settings claim. */
  public void join(Map<String, ?> client) {
    sharePatience = ShareConsumers.patience(client);
    hasKeyWrapper = Delegation.namesKeyDeserializer(client);
    if (!forStreams && !ClientSettings.text(client, "key.deserializer").isEmpty()) {
      inConsumer = true;
    }
  }

  /** A consumer has made itself known. */
  public void meet(InstalledPlugins installed) {
    inConsumer = true;
    if (installed.keyDeserializer) {
      hasKeyWrapper = true;
    }
  }

  /**
   * Reads a record, as often as {@link SwallowedFailures} asks. An erased row of a store of Streams
   * is null, as if it were not there: a table that was restored from its source topic may hold one,
   * and no handler could get past it.
   *
   * @param key the record's key as it is stored, or null if it is not known
   */
  public <T extends @Nullable Object> @Nullable T read(
      String topic, @Nullable Headers headers, @Nullable RecordKey key, Supplier<T> value) {
    if (settings.hasPersonStore() && !inConsumer) {
      StreamsThreads.checkPassesErased();
    }
    boolean witnessed = KeyWitness.ofThread().takeRead(topic, headers, settings.headers());
    if (witnessed && !hasKeyWrapper) {
      hasKeyWrapper = true;
    }
    boolean keyDone = witnessed || (hasKeyWrapper && (key == null || key.isNull()));
    boolean read = false;
    try {
      T result =
          SwallowedFailures.read(
              () -> once(topic, headers, key, keyDone, value),
              failure -> opener.blamed(failure, topic),
              settings.skipsUnsynchronized());
      read = true;
      return result;
    } catch (S4SerializationException e) {
      if (e.reason() == Reason.ERASED && SerdeCaller.now() == SerdeCaller.STATE) {
        return null;
      }
      throw e;
    } finally {
      if (!read) {
        NamedHeaders.restore(headers);
      }
    }
  }

  private <T extends @Nullable Object> T once(
      String topic,
      @Nullable Headers headers,
      @Nullable RecordKey key,
      boolean keyDone,
      Supplier<T> value) {
    if (!settings.headers().isEmpty()) {
      openHeaders(topic, headers, key, keyDone);
    }
    T result = value.get();
    // Only now, since an encrypted value has waited for the keys, and a plain one need not.
    if (!keyDone && opener.keys().hasHadKeyring() && opener.recordKeys().secretOf(topic) != null) {
      if (inConsumer) {
        throw withoutKeyWrapper(topic, "The keyring hides this topic's record keys");
      } else if (inStreams()
          && !KeyWitness.ofThread().hasMetInStreams(topic)
          && Callers.STREAMS_SOURCE.isCalling()) {
        // Not a store, whose iterators read the value first, and whose writes were checked.
        throw refusal(
            topic,
            "The keyring hides this topic's record keys. Use S4KeySerde for the keys of this topic.");
      }
    }
    return result;
  }

  private void openHeaders(
      String topic, @Nullable Headers headers, @Nullable RecordKey key, boolean keyDone) {
    if (inStreams()) {
      throw refusal(topic, StreamsThreads.NO_HEADERS);
    } else if (headers == null) {
      throw refusal(
          topic,
          "s4.headers is set, but this deserializer was not given the record's headers. Have"
              + " whatever calls it use deserialize(topic, headers, value).");
    } else if (inConsumer && !keyDone) {
      throw withoutKeyWrapper(
          topic, "s4.headers is set, and a tombstone has only its key deserialized");
    }
    ShareConsumers.patiently(
        () -> {
          NamedHeaders.open(opener, settings, topic, headers, key);
          return headers;
        },
        opener.keys(),
        sharePatience);
  }

  private boolean inStreams() {
    return !inConsumer && (forStreams || StreamsThreads.isOne());
  }

  private S4SerializationException withoutKeyWrapper(String topic, String cause) {
    return refusal(
        topic,
        cause
            + ", so this consumer would hand out ciphertext. Set key.deserializer to"
            + " io.s4sigma.kafka.S4KeyDeserializer, and name your own in"
            + " s4.record.key.deserializer. Give an instance the same settings as this one.");
  }

  private S4SerializationException refusal(String topic, String message) {
    return opener.meters().failed(Failures.of(Reason.MISCONFIGURED, topic, message));
  }
}
