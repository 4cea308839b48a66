package io.s4sigma.core.records;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.support.ZstdUnusableException;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4UnsynchronizedException;

/** Words each failure with its likely fix. */
public final class Failures {
  private static final String BINDINGS =
      "If the topic is a renamed copy, set s4.topic.aliases=THIS=ORIGINAL. If values are bound to their"
          + " keys, use S4KeyDeserializer. Check s4.bind on both sides.";

  private Failures() {}

  public static S4SerializationException of(S4Exception failure, String topic) {
    return of(failure, topic, fix(failure.outcome()));
  }

  static S4SerializationException forged(S4Exception failure, String topic) {
    return new S4SerializationException(
        Reason.NOT_AUTHENTIC,
        onTopic(topic)
            + "s4.forged.keys calls this record forged. It failed as "
            + failure.getMessage(),
        failure);
  }

  static S4SerializationException ofField(S4Exception failure, String topic) {
    return failure.outcome() != Outcome.NOT_AUTHENTIC
        ? of(failure, topic)
        : of(
            failure,
            topic,
            "If the field or a parent was renamed, as by an Avro alias or scrub.invalid.names, name"
                + " the path that it was encrypted under in s4.fields.aliases. "
                + BINDINGS
                + " Only if none of these applies has the field been changed or moved.");
  }

  static S4SerializationException ofHeader(S4Exception failure, String topic, String name) {
    String fix =
        failure.outcome() == Outcome.NOT_ENCRYPTED
            ? "Check that every producer names it in s4.headers."
            : fix(failure.outcome());
    return of(failure, topic, "That is the header " + name + ". " + fix);
  }

  static S4SerializationException ofRecordKey(S4Exception failure, String topic) {
    String fix =
        switch (failure.outcome()) {
          case NOT_ENCRYPTED ->
              "The keyring has a record-key secret for this topic, so its writer lacked that or"
                  + " S4KeySerializer. A topic with older records must be copied into a new one.";
          case UNKNOWN_KEY ->
              "Give this reader the writer's 'record-keys' line. If the topic is a renamed copy, set"
                  + " s4.topic.aliases=THIS=ORIGINAL.";
          case TOO_LARGE -> "Use a shorter one.";
          default ->
              "If Streams wrote it with a window, put the windowed deserializer around ours. Otherwise treat the record as forged or damaged, and seek past it.";
        };
    return of(failure, topic, fix);
  }

  private static S4SerializationException of(S4Exception failure, String topic, String fix) {
    Outcome outcome = failure.outcome();
    String message =
        (onTopic(topic) + failure.detail() + " " + (failure.isFromStore() ? "" : fix)).strip();
    return outcome == Outcome.NOT_SYNCHRONIZED
        ? new S4UnsynchronizedException(message, failure)
        : new S4SerializationException(Reason.valueOf(outcome.name()), message, failure);
  }

  public static S4SerializationException of(Reason reason, String topic, String message) {
    return new S4SerializationException(reason, onTopic(topic) + message, null);
  }

  /** The cause tells this from a fault of one record, which a caller might skip. */
  static S4SerializationException of(ZstdUnusableException failure, String topic) {
    return new S4SerializationException(
        Reason.MISCONFIGURED, onTopic(topic) + failure.getMessage(), failure);
  }

  static S4SerializationException removedKey(S4Key key, String topic) {
    return of(
        Reason.NO_WRITING_KEY,
        topic,
        "Key "
            + key
            + " writes this topic, but it was removed from the keyring, so this may be an older copy"
            + " with a revoked key. Deploy the current keyring, or rotate with 's4 keys add' and 's4"
            + " keys activate'. If the key was removed by mistake, restart this process.");
  }

  /** The wrapped serde threw. */
  public static S4SerializationException wrapped(
      String serde, String topic, Exception failure, boolean show) {
    return new S4SerializationException(
        Reason.WRAPPED_SERDE,
        onTopic(topic)
            + "The wrapped "
            + serde
            + " failed with "
            + failure.getClass().getName()
            + ". Check that it suits the data.",
        Redaction.apply(failure, show));
  }

  public static S4SerializationException notConfigured(Class<?> type) {
    return new S4SerializationException(
        Reason.MISCONFIGURED,
        "This "
            + type.getSimpleName()
            + " has no key, as Kafka does not configure an instance that"
            + " it is given. Pass the settings to its constructor, or call configure(settings, false).",
        null);
  }

  private static String onTopic(String topic) {
    return topic.isEmpty() ? "" : "Topic " + topic + ". ";
  }

  private static String fix(Outcome outcome) {
    return switch (outcome) {
      case NOT_ENCRYPTED ->
          "Check that every producer encrypts, and whole values: encrypted fields need"
              + " S4FieldDeserializer, and Base64 from S4Encrypt needs S4Decrypt. If this topic is"
              + " meant to hold plaintext, name it in s4.plain.topics.";
      // The cipher or the store knows which of several causes it is, and says.
      case UNSUPPORTED_VERSION, MISCONFIGURED, KEYS_UNAVAILABLE, ERASED -> "";
      case MALFORMED ->
          "It was cut or changed after it was written. Seek past it, and check what copied it.";
      case UNKNOWN_KEY -> "Give this reader the key that the producer used.";
      case NOT_AUTHENTIC ->
          BINDINGS + " Otherwise treat the record as forged or damaged, and seek past it.";
      case NOT_SYNCHRONIZED ->
          "Use S4LookBack to read it, or s4.unsynchronized=skip to leave it out. Producers with"
              + " s4.sync.interval=1 never cause this.";
      case TOO_LARGE -> "Split the value, or store it elsewhere and send a reference.";
    };
  }
}
