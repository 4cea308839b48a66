package io.s4sigma.fields.sealing;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.fields.encoding.Limits;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.function.Supplier;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Errors about named fields. They quote paths from the settings, and nothing from the record. */
public final class FieldErrors {
  /** The record is good, and a setting must change before it can be read. */
  public static final class Misconfigured extends DataException {
    private static final long serialVersionUID = 1L;

    Misconfigured(String message) {
      super(message);
    }
  }

  private FieldErrors() {}

  /** For an erased field whose type allows no null. Its cause has the reason {@code erased}. */
  public static DataException erased(String path) {
    String why = "Its person was erased, and it cannot be null. So the record counts as erased.";
    return in(path, new S4SerializationException(Reason.ERASED, why, null));
  }

  /** Does some work on a field, and names the field if it fails. */
  public static <T extends @Nullable Object> T at(FieldTree field, Supplier<T> work) {
    return at(field.path(), work);
  }

  public static <T extends @Nullable Object> T at(String path, Supplier<T> work) {
    try {
      return work.get();
    } catch (DataException e) {
      throw in(path, e);
    } catch (S4SerializationException e) {
      throw e.retriable() ? e : in(path, e);
    }
  }

  public static DataException in(FieldTree field, RuntimeException fault) {
    return in(field.path(), fault);
  }

  /** A failure to seal or open becomes the cause in the form that a client gets. */
  public static DataException in(String path, RuntimeException fault) {
    String field = "Field '" + path + "': ";
    return new DataException(
        field + fault.getMessage(),
        fault instanceof S4SerializationException ours
            ? new S4SerializationException(ours.reason(), field + ours.detail(), ours.getCause())
            : fault);
  }

  /** The same failure as a client gets it. It is counted here, unless the cipher's side has. */
  public static S4SerializationException counted(DataException fault, String topic, Meters meters) {
    String message = String.valueOf(fault.getMessage());
    if (fault.getCause() instanceof S4SerializationException cause) {
      if (cause.reason() != Reason.ERASED) {
        return cause;
      }
      meters.recordsErased.increment();
      return Failures.of(Reason.ERASED, topic, cause.detail());
    } else if (fault.getCause() instanceof Misconfigured) {
      return meters.failed(Failures.of(Reason.MISCONFIGURED, topic, message));
    }
    boolean large = fault instanceof Limits.TooLarge || fault.getCause() instanceof Limits.TooLarge;
    return meters.failed(Failures.of(large ? Reason.TOO_LARGE : Reason.BAD_FIELD, topic, message));
  }

  public static DataException absent(FieldTree missing) {
    String named = missing.firstLeaf().path();
    return absent(
        "'" + missing.path() + (missing.isLeaf() ? "'" : "', on the way to '" + named + "'"),
        "s4.fields, where a name with a dot needs backticks around it");
  }

  public static DataException absent(String field, String setting) {
    return new DataException(
        "The record has no field "
            + field
            + ". Check the spelling and case in "
            + setting
            + ". Keep records of other kinds away: in Connect, with a predicate on the topic."
            + " Beware of s4.fields.absent=allow, which removes this guard against leaks.");
  }

  public static DataException hasNoFields(FieldTree parent, Schema schema) {
    String type = schema.type().getName();
    return hasNoFields(
        parent,
        schema.type() == Schema.Type.MAP
            ? "a map with one schema for all its entries"
            : "of type " + type);
  }

  /** Never excused as absence: the secret may well be in there, say as a string of JSON. */
  public static DataException hasNoFields(FieldTree parent, String what) {
    boolean root = parent.path().isEmpty();
    return new DataException(
        "Cannot reach the field '"
            + parent.firstLeaf().path()
            + "': "
            + (root ? "the record's value" : "'" + parent.path() + "'")
            + " is "
            + what
            + ", not a struct or a schemaless map (in JSON, an object). "
            + (root
                ? "Encrypt the whole value instead. Or, in Connect, use a converter that parses the value."
                : "Name '" + parent.path() + "' itself in s4.fields."));
  }

  static DataException renamedUnionMember() {
    return new DataException(
        "A path leads into a member of an Avro union that goes by its struct's full name, and the"
            + " record uses that struct elsewhere too. Name the union itself in s4.fields.");
  }

  static DataException mixedTypes() {
    return new DataException(
        "Its type differs from one element of an array to the next, which a schema cannot express."
            + " Read the topic without schemas.");
  }
}
