package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.job.Progress;
import java.util.List;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Does the operation to a record's value and headers. Thread-safe. */
public final class Transcoder implements AutoCloseable {
  /** What the output stores. */
  public static final class Result {
    public final Headers headers;
    public final byte @Nullable [] value;

    private Result(Headers headers, byte @Nullable [] value) {
      this.headers = headers;
      this.value = value;
    }
  }

  private final Operation operation;
  private final InputOpener opener;
  private final OutputSealer sealer;
  private final KeyGuard guard;
  private final HeaderChange headers;
  private final PersonChoice people;

  public Transcoder(Job job, Connection connection, Progress progress) {
    operation = job.operation();
    sealer = new OutputSealer(connection);
    // Where there is sealing, s4.bind is about the output. Bound input is checked in any case.
    opener = new InputOpener(connection, !operation.seals());
    guard = new KeyGuard(job, opener.keys(), progress);
    headers = new HeaderChange(operation, connection.s4(), opener, sealer, guard);
    people = new PersonChoice(connection.s4().person(), opener.recordKeys(), sealer);
    if (operation.seals() && connection.s4().person().namesOne()) {
      sealer.people(); // It refuses a store in which this user cannot make keys.
    }
  }

  public KeyGuard guard() {
    return guard;
  }

  public RecordKeyChange recordKeys() {
    return opener.recordKeys();
  }

  public Opened open(InputRecord in, byte[] value) throws BadRecord {
    if (opener.takesAsPlain(operation, in, value)) {
      return Opened.clear(value);
    }
    if (!Header.hasMagic(value, 0, value.length)) {
      throw BadRecord.notEncrypted(operation, value);
    }
    return opener.open(in, value);
  }

  /** The value is not erased, and is null for a tombstone. */
  public Result transcode(
      InputRecord in,
      byte @Nullable [] storedKey,
      @Nullable Opened value,
      Target to,
      RollingSession session)
      throws BadRecord {
    List<HeaderChange.Input> opened = headers.open(in, to);
    boolean needsPerson =
        value == null
            ? opened.stream().anyMatch(HeaderChange.Input::lacksPerson)
            : operation.seals();
    PersonalKey person = needsPerson ? people.of(in, storedKey, value, opened, to) : null;
    // The value is last, so that no bad header leaves a gap in its session.
    Headers changed = headers.write(in, opened, value, person, to);
    return new Result(changed, value == null ? null : write(in, value, person, to, session));
  }

  private byte[] write(
      InputRecord in, Opened value, @Nullable PersonalKey person, Target to, RollingSession session)
      throws BadRecord {
    byte[] plain = value.plain();
    Header before = value.header();
    byte[] result = operation.seals() ? sealer.value(in, value, person, to, session) : plain;
    // The key that sealed it, since a reload may have changed the writing key.
    Header after = operation.seals() ? Header.parse(result) : null;
    guard.checkInside(in, plain, after, to);
    guard.check(in.partition().topic(), before, after);
    return result;
  }

  @Override
  public void close() {
    sealer.close();
    opener.close();
  }
}
