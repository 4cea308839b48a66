package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.job.Progress;

/** Does the operation to one value, and has those who do it to the other parts. Thread-safe. */
public final class Transcoder implements AutoCloseable {
  private final Operation operation;
  private final InputOpener opener;
  private final OutputSealer sealer;
  private final KeyGuard guard;
  private final HeaderChange headers;

  public Transcoder(Job job, Connection connection, Progress progress) {
    operation = job.operation();
    sealer = new OutputSealer(connection);
    // Where there is sealing, s4.bind is about the output. Bound input is checked in any case.
    opener = new InputOpener(connection, !operation.seals());
    guard = new KeyGuard(job, opener.keys(), progress);
    headers = new HeaderChange(operation, connection.s4(), opener, sealer, guard);
  }

  public KeyGuard guard() {
    return guard;
  }

  public RecordKeyChange recordKeys() {
    return opener.recordKeys();
  }

  public HeaderChange headers() {
    return headers;
  }

  public byte[] transcode(InputRecord in, byte[] value, Target to, RollingSession session)
      throws BadRecord {
    boolean fresh = opener.takesAsPlain(operation, in, value);
    if (!fresh && !Header.hasMagic(value, 0, value.length)) {
      throw BadRecord.notEncrypted(operation, value);
    }
    byte[] plain = fresh ? value : opener.open(in, value);
    Header before = fresh ? null : Header.parse(value);
    byte[] result = operation.seals() ? sealer.value(in, plain, before, to, session) : plain;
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
