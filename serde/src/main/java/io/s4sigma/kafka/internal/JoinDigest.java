package io.s4sigma.kafka.internal;

import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.internal.keys.KeySource;
import io.s4sigma.kafka.internal.keys.Secret;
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

  public static byte[] of(KeySource keys, String topic, byte[] value) {
    Secret secret = keys.current().join();
    if (secret == null) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          topic,
          "A foreign-key join needs the keyring's 'join' line. Copy it from the keyring that this"
              + " one was taken from.");
    }
    return secret.digest(value);
  }
}
