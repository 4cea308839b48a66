package io.s4sigma.core.records;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.keys.KeysLease;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Hides and opens record keys on the topics that have a secret, and passes on all others. Writers
 * and readers must agree on those topics, so neither {@code s4.bind} nor {@code s4.plain.topics}
 * has a say. Thread-safe. Every failure is an {@link S4SerializationException}, and is counted.
 */
public final class RecordKeys {
  private static final int MAX_TOPICS = 4096;

  /** Those of {@code all} that match one topic. */
  private record Match(List<RecordKeySecret> all, List<RecordKeySecret> matching) {}

  private final Settings settings;
  private final KeysLease lease;
  private final TopicNames names;
  private final Map<String, Match> matches = new ConcurrentHashMap<>();

  RecordKeys(Settings settings, KeysLease lease) {
    this.settings = settings;
    this.lease = lease;
    names = TopicNames.all(settings.aliases());
  }

  /** The secrets that match any name of a topic. It can be used only if there is one at most. */
  public static List<RecordKeySecret> matching(
      List<RecordKeySecret> secrets, TopicNames names, String topic) {
    List<String> all = names.of(topic);
    return secrets.stream().filter(secret -> all.stream().anyMatch(secret::covers)).toList();
  }

  /**
   * The topic's secret, or null if it has none. Throws if it has two, or if there has never been a
   * keyring to tell.
   */
  public @Nullable RecordKeySecret secretOf(String topic) {
    try {
      return find(topic);
    } catch (S4SerializationException e) {
      throw counted(e);
    }
  }

  @SuppressWarnings("ReferenceEquality") // The list is replaced whenever it changes.
  private @Nullable RecordKeySecret find(String topic) {
    List<RecordKeySecret> all = keys().recordKeySecrets();
    if (all.isEmpty()) {
      return null;
    }
    Match match = matches.get(topic);
    if (match == null || match.all != all) {
      match = new Match(all, matching(all, names, topic));
      if (matches.size() >= MAX_TOPICS) {
        matches.clear();
      }
      matches.put(topic, match);
    }
    if (match.matching.size() > 1) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          topic,
          "The record-key secrets "
              + match.matching
              + " all match this topic, under one of the names "
              + names.of(topic)
              + ". Keep the one that has hidden its record keys so far. Then restart this process,"
              + " which forgets no secret.");
    }
    return match.matching.isEmpty() ? null : match.matching.get(0);
  }

  /** The bytes to store for a record key. Null stays null. */
  public byte @Nullable [] hide(String topic, byte @Nullable [] key) {
    if (key == null) {
      return null;
    }
    try {
      requireNamed(topic);
      RecordKeySecret secret = find(topic);
      return secret == null ? key : allowed(secret).hide(key);
    } catch (S4Exception e) {
      throw counted(Failures.ofRecordKey(e, topic));
    } catch (S4SerializationException e) {
      throw counted(e);
    }
  }

  private void requireNamed(String topic) {
    if (topic.isEmpty() && !keys().recordKeySecrets().isEmpty()) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          "",
          "The keyring hides the record keys of some topics, but no topic was given. Pass its name.");
    }
  }

  /** The record key that was stored as these bytes. Null stays null. */
  public byte @Nullable [] open(String topic, byte @Nullable [] stored) {
    if (stored == null) {
      return null;
    }
    boolean hidden = RecordKeyCipher.looksHidden(stored);
    if (!hidden && !keys().hasHadKeyring() && settings.isPlain(topic)) {
      return stored; // Like its plain values, which are read while the keys are down.
    }
    try {
      RecordKeySecret secret = find(topic);
      if (hidden && (secret == null || !secret.isNamedIn(stored))) {
        keys().refreshed();
        secret = find(topic);
      }
      if (secret != null) {
        return allowed(secret).open(stored);
      } else if (hidden) {
        throw new S4Exception(
            Outcome.UNKNOWN_KEY,
            "The record key is hidden under the secret %s, but this topic has none here."
                .formatted(id(stored)));
      }
      return stored;
    } catch (S4Exception e) {
      boolean forged = e.outcome() == Outcome.UNKNOWN_KEY && settings.isForged(id(stored));
      throw counted(forged ? Failures.forged(e, topic) : Failures.ofRecordKey(e, topic));
    } catch (S4SerializationException e) {
      throw counted(e);
    }
  }

  private static String id(byte[] stored) {
    return HexFormat.of().toHexDigits(RecordKeyCipher.idOf(stored));
  }

  /** A secret that is remembered may be used only while the KMS allows the keyring. */
  private RecordKeyCipher allowed(RecordKeySecret secret) {
    keys().current();
    return secret.cipher();
  }

  private KeySource keys() {
    return lease.get().keys;
  }

  private S4SerializationException counted(S4SerializationException failure) {
    return lease.get().meters.failed(failure);
  }
}
