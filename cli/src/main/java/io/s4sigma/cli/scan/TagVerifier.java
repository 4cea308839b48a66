package io.s4sigma.cli.scan;

import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4UnsynchronizedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Opens records whose ends or paths must be guessed. What they hold is for a search, not for
 * output.
 */
public final class TagVerifier {
  /**
   * How a record fared.
   *
   * @param refusal null if it is authentic
   * @param path the field that it is authentic as, if any
   * @param content empty if it is refused, or is in stream mode and lacks the records before it
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Verdict(@Nullable Reason refusal, @Nullable String path, byte[] content) {}

  private final Opener opener;
  private final List<String> fields;

  public TagVerifier(Opener opener, List<String> fields) {
    this.opener = opener;
    this.fields = fields.stream().filter(field -> !field.isEmpty()).toList();
  }

  /** A whole value, or a field that was taken out to be one. */
  public Verdict check(String topic, byte[] record, @Nullable RecordKey key) {
    return check(topic, record, key, fields);
  }

  /** Whether the value just checked was a retry or a dead letter, whose session is elsewhere. */
  public boolean wasSetAside(String topic) {
    return opener.holdsRecordsSetAside(topic);
  }

  /** A record inside other data, which passes if any guess at its ends and its path does. */
  public Verdict check(
      String topic, EmbeddedRecord record, @Nullable RecordKey key, JsonFields json) {
    List<String> paths = new ArrayList<>(json.pathsOf(record));
    paths.addAll(fields);
    for (int end : record.ends()) {
      for (int start : record.starts()) {
        Verdict verdict = check(topic, Arrays.copyOfRange(record.bytes(), start, end), key, paths);
        if (verdict.refusal == null
            || verdict.refusal == Reason.UNKNOWN_KEY
            || verdict.refusal == Reason.UNSUPPORTED_VERSION) {
          return verdict;
        }
      }
    }
    return new Verdict(Reason.NOT_AUTHENTIC, null, new byte[0]);
  }

  private Verdict check(String topic, byte[] record, @Nullable RecordKey key, List<String> paths) {
    Verdict verdict = open(topic, record, key, null);
    for (int i = 0; i < paths.size() && verdict.refusal == Reason.NOT_AUTHENTIC; i++) {
      verdict = open(topic, record, key, paths.get(i));
    }
    return verdict;
  }

  private Verdict open(
      String topic, byte[] record, @Nullable RecordKey key, @Nullable String path) {
    try {
      return new Verdict(null, path, opener.open(topic, record, 0, record.length, key, path));
    } catch (S4UnsynchronizedException authentic) {
      return new Verdict(null, path, new byte[0]);
    } catch (S4SerializationException e) {
      if (e.retriable() || e.reason() == Reason.MISCONFIGURED) {
        throw e;
      }
      return new Verdict(e.reason(), null, new byte[0]);
    }
  }
}
