package io.s4sigma.core.wrapping;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.regex.Pattern;

/**
 * A foreign-key join in Streams serializes its left value under a pseudo-topic, stores a hash of
 * the bytes, and drops each result whose hash differs later. It never reads those bytes. So there,
 * and only there, a value becomes a keyed digest that neither a new session nor a rotation changes.
 */
public final class JoinDigest {
  private static final Pattern PSEUDO_TOPIC =
      Pattern.compile(".*-(subscription-registration|SUBSCRIPTION-REGISTRATION-\\d+)-topic-vh");

  private JoinDigest() {}

  public static boolean isWantedFor(String topic) {
    return topic.endsWith("-topic-vh") && PSEUDO_TOPIC.matcher(topic).matches();
  }

  public static byte[] of(Sealer sealer, Settings settings, String topic, byte[] value) {
    Secret secret = sealer.keys().joinSecret();
    // A table may be stored under its source topic's name, so any plain topic may hide old state.
    if (secret != null && !settings.acceptsSomePlaintext()) {
      return secret.digest(value);
    }
    String problem =
        secret == null
            ? "A foreign-key join needs the keyring's 'join' line. Copy it from the keyring that this one was taken from."
            : "A foreign-key join cannot use s4.plaintext=accept or s4.plain.topics: the hashes that"
                + " it stored before encryption would never match again. Reset the application, and"
                + " give each plain topic a serde of its own, as in docs/guides/streams.md.";
    throw sealer.meters().failed(Failures.of(Reason.MISCONFIGURED, topic, problem));
  }
}
