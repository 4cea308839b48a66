package io.s4sigma.cli.scan;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.Owner;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.RecordKeys;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4UnsynchronizedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Opens records whose ends or paths must be guessed. It always decrypts, since nothing else checks
 * the inner tag. What they hold is for a search, not for output.
 */
public final class TagVerifier {
  /**
   * How a record fared.
   *
   * @param refusal null if every tag that could be checked is right
   * @param path the field that it is authentic as, if any
   * @param content null if it is refused or erased, is a person's and there is no store, or is in
   *     stream mode and lacks the records before it
   * @param person the id of the personal key that it is under, if it was seen to be under one
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Verdict(
      @Nullable Reason refusal,
      @Nullable String path,
      byte @Nullable [] content,
      @Nullable Long person,
      boolean erased) {
    private static final Verdict NOT_AUTHENTIC =
        new Verdict(Reason.NOT_AUTHENTIC, null, null, null, false);

    /** Whether it passed on its outer tag alone, though it may be readable for others. */
    public boolean undecrypted() {
      return refusal == null && content == null && !erased;
    }
  }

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

  /** The value of a header, as sealed under its name. */
  public Verdict checkHeader(String topic, String name, byte[] stored, @Nullable RecordKey key) {
    return name.isEmpty()
        ? Verdict.NOT_AUTHENTIC
        : verdict(null, owner -> opener.openHeader(topic, name, stored, key, owner));
  }

  public RecordKeys recordKeys() {
    return opener.recordKeys();
  }

  /** Whether a value that was refused has its true place in its session all the same. */
  public boolean outerTagHolds(String topic, byte[] record, @Nullable RecordKey key) {
    try {
      opener.observe(topic, record, key, null);
      return true;
    } catch (S4SerializationException e) {
      var unused = refusal(e);
      return false;
    }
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
    return Verdict.NOT_AUTHENTIC;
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
    return verdict(path, owner -> opener.open(topic, record, key, path, owner));
  }

  /** The opening gives null for an erased header. */
  private Verdict verdict(@Nullable String path, Function<Owner, byte @Nullable []> opening) {
    Owner owner = new Owner();
    try {
      byte[] content = opening.apply(owner);
      return new Verdict(null, path, content, owner.id(), content == null);
    } catch (S4SerializationException e) {
      boolean erased = e.reason() == Reason.ERASED;
      return erased
              || e instanceof S4UnsynchronizedException
              || lacksStore(e, opener.hasPersonStore())
          ? new Verdict(null, path, null, owner.id(), erased)
          : new Verdict(refusal(e), null, null, owner.id(), false);
    }
  }

  /** Whether a record failed only as it is a person's, and its reader has no store. */
  public static boolean lacksStore(S4SerializationException e, boolean hasStore) {
    return !hasStore
        && e.getCause() instanceof S4Exception cause
        && cause.outcome() == Outcome.MISCONFIGURED;
  }

  /** The reason, if the failure is the record's. Any other is thrown. */
  public static Reason refusal(S4SerializationException e) {
    if (e.retriable() || e.reason() == Reason.MISCONFIGURED) {
      throw e;
    }
    return e.reason();
  }
}
