package io.s4sigma.bench.timing;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Layout;
import java.util.function.IntSupplier;
import java.util.random.RandomGenerator;

/**
 * One test's calls into the cipher.
 *
 * @param alone whether the records stand alone, as fields do, or belong to a session
 */
record Probe(Operation operation, Contrast contrast, boolean alone) {
  private static final Context FIELD = Context.NONE.bindField("card");

  /**
   * Makes one call ready to be timed. In either class it has a key object, a writer, a reader and a
   * ciphertext of its own, so the fixed class is no more at home in the caches than the other.
   */
  IntSupplier prepare(int inputClass, RandomGenerator random) {
    Context context = alone ? FIELD : Context.NONE;
    S4Key key = S4Key.format3(contrast.key(inputClass, random));
    SessionWriter writer = SessionWriter.unordered(key);
    RecordReader reader = new RecordReader(key);

    // First use sets up AES and starts the session, with a value that is random in both classes.
    byte[] first = new byte[Contrast.VALUE_BYTES];
    random.nextBytes(first);
    byte[] firstRecord = writer.seal(first, context);
    reader.open(firstRecord, context);

    byte[] value = contrast.value(inputClass, random);
    if (operation == Operation.SEAL) {
      return () -> writer.seal(value, context).length;
    }
    byte[] record = writer.seal(value, context);
    if (operation == Operation.OPEN) {
      return () -> reader.open(record, context).length;
    }
    // The JVM's code for exceptions has left the caches by now, and fetching it is mere noise.
    refuse(reader, contrast.withWrongTag(random.nextInt(2), firstRecord), context);
    byte[] wrong = contrast.withWrongTag(inputClass, record);
    if (operation == Operation.REFUSE) {
      return () -> refuse(reader, wrong, context);
    }
    return () -> refuse(reader, wrong, context) + equalTagBytes(record, wrong);
  }

  private static int refuse(RecordReader reader, byte[] record, Context context) {
    try {
      reader.open(record, context);
    } catch (S4Exception e) {
      if (e.outcome() == Outcome.NOT_AUTHENTIC) {
        return 0;
      }
      throw e;
    }
    throw new IllegalStateException("A record with a wrong tag was opened.");
  }

  /** The classic leak: it stops at the first byte that differs. */
  private static int equalTagBytes(byte[] right, byte[] wrong) {
    int tagAt = right.length - Layout.TAG_BYTES;
    int equal = 0;
    while (equal < Layout.TAG_BYTES && right[tagAt + equal] == wrong[tagAt + equal]) {
      equal++;
    }
    return equal;
  }

  String kind() {
    return alone ? "ALONE" : "session";
  }

  @Override
  public String toString() {
    return operation + " (" + kind() + ", " + contrast + ")";
  }
}
