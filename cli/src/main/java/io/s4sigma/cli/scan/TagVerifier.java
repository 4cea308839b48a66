package io.s4sigma.cli.scan;

import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks tags, and decrypts nothing. Each method gives the reason for a refusal, or null. */
public final class TagVerifier {
  public static final String FIELD_HELP =
      "The path of an encrypted field, which its tag covers. Not needed for JSON.";

  private final Opener opener;
  private final List<String> fields;

  public TagVerifier(Opener opener, List<String> fields) {
    this.opener = opener;
    this.fields = fields.stream().filter(field -> !field.isEmpty()).toList();
  }

  /** A whole value, or a field that was taken out to be one. */
  public @Nullable Reason refusal(String topic, byte[] record, @Nullable RecordKey key) {
    return refusal(topic, record, key, fields);
  }

  /** A record inside other data, which passes if any guess at its ends and its path does. */
  public @Nullable Reason refusal(
      String topic, EmbeddedRecord record, @Nullable RecordKey key, JsonFields json) {
    List<String> paths = new ArrayList<>(json.pathsOf(record));
    paths.addAll(fields);
    for (int end : record.ends()) {
      for (int start : record.starts()) {
        Reason reason = refusal(topic, Arrays.copyOfRange(record.bytes(), start, end), key, paths);
        if (reason == null
            || reason == Reason.UNKNOWN_KEY
            || reason == Reason.UNSUPPORTED_VERSION) {
          return reason;
        }
      }
    }
    return Reason.NOT_AUTHENTIC;
  }

  private @Nullable Reason refusal(
      String topic, byte[] record, @Nullable RecordKey key, List<String> paths) {
    Reason reason = observe(topic, record, key, null);
    for (int i = 0; i < paths.size() && reason == Reason.NOT_AUTHENTIC; i++) {
      reason = observe(topic, record, key, paths.get(i));
    }
    return reason;
  }

  private @Nullable Reason observe(
      String topic, byte[] record, @Nullable RecordKey key, @Nullable String path) {
    try {
      opener.observe(topic, record, key, path);
      return null;
    } catch (S4SerializationException e) {
      if (e.retriable()) {
        throw e;
      }
      return e.reason();
    }
  }
}
