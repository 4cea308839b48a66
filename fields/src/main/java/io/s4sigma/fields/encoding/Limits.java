package io.s4sigma.fields.encoding;

import io.s4sigma.fields.paths.FieldPath;
import org.apache.kafka.connect.errors.DataException;

/** The limits on encrypted fields. Writers and readers apply the same ones. */
public final class Limits {

  /** One field's encoded type, with its docs and defaults. */
  static final int MAX_TYPE_BYTES = 256 << 10;

  /** One field's encoded type and value. */
  static final int MAX_FIELD_BYTES = 64 << 20;

  /** Some data takes more bytes than it may. */
  public static final class TooLarge extends DataException {
    private static final long serialVersionUID = 1L;

    public TooLarge(String message) {
      super(message);
    }
  }

  private Limits() {}

  /** Returns the depth inside a container that itself lies at {@code depth}. */
  public static int descend(int depth) {
    if (depth >= FieldPath.MAX_DEPTH) {
      throw tooDeep();
    }
    return depth + 1;
  }

  public static DataException tooDeep() {
    return new DataException(
        "The data is nested more than "
            + FieldPath.MAX_DEPTH
            + " levels deep, or contains itself. Flatten it, or encrypt the whole value.");
  }
}
