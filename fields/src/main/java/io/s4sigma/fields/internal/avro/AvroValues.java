package io.s4sigma.fields.internal.avro;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.TypeCode;
import io.s4sigma.fields.sealing.SealedValues;
import java.nio.ByteBuffer;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.Utf8;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Avro's Java objects, to and from the strings and byte arrays that are sealed. */
final class AvroValues {
  /** What is left of a record's magic once a reader's schema has turned its bytes into a String. */
  private static final String MAGIC_AS_TEXT = "\uFFFDS4";

  private AvroValues() {}

  static Object plain(Object value) {
    if (ConnectData.isBytes(value)) {
      return ConnectData.bytes(value);
    }
    String text = value.toString();
    if (value instanceof Utf8 stored && !stored.equals(new Utf8(text))) {
      throw new DataException(
          "The string is not UTF-8. Repair it, or give the field the type bytes.");
    }
    return text;
  }

  /** The new value, in the class that the old one had. */
  static Object like(Object old, @Nullable Object value) {
    if (old instanceof CharSequence && value instanceof String text) {
      return old instanceof Utf8 ? new Utf8(text) : text;
    } else if (ConnectData.isBytes(old) && value instanceof byte[] bytes) {
      return old instanceof ByteBuffer ? ByteBuffer.wrap(bytes) : bytes;
    }
    throw new DataException(
        "It was encrypted as "
            + (value == null ? "null" : TypeCode.ofSchemaless(value))
            + ", which is not its type in the Avro schema. Connect has changed that type, and only"
            + " S4Decrypt can change it back.");
  }

  /**
   * Whether a string or bytes is an encrypted field, also if a reader's schema has swapped the two.
   */
  static boolean looksEncrypted(Object value) {
    if (value instanceof CharSequence) {
      String text = value.toString();
      return SealedValues.record(text) != null
          || (text.startsWith(MAGIC_AS_TEXT)
              && text.length() > MAGIC_AS_TEXT.length()
              && Format.of(text.charAt(MAGIC_AS_TEXT.length())) != null);
    }
    return SealedValues.record(value) != null;
  }

  /** A record of the same kind, with the same objects in its fields. */
  static IndexedRecord copy(IndexedRecord record) {
    IndexedRecord copy =
        record instanceof SpecificRecord
            ? blank(record)
            : new GenericData.Record(record.getSchema());
    for (int at = 0; at < record.getSchema().getFields().size(); at++) {
      copy.put(at, record.get(at));
    }
    return copy;
  }

  private static IndexedRecord blank(IndexedRecord record) {
    try {
      var constructor = record.getClass().getDeclaredConstructor();
      constructor.setAccessible(true);
      return constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new DataException(
          record.getClass().getName()
              + " cannot be copied. Give it a constructor without arguments, as Avro generates.");
    }
  }
}
