package io.s4sigma.connect.internal.hiding;

import static io.s4sigma.cipher.format.Header.isRecord;

import io.s4sigma.connect.internal.people.OwnedHeader;
import io.s4sigma.connect.internal.people.PersonRules;
import io.s4sigma.connect.internal.worker.Neighbours;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKeys;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/**
 * Goes between the bytes that a user's key or header converter knows and those that are stored.
 *
 * <p>A source's headers are its own, and are converted first, so the key converter may seal some. A
 * sink's are those that go into its dead letter, so they are never changed: only a header converter
 * opens one.
 */
public final class KeysAndHeaders implements AutoCloseable {
  /** Where Debezium repeats the record key when a row's key changes. */
  public static final Set<String> KEY_HEADERS = Set.of("__debezium.oldkey", "__debezium.newkey");

  private final Settings settings;
  private final Neighbours neighbours;
  private final Sealer sealer;
  private final Opener opener;
  private final RecordKeys keys;
  private final @Nullable String snapshots;
  private final @Nullable String doubtAboutUnowned;

  /** Opens the key source, or throws a ConfigException. */
  public KeysAndHeaders(Settings settings, Neighbours neighbours) {
    this.settings = settings;
    this.neighbours = neighbours;
    this.snapshots = neighbours.incrementalSnapshots();
    this.doubtAboutUnowned = PersonRules.doubtAboutUnowned(settings, neighbours);
    opener = new Opener(settings);
    try {
      sealer = new Sealer(settings);
    } catch (RuntimeException e) {
      opener.close();
      throw e;
    }
    keys = sealer.recordKeys();
  }

  /** Why the connector may not run, as far as that is known before its first record. */
  public @Nullable String obstacle() {
    return sealer.keys().hasKeyring() ? snapshotsLeak() : null;
  }

  /** The offsets of any record may hold the keys of any table, so the topic has no say. */
  private @Nullable String snapshotsLeak() {
    return snapshots == null || sealer.keys().recordKeySecrets().isEmpty()
        ? null
        : "The keyring hides record keys, but "
            + snapshots
            + " lets Debezium take an incremental snapshot, which stores primary keys in Connect's"
            + " offsets, unencrypted. Remove that setting. A blocking snapshot stores none, and can"
            + " be asked for through another of the signal.enabled.channels.";
  }

  /** Also seals Debezium's copies of the key among the {@code headers}. */
  public byte @Nullable [] hideKey(String topic, @Nullable Headers headers, byte @Nullable [] key) {
    String leak = snapshotsLeak();
    if (leak != null) {
      throw misconfigured(topic, leak);
    }
    RecordKeySecret secret = keys.secretOf(topic);
    byte[] stored = secret == null ? key : keys.hide(topic, key);
    if (secret != null && headers != null && hasKeyHeader(headers)) {
      sealKeyHeaders(topic, headers);
    }
    KeyNote.leave(headers, secret, key == null);
    return stored;
  }

  private void sealKeyHeaders(String topic, Headers headers) {
    List<Header> sealed = Arrays.stream(headers.toArray()).map(h -> sealedKey(topic, h)).toList();
    // Kafka removes only by name, so all go and come back in their order.
    sealed.forEach(header -> headers.remove(header.key()));
    sealed.forEach(headers::add);
  }

  /** Our header converter may have sealed it already, or an earlier attempt at this record. */
  private Header sealedKey(String topic, Header header) {
    return isKeyHeader(header) && !isRecord(header.value())
        ? new RecordHeader(header.key(), seal(topic, header.key(), header.value(), null))
        : header;
  }

  public byte @Nullable [] openKey(
      String topic, @Nullable Headers headers, byte @Nullable [] stored) {
    byte[] key = keys.open(topic, stored);
    RecordKeySecret secret = keys.secretOf(topic);
    if (secret != null
        && headers != null
        && hasKeyHeader(headers)
        && !neighbours.hasHeaderConverter()) {
      throw misconfigured(
          topic,
          "Debezium's key headers are sealed here, and the sink would get ciphertext. Set"
              + " header.converter=io.s4sigma.connect.S4HeaderConverter, with the same keyring.");
    }
    KeyNote.leave(headers, secret, stored == null);
    return key;
  }

  /**
   * Seals a header if it is one to seal. {@code owned} is what S4Encrypt has said of it, if any.
   */
  public byte[] sealHeader(String topic, String name, byte[] value, @Nullable OwnedHeader owned) {
    boolean seals =
        (KEY_HEADERS.contains(name) && keys.secretOf(topic) != null)
            || (settings.headers().contains(name) && !settings.isPlain(topic));
    return seals ? seal(topic, name, value, owned) : value;
  }

  private byte[] seal(String topic, String name, byte[] value, @Nullable OwnedHeader owned) {
    if (owned == null && doubtAboutUnowned != null) {
      throw misconfigured(
          topic,
          "The header "
              + name
              + " would be under the topic's key, beyond erasure. "
              + doubtAboutUnowned);
    }
    return sealer.sealHeader(topic, name, value, null, owned == null ? null : owned.person());
  }

  /** Opens a header if it is one to open. Returns null if its person was erased. */
  public byte @Nullable [] openHeader(String topic, String name, byte[] stored) {
    boolean opens =
        settings.headers().contains(name)
            || (KEY_HEADERS.contains(name) && keys.secretOf(topic) != null);
    return opens ? opener.openHeader(topic, name, stored, null) : stored;
  }

  private static boolean hasKeyHeader(Headers headers) {
    return Arrays.stream(headers.toArray()).anyMatch(KeysAndHeaders::isKeyHeader);
  }

  private static boolean isKeyHeader(Header header) {
    return KEY_HEADERS.contains(header.key()) && header.value() != null;
  }

  private RuntimeException misconfigured(String topic, String why) {
    return meters().failed(Failures.of(Reason.MISCONFIGURED, topic, why));
  }

  public Meters meters() {
    return sealer.meters();
  }

  @Override
  public void close() {
    sealer.close();
    opener.close();
  }
}
