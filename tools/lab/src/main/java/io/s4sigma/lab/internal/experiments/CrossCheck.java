package io.s4sigma.lab.internal.experiments;

import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.Session;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.lab.internal.records.ByteStrings;
import io.s4sigma.lab.internal.records.Flags;
import io.s4sigma.lab.internal.records.InnerLayer;
import io.s4sigma.lab.internal.records.RecordMaker;
import io.s4sigma.lab.internal.records.SessionMaker;
import io.s4sigma.lab.internal.records.Value;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Has the tuned cipher and the paper's equations make the same records, side by side. They agree if
 * every byte is equal, and the tuned reader gets the value back.
 */
public final class CrossCheck {
  /** The kinds of record. */
  public enum Shape {
    /** In a session, each with its window. */
    WINDOWS,
    /** In a session in stream mode, mostly with links. */
    STREAM,
    /** In no session. Not in format 1. */
    ALONE
  }

  private final KeyKind.Keys keys;
  private final Shape shape;
  private final RandomGenerator random;
  private final Session tunedSession;
  private final RecordReader tunedReader;
  private final RecordMaker general;
  private final SessionMaker generalSession;

  public CrossCheck(KeyKind.Keys keys, Shape shape, RandomGenerator random) {
    this.keys = keys;
    this.shape = shape;
    this.random = random;
    long id = random.nextLong();
    byte[] state = ByteStrings.random(Layout.BLOCK_BYTES, random);
    tunedSession = new Session(keys.writer(), id, state);
    tunedReader = new RecordReader(keys.reader());
    general = new RecordMaker(keys.general());
    generalSession = new SessionMaker(general, id, state);
  }

  /** Whether the two agree on the next record. */
  public boolean agreesOn(CheckedValue checked) {
    return shape == Shape.ALONE ? agreesAlone(checked) : agreesInSession(checked);
  }

  private boolean agreesAlone(CheckedValue checked) {
    Value value = checked.value();
    byte[] r = ByteStrings.random(16, random);
    int flags = Layout.ALONE | value.binding().flags();
    byte[] tuned = Alone.seal(keys.writer(), r, payload(value), flags);
    return agree(tuned, general.alone(r, value), checked);
  }

  private boolean agreesInSession(CheckedValue checked) {
    Value value = checked.value();
    int flags = sessionFlags();
    int minBlocks = shape == Shape.STREAM ? 2 : 1;
    byte[] salt = ByteStrings.random(InnerLayer.SALT_BYTES, random);
    byte[] tuned =
        tunedSession.seal(payload(value), flags | value.binding().flags(), minBlocks, salt);
    return agree(tuned, generalSession.next(value, flags, minBlocks, salt), checked)
        && generalSession.windowSuffices(random);
  }

  private static Payload payload(Value value) {
    return new Payload(value.bytes(), value.prefixed(), value.binding().items(), person(value));
  }

  private static @Nullable PersonalKey person(Value value) {
    byte[] key = value.personalKey();
    return key == null ? null : new PersonalKey(key);
  }

  private int sessionFlags() {
    if (shape == Shape.WINDOWS) {
      return Flags.WINDOW;
    }
    return Flags.ORDERED
        | (keys.writer().format().marksStreamMode() ? Flags.STREAM : 0)
        | (tunedSession.sequence() % 3 == 0 ? Flags.WINDOW : 0);
  }

  private boolean agree(byte[] tuned, byte[] expected, CheckedValue checked) {
    PersonalKey person = person(checked.value());
    RecordReader reader = person == null ? tunedReader : tunedReader.withPeople(id -> person);
    try {
      return Arrays.equals(tuned, expected)
          && Arrays.equals(reader.open(expected, checked.context()), checked.value().bytes());
    } catch (S4Exception refused) {
      return false;
    }
  }
}
