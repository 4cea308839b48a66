package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cli.scan.KeyHeaders;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.streams.job.Operation;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * Does the operation to a record's headers: to those that are named, and to any that is sealed.
 * That one is bound to the input and needs its key, so a plain copy of it would be lost.
 * Thread-safe.
 */
public final class HeaderChange {
  /**
   * One of the input's headers.
   *
   * @param value null if it is, or is erased: a reader gets null for that too
   * @param seals whether the output has it sealed
   */
  record Input(String name, @Nullable Opened value, boolean seals) {
    boolean lacksPerson() {
      return seals && value != null && value.person() == null;
    }
  }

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

  List<Input> open(InputRecord in, Target to) throws BadRecord {
    List<Input> headers = new ArrayList<>();
    for (var header : in.headers()) {
      String name = header.key();
      byte[] stored = header.value();
      try {
        headers.add(stored == null ? new Input(name, null, false) : open(in, name, stored, to));
      } catch (BadRecord bad) {
        throw bad.inHeader(name);
      }
    }
    return headers;
  }

  private Input open(InputRecord in, String name, byte[] stored, Target to) throws BadRecord {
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
    Opened opened = sealed ? opener.openHeader(in, name, stored) : Opened.clear(stored);
    return opened.isErased()
        ? new Input(name, null, false)
        : new Input(name, opened, operation.seals() && (sealed || named || holdsKey));
  }

  static Headers plain(List<Input> headers) {
    Headers plain = new RecordHeaders();
    for (Input header : headers) {
      Opened opened = header.value();
      plain.add(header.name(), opened == null ? null : opened.plain());
    }
    return plain;
  }

  /** The output's headers, in the same order. {@code person} is for those that have none. */
  Headers write(
      InputRecord in,
      List<Input> headers,
      @Nullable Opened value,
      @Nullable PersonalKey person,
      Target to)
      throws BadRecord {
    Headers changed = new RecordHeaders();
    for (Input header : headers) {
      try {
        changed.add(header.name(), write(in, header, value, person, to));
      } catch (BadRecord bad) {
        throw bad.inHeader(header.name());
      }
    }
    return changed;
  }

  private byte @Nullable [] write(
      InputRecord in, Input header, @Nullable Opened value, @Nullable PersonalKey person, Target to)
      throws BadRecord {
    Opened opened = header.value();
    if (opened == null) {
      return null;
    }
    byte[] result = opened.plain();
    Header after = null;
    if (header.seals()) {
      if (to.key().isNull() && value == null) {
        throw new BadRecord(
            "no-key",
            "The record has neither a record key nor a value, so no consumer could open its header.");
      }
      PersonalKey owner = opened.person() == null ? person : opened.person();
      result =
          sealer.header(header.name(), opened, value == null ? null : value.header(), owner, to);
      after = Header.parse(result);
    }
    guard.checkInside(in, opened.plain(), after, to);
    guard.checkHeader(in.partition().topic(), opened.header(), after);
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
