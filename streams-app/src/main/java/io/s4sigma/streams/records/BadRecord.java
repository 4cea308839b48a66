package io.s4sigma.streams.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.streams.job.Operation;
import java.util.regex.Pattern;

/** A record that cannot be copied, however often it is tried. It holds nothing of its content. */
public final class BadRecord extends Exception {
  private static final long serialVersionUID = 1L;

  /** A field holds a record as bytes or in Base64: these are the magic and a version in each. */
  private static final Pattern FIELD =
      Pattern.compile("\\xF5S4[\\x01-\\x0" + Format.NEWEST.version() + "]|9VM0A");

  private final String outcome;
  private final String detail;

  public BadRecord(String outcome, String detail) {
    super(outcome + ": " + detail, null, false, false);
    this.outcome = outcome;
    this.detail = detail;
  }

  /** Keeps the serde's words, but for fixes that only its own users can apply. */
  static BadRecord of(S4SerializationException failure) {
    return new BadRecord(
        failure.reason().toString(),
        switch (failure.reason()) {
          case NOT_SYNCHRONIZED ->
              "It was written in stream mode, and the records that it depends on are gone.";
          case NOT_AUTHENTIC ->
              "It was changed or moved, or is not bound as s4.bind requires. If the topic is"
                  + " a renamed copy, set s4.topic.aliases.";
          case MALFORMED -> "It was cut or changed after it was written.";
          default -> failure.detail();
        });
  }

  static BadRecord ofRecordKey(String topic, S4SerializationException failure) {
    return new BadRecord(
        failure.reason().toString(),
        switch (failure.reason()) {
          case NOT_ENCRYPTED ->
              "Its record key is clear, but the keyring has a record-key secret for %s. Either its writer lacked the secret, or a secret that is meant for the copy matches the input too; 's4 keys list FILE' shows its patterns."
                  .formatted(topic);
          case NOT_AUTHENTIC, MALFORMED -> "Its hidden record key was cut or changed.";
          default -> failure.detail();
        });
  }

  /** The same fault, as that of a header. Its name is not secret. */
  public BadRecord inHeader(String name) {
    return new BadRecord(outcome, "This is about its header '" + name + "'. " + detail);
  }

  static BadRecord notEncrypted(Operation operation, byte[] value) {
    if (FIELD.matcher(new String(value, ISO_8859_1)).find()) {
      return new BadRecord(
          "encrypted-by-field",
          "The topic is encrypted by field, or its records are wrapped in other data. "
              + operation
              + " handles only whole values. Use Connect's S4Decrypt and S4Encrypt with s4.fields.");
    }
    return new BadRecord(
        Reason.NOT_ENCRYPTED.toString(),
        operation == Operation.REKEY
            ? "rekey never accepts plaintext. For a topic that is partly plaintext, use encrypt."
            : "The value is plaintext. To copy such values as they are, name the input in s4.plain.topics.");
  }

  public String outcome() {
    return outcome;
  }
}
