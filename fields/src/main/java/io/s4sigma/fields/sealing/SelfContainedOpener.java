package io.s4sigma.fields.sealing;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.jspecify.annotations.Nullable;

/** Opens only those records that do not need the ones before them. */
public final class SelfContainedOpener implements AutoCloseable {
  private final Opener opener;
  private final Settings settings;

  public SelfContainedOpener(Settings settings) {
    opener = new Opener(settings);
    this.settings = settings;
  }

  /** {@code key} is null if the caller cannot know the record's key. */
  public byte[] open(String topic, byte[] record, @Nullable RecordKey key, @Nullable String field) {
    Header header = opener.header(topic, record, 0, record.length);
    if (header == null) {
      return opener.accept(record, 0, record.length);
    }
    // Even if the record before it was just read: the outcome must not depend on a restart.
    if (!header.selfContained()) {
      throw refusal(
          Reason.NOT_SYNCHRONIZED,
          topic,
          "The record has no window, and this reader cannot seek back to the records before it."
              + " Set s4.sync.interval=1 on the producer.");
    } else if (key == null && header.has(Layout.KEY)) {
      throw refusal(
          Reason.NOT_AUTHENTIC,
          topic,
          "The record is bound to its record key. A consumer needs S4KeyDeserializer to see that,"
              + " and Connect and Streams cannot. Remove key from s4.bind on the producer for them.");
    }
    return opener.open(topic, record, header, key, field);
  }

  /** Whether a key at hand shows it to be that field, or with null a whole value. */
  public boolean isAuthentic(
      String topic, byte[] record, @Nullable RecordKey key, @Nullable String field) {
    return keys().current().find(Header.parse(record).keyId()) != null
        && wasSealedAt(topic, record, key, field);
  }

  /** The same with any key that can be had. */
  boolean wasSealedAt(
      String topic, byte[] record, @Nullable RecordKey key, @Nullable String field) {
    try {
      opener.observe(topic, record, key, field);
      return true;
    } catch (S4SerializationException e) {
      return false;
    }
  }

  /** Counts a field that is no record, or throws unless the topic may hold plaintext. */
  void acceptPlaintext(String topic) {
    if (!acceptsPlaintext(topic)) {
      throw refusal(
          Reason.NOT_ENCRYPTED,
          topic,
          "It is not encrypted. Check s4.fields on the writer. If this topic is meant to hold"
              + " plaintext, name it in s4.plain.topics.");
    }
    meters().plaintextAccepted.increment();
  }

  boolean acceptsPlaintext(String topic) {
    return settings.acceptsPlaintext(topic);
  }

  public RuntimeException refusal(Reason reason, String topic, String why) {
    return meters().failed(Failures.of(reason, topic, why));
  }

  /** See {@link Opener#blamed}. */
  public S4SerializationException blamed(S4SerializationException failure, String topic) {
    return opener.blamed(failure, topic);
  }

  /** For a new client of this opener. */
  public void restart() {
    opener.restart();
  }

  /** For record keys and headers, which have no stream mode. */
  public Opener opener() {
    return opener;
  }

  public KeySource keys() {
    return opener.keys();
  }

  public Meters meters() {
    return opener.meters();
  }

  @Override
  public void close() {
    opener.close();
  }
}
