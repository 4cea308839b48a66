package io.s4sigma.core.beside;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.streams.Outputs;
import io.s4sigma.core.support.Callers;
import io.s4sigma.core.wrapping.JoinDigest;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * What a serializer of values owes the rest of its record. Kafka calls it for every record,
 * tombstones included, so this is where a clear record key is stopped and headers are sealed.
 */
public final class Outgoing {
  private final Sealer sealer;
  private final Settings settings;
  private final boolean forStreams;
  private final Outputs outputs;

  /** {@code forStreams} is whether the serializer is half of a serde. */
  public Outgoing(Sealer sealer, Settings settings, boolean forStreams) {
    this.sealer = sealer;
    this.settings = settings;
    this.forStreams = forStreams;
    outputs = new Outputs(sealer, settings, forStreams);
  }

  /** Ask before looking for a value's person: see {@link Outputs#needsPerson}. */
  public boolean needsPerson(String topic, @Nullable RecordKey key) {
    return outputs.needsPerson(topic, key);
  }

  /**
   * Call it before the value is written. Returns whether the topic hides its record keys, and
   * throws if this one would be sent in the clear.
   *
   * @param inProducer false if that is not known
   */
  public boolean requireHiddenKey(String topic, @Nullable Headers headers, boolean inProducer) {
    if (!inProducer && JoinDigest.isWantedFor(topic)) {
      return false; // No record is sent there.
    }
    RecordKeySecret secret = sealer.recordKeys().secretOf(topic);
    if (secret == null) {
      return false;
    }
    KeyWitness witness = KeyWitness.ofThread();
    boolean inStreams = inStreams(inProducer);
    // Streams gives a key and its value different headers, or none.
    if (witness.takeHidden(topic, inStreams ? null : headers, secret)
        || (witness.hasWrittenInStreams(topic) && isStreamsOwn(topic, inProducer))) {
      return true;
    }
    throw refusal(
        topic,
        "The keyring hides this topic's record keys, but this one would be sent in the clear. "
            + (inStreams
                ? "Use S4KeySerde for the keys of this topic or store."
                : "Set key.serializer to io.s4sigma.kafka.S4KeySerializer, and name your own in"
                    + " s4.record.key.serializer. Give an instance the same settings as this one,"
                    + " and call it first."));
  }

  /**
   * Call it last, as a wrapped serializer may add headers.
   *
   * @param key the record's key as it is stored, or null if it is not known
   * @param person the one that the value was sealed for. A tombstone's is found here.
   */
  public void sealHeaders(
      String topic,
      @Nullable Headers headers,
      @Nullable RecordKey key,
      @Nullable PersonalKey person,
      boolean hasValue,
      boolean inProducer) {
    if (!settings.headers().isEmpty() && !settings.isPlain(topic)) {
      if (inStreams(inProducer)) {
        throw refusal(topic, StreamsThreads.NO_HEADERS);
      } else if (headers == null) {
        throw refusal(
            topic,
            "s4.headers is set, but this serializer was not given the record's headers. Have"
                + " whatever calls it use serialize(topic, headers, value).");
      } else if (!hasValue && (key == null || key.isNull()) && hasNamed(headers)) {
        throw refusal(
            topic,
            key == null
                ? "s4.headers needs S4KeySerializer as the key serializer, for records without a value."
                : "The record has neither a key nor a value, so no deserializer would open its"
                    + " headers. Give it one of the two.");
      }
    }
    if (headers != null) {
      boolean seeksPerson = !hasValue && !settings.isPlain(topic) && hasNamed(headers);
      NamedHeaders.seal(
          sealer,
          settings,
          topic,
          headers,
          key,
          seeksPerson ? sealer.people().ofTombstone(topic, headers, key) : person);
    }
  }

  /**
   * Whether this is a store or an internal topic. Each has one key serde, and may get several
   * values for a key. Any other topic may have several sinks.
   */
  private boolean isStreamsOwn(String topic, boolean inProducer) {
    if (!inStreams(false) || (inProducer && Callers.PRODUCER_SEND.isCalling())) {
      return false;
    }
    return topic.endsWith("-changelog")
        || topic.endsWith("-repartition")
        || !Callers.STREAMS_SINK.isCalling();
  }

  /** Whether any of these headers is to be sealed. */
  public boolean hasNamed(Headers headers) {
    return Arrays.stream(headers.toArray()).anyMatch(each -> NamedHeaders.isNamed(each, settings));
  }

  private boolean inStreams(boolean inProducer) {
    return !inProducer && (forStreams || StreamsThreads.isOne());
  }

  private S4SerializationException refusal(String topic, String message) {
    return sealer.meters().failed(Failures.of(Reason.MISCONFIGURED, topic, message));
  }
}
