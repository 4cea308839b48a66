package io.s4sigma.fields.sealing;

import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/** What happens to the named fields of one record: they are encrypted, or decrypted. */
public interface FieldChange {
  /**
   * A field's new value, and its new schema if the value decides it.
   *
   * @param erased whether its person was erased. It then has neither, as both are in the
   *     ciphertext.
   */
  record Changed(@Nullable Schema schema, @Nullable Object value, boolean erased) {
    static final Changed ERASED = new Changed(null, null, true);

    public Changed(@Nullable Schema schema, @Nullable Object value) {
      this(schema, value, false);
    }
  }

  /** Changes a struct's field. The value is null only if the field is required and unset. */
  Changed inStruct(String path, Schema schema, @Nullable Object value);

  /** Changes an entry of a schemaless map. An erased one becomes null. */
  @Nullable Object inMap(String path, Object value);

  /** Changes a member of a JSON object that has no schema. The result may bring one. */
  default Changed inJson(String path, Object value) {
    return new Changed(null, inMap(path, value));
  }

  /** A field's new schema where no value decided it. It depends on nothing but the argument. */
  Schema schema(Schema schema);

  /** May refuse a record's new schema. This too depends on nothing but the argument. */
  default void check(Schema whole) {}
}
