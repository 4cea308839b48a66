package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cli.scan.KeyHeaders;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.streams.job.Operation;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * Does the operation to a record's headers: to those that are named, and to any that is sealed.
 * That one is bound to the input and needs its key, so a plain copy of it would be lost.
 * Thread-safe.
 */
public final class HeaderChange {
  private final Operation operation;
  private final Settings s4;
  private final InputOpener opener;
  private final OutputSealer sealer;
  private final KeyGuard guard;

  HeaderChange(
      Operation operation, Settings s4, InputOpener opener, OutputSealer sealer, KeyGuard guard) {
    this.operation = operation;
    this.s4 = s4;
    this.opener = opener;
    this.sealer = sealer;
    this.guard = guard;
  }

  /** Whether a header's value has the whole shape of a sealed one. */
  public static boolean isSealed(byte[] stored) {
    if (!Header.isRecord(stored)) {
      return false;
    }
    Header header = Header.parse(stored);
    return header.format().sealsHeaders() && header.has(Layout.ALONE) && !header.prefixed();
  }

  /** Whether a header of this name would show a record key that its topic hides. */
  public static boolean showsHiddenKey(String name, boolean topicHidesKeys) {
    return topicHidesKeys && KeyHeaders.holdsRecordKey(name);
  }

  /** The output's headers, in the same order. */
  public Headers apply(InputRecord in, byte @Nullable [] value, boolean hasKey, Target to)
      throws BadRecord {
    Headers changed = new RecordHeaders();
    for (var header : in.headers()) {
      byte[] stored = header.value();
      try {
        changed.add(
            header.key(),
            stored == null ? null : apply(in, header.key(), stored, value, hasKey, to));
      } catch (BadRecord bad) {
        throw bad.inHeader(header.key());
      }
    }
    return changed;
  }

  private byte[] apply(
      InputRecord in,
      String name,
      byte[] stored,
      byte @Nullable [] value,
      boolean hasKey,
      Target to)
      throws BadRecord {
    boolean named = s4.headers().contains(name);
    boolean holdsKey = showsHiddenKey(name, to.placement().outputIsHidden());
    if (holdsKey && !operation.seals()) {
      throw new BadRecord(
          "key-in-header",
          "It would show a record key that %s hides. Decrypt into a topic without a record-key secret."
              .formatted(to.topic()));
    }
    // Where the input's record keys are clear, so may be a header that repeats one.
    boolean expectsSealed = named || (holdsKey && to.placement().inputIsHidden());
    boolean sealed = expectsSealed ? mustOpen(in, stored) : isSealed(stored);
    byte[] plain = sealed ? opener.openHeader(in, name, stored) : stored;
    Header before = sealed ? Header.parse(stored) : null;
    if (!operation.seals() || !(sealed || named || holdsKey)) {
      guard.checkInside(in, plain, null, to);
      guard.checkHeader(in.partition().topic(), before, null);
      return plain;
    }
    if (!hasKey && value == null) {
      throw new BadRecord(
          "no-key",
          "The record has neither a record key nor a value, so no consumer could open its header.");
    }
    Header ofValue = value != null && Header.isRecord(value) ? Header.parse(value) : null;
    byte[] result = sealer.header(name, plain, before, ofValue, to);
    Header after = Header.parse(result);
    guard.checkInside(in, plain, after, to);
    guard.checkHeader(in.partition().topic(), before, after);
    return result;
  }

  /** A named header may be plain exactly where a value may. */
  private boolean mustOpen(InputRecord in, byte[] stored) throws BadRecord {
    if (opener.takesAsPlain(operation, in, stored)) {
      return false;
    }
    if (Header.hasMagic(stored, 0, stored.length)) {
      return true;
    }
    throw new BadRecord(
        Reason.NOT_ENCRYPTED.toString(),
        operation == Operation.REKEY
            ? "It is not sealed, and rekey never accepts plaintext. To seal it, use encrypt."
            : "It is not sealed. Leave it out of s4.headers: sealed headers are opened unasked.");
  }
}
