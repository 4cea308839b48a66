package io.s4sigma.core.beside;

import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.SwallowedFailures;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * What a deserializer of record keys does once it has a key source. It opens the named headers too,
 * since no other sees a tombstone's. Thread-safe.
 */
public final class KeyOpener implements SharedResources.Resources {
  private final Settings settings;
  private final Opener opener;
  private final WrappedCalls calls;
  private final Duration sharePatience;
  private final @Nullable OneSecret ofApplication;

  /** {@code ofApplication} is for half of a serde. */
  public KeyOpener(Settings settings, Duration sharePatience, @Nullable OneSecret ofApplication) {
    this.settings = settings;
    this.sharePatience = sharePatience;
    this.ofApplication = ofApplication;
    opener = new Opener(settings);
    calls = new WrappedCalls(settings, opener::meters);
  }

  /** For a deserializer without a key source. */
  public static void refuseHidden(@Nullable String topic, byte @Nullable [] stored) {
    if (stored != null && RecordKeyCipher.looksHidden(stored)) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          Objects.requireNonNullElse(topic, ""),
          "The record key is hidden, and this S4KeyDeserializer has no keyring. Pass the settings to"
              + " its constructor, or call configure(settings, true).");
    }
  }

  public <T> @Nullable T read(
      Deserializer<T> wrapped,
      @Nullable String given,
      @Nullable Headers headers,
      byte @Nullable [] stored) {
    String topic = Objects.requireNonNullElse(given, "");
    KeyWitness witness = KeyWitness.ofThread();
    witness.read(topic, headers, settings.headers());
    if (ofApplication != null) {
      StreamsThreads.check();
      witness.metInStreams(topic, false);
    }
    byte[] key =
        SwallowedFailures.<byte @Nullable []>read(
            () ->
                ShareConsumers.<byte @Nullable []>patiently(
                    () -> open(topic, headers, stored), opener.keys(), sharePatience),
            failure -> opener.blamed(failure, topic),
            false);
    boolean read = false;
    try {
      // What was hidden must not show in an exception. Other keys fail as they would without us.
      T result =
          key != null && !Arrays.equals(key, stored)
              ? calls.deserializeKey(wrapped, given, headers, key)
              : WrappedCalls.pass(wrapped, given, headers, key);
      read = true;
      return result;
    } finally {
      if (!read) {
        NamedHeaders.restore(headers);
      }
    }
  }

  private byte @Nullable [] open(
      String topic, @Nullable Headers headers, byte @Nullable [] stored) {
    if (ofApplication != null && stored != null) {
      ofApplication.require(topic, opener.recordKeys(), opener.keys(), opener.meters());
    }
    byte[] key = opener.recordKeys().open(topic, stored);
    if (headers != null) {
      NamedHeaders.open(opener, settings, topic, headers, RecordKey.of(stored));
    }
    return key;
  }

  @Override
  public void restart() {
    opener.restart();
  }

  @Override
  public void close() {
    opener.close();
  }
}
