package io.s4sigma.connect.internal.fields;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.jspecify.annotations.Nullable;

/** Opens only those records that need neither the ones before them nor their record key. */
public final class SelfContainedOpener implements AutoCloseable {
  private final Opener opener;
  private final boolean acceptsPlaintext;

  public SelfContainedOpener(Settings settings) {
    opener = new Opener(settings);
    acceptsPlaintext = settings.acceptsPlaintext();
  }

  public byte[] open(String topic, byte[] record, @Nullable String field) {
    Header header = header(record);
    // Even if the record before it was just read: the outcome must not depend on a restart.
    if (header != null && !header.selfContained()) {
      throw refusal(
          Reason.NOT_SYNCHRONIZED,
          topic,
          "The record has no window, and Connect cannot seek back to the records before it. Set"
              + " s4.sync.interval=1 on the producer.");
    } else if (header != null && header.has(Layout.KEY)) {
      throw refusal(
          Reason.NOT_AUTHENTIC,
          topic,
          "The record is bound to its record key, whose bytes Connect does not show us. Remove key"
              + " from s4.bind on the producer.");
    }
    return opener.open(topic, record, 0, record.length, null, field);
  }

  private static @Nullable Header header(byte[] record) {
    try {
      return Header.hasMagic(record, 0, record.length) ? Header.parse(record) : null;
    } catch (S4Exception reportedByTheOpener) {
      return null;
    }
  }

  /** Counts a field that is no record, or throws unless {@code s4.plaintext=accept}. */
  void acceptPlaintext(String topic) {
    if (!acceptsPlaintext) {
      throw refusal(
          Reason.NOT_ENCRYPTED,
          topic,
          "It is not encrypted. Check s4.fields on the writer. While a topic is being migrated, set"
              + " s4.plaintext=accept.");
    }
    meters().plaintextAccepted.increment();
  }

  boolean acceptsPlaintext() {
    return acceptsPlaintext;
  }

  RuntimeException refusal(Reason reason, String topic, String why) {
    return meters().failed(Failures.of(reason, topic, why));
  }

  public Meters meters() {
    return opener.meters();
  }

  @Override
  public void close() {
    opener.close();
  }
}
