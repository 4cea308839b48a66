package io.s4sigma.core.beside;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.misuse.SerializerUse;
import io.s4sigma.core.records.RecordKeys;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.kafka.S4SerializationException;
import java.util.Objects;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** What a serializer of record keys does once it has a key source. Thread-safe. */
public final class KeyHider implements SharedResources.Resources {
  private final Sealer sealer;
  private final WrappedCalls calls;
  private final @Nullable OneSecret ofApplication;

  // The second has looks of its own, which a busy store's gets and puts do not use up.
  private final SerializerUse anyKey = SerializerUse.ofHiddenKeys();
  private final SerializerUse secondKey = SerializerUse.ofHiddenKeys();

  /** {@code ofApplication} is for half of a serde. */
  public KeyHider(Settings settings, @Nullable OneSecret ofApplication) {
    sealer = new Sealer(settings);
    calls = new WrappedCalls(settings, sealer::meters);
    this.ofApplication = ofApplication;
  }

  /** The bytes to store. */
  public <T> byte @Nullable [] write(
      Serializer<T> wrapped, @Nullable String topic, @Nullable Headers headers, @Nullable T data) {
    String name = Objects.requireNonNullElse(topic, "");
    RecordKeys recordKeys = sealer.recordKeys();
    boolean hiddenInSerde = false;
    if (ofApplication != null && data != null) {
      if (!ofApplication.mayLeaveReadable(name, recordKeys)) {
        anyKey.check(name, data);
      }
      hiddenInSerde = ofApplication.require(name, recordKeys, sealer.keys(), sealer.meters());
    }
    // What is to be hidden must not show in an exception. Other keys fail as they would without us.
    byte[] key =
        data != null && recordKeys.secretOf(name) != null
            ? calls.serializeKey(wrapped, topic, headers, data)
            : WrappedCalls.pass(wrapped, topic, headers, data);
    byte[] stored = recordKeys.hide(name, key);
    if (hiddenInSerde && KeyWitness.ofThread().followsAnotherKey(name, stored)) {
      secondKey.check(name, data);
    }
    return stored;
  }

  /** What {@link KeyRelay#asStored} says. Its refusal is counted. */
  public byte @Nullable [] ask(KeyRelay relay, String topic, Headers headers, Object key) {
    RecordKeySecret secret = sealer.recordKeys().secretOf(topic);
    try {
      return relay.asStored(
          topic, headers, key, secret, other -> sealer.recordKeys().secretOf(other) != null);
    } catch (S4SerializationException e) {
      throw sealer.meters().failed(e);
    }
  }

  /** Tells the value's serializer what is stored for this record's key. */
  public void wrote(String topic, @Nullable Headers headers, byte @Nullable [] stored) {
    KeyWitness witness = KeyWitness.ofThread();
    witness.wrote(topic, headers, stored);
    if (ofApplication != null) {
      witness.metInStreams(topic, true);
    }
  }

  @Override
  public void restart() {
    sealer.restart();
  }

  @Override
  public void close() {
    sealer.close();
  }
}
