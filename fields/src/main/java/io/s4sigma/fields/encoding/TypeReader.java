package io.s4sigma.fields.encoding;

import static io.s4sigma.fields.encoding.ByteSource.malformed;
import static io.s4sigma.fields.encoding.TypeWriter.DEFAULT;
import static io.s4sigma.fields.encoding.TypeWriter.DOC;
import static io.s4sigma.fields.encoding.TypeWriter.NAME;
import static io.s4sigma.fields.encoding.TypeWriter.OPTIONAL;
import static io.s4sigma.fields.encoding.TypeWriter.PARAMETERS;
import static io.s4sigma.fields.encoding.TypeWriter.VERSION;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/** Reads what {@link TypeWriter} writes. */
final class TypeReader {
  private static final int CLEAR_FLAGS = OPTIONAL | NAME | VERSION | DOC | PARAMETERS;

  private final ByteSource in;
  private final int allowedFlags;

  private TypeReader(byte[] type, int allowedFlags) {
    if (type.length > Limits.MAX_TYPE_BYTES) {
      throw malformed("a type takes more than " + Limits.MAX_TYPE_BYTES + " bytes");
    }
    this.in = new ByteSource(type);
    this.allowedFlags = allowedFlags;
  }

  static Schema sealed(byte[] type, int depth) {
    return new TypeReader(type, CLEAR_FLAGS | DEFAULT).readAll(depth);
  }

  /** A clear type is not authenticated, so a default in it would let a broker forge a value. */
  static Schema clear(byte[] type) {
    return new TypeReader(type, CLEAR_FLAGS).readAll(0);
  }

  private Schema readAll(int depth) {
    Schema schema = read(depth);
    in.requireEnd();
    return schema;
  }

  private Schema read(int depth) {
    TypeCode kind = TypeCode.ofCode(in.u8());
    int flags = in.u8();
    if ((flags & ~allowedFlags) != 0 || (kind.logicalName != null && (flags & NAME) != 0)) {
      throw malformed("a type has a flag that it may not have");
    }
    boolean optional = (flags & OPTIONAL) != 0;
    String name = (flags & NAME) != 0 ? in.text() : kind.logicalName;
    Integer version = (flags & VERSION) != 0 ? Integer.valueOf((int) in.signed(32)) : null;
    String doc = (flags & DOC) != 0 ? in.text() : null;
    Map<String, @Nullable String> parameters = (flags & PARAMETERS) != 0 ? parameters() : null;
    List<Field> fields = kind == TypeCode.STRUCT ? fields(Limits.descend(depth)) : null;
    Schema keys = kind == TypeCode.MAP ? read(Limits.descend(depth)) : null;
    Schema values =
        kind == TypeCode.MAP || kind == TypeCode.ARRAY ? read(Limits.descend(depth)) : null;

    // Not SchemaBuilder: it cannot make a struct's default, nor an empty map of parameters.
    Schema bare =
        new ConnectSchema(
            kind.type, optional, null, name, version, doc, parameters, fields, keys, values);
    if (TypeCode.of(bare) != kind) {
      throw malformed("a logical type does not use its own code");
    }
    if ((flags & DEFAULT) == 0) {
      return bare;
    }
    Object defaultValue = new ValueReader(in, false).present(bare, depth);
    return new ConnectSchema(
        kind.type, optional, defaultValue, name, version, doc, parameters, fields, keys, values);
  }

  private Map<String, @Nullable String> parameters() {
    Map<String, @Nullable String> parameters = new LinkedHashMap<>();
    int count = in.count();
    for (int i = 0; i < count; i++) {
      parameters.put(in.text(), in.flag() ? in.text() : null);
    }
    if (parameters.size() != count) {
      throw malformed("a parameter occurs twice");
    }
    return Collections.unmodifiableMap(parameters);
  }

  private List<Field> fields(int depth) {
    List<Field> fields = new ArrayList<>();
    Set<String> names = new HashSet<>();
    int count = in.count();
    for (int i = 0; i < count; i++) {
      String name = in.text();
      if (!names.add(name)) {
        throw malformed("a field name occurs twice");
      }
      fields.add(new Field(name, i, read(depth)));
    }
    return Collections.unmodifiableList(fields);
  }
}
