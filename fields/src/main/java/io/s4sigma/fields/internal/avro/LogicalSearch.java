package io.s4sigma.fields.internal.avro;

import io.s4sigma.fields.encoding.ConnectData;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericFixed;
import org.jspecify.annotations.Nullable;

/**
 * Finds a decimal or a UUID as such, also where the application holds it as bytes. Those bytes are
 * no text, though they may be valid UTF-8.
 */
final class LogicalSearch extends AvroSearch {
  /** Stands for bytes of any other logical type. */
  private static final Object UNKNOWN = new Object();

  LogicalSearch(Object root) {
    super(root);
  }

  @Override
  protected @Nullable Object member(Schema declared, @Nullable Object value) {
    if (value instanceof Collection<?> elements) {
      Schema array = AvroTypes.of(elements, declared);
      Schema element = array == null ? declared : array.getElementType();
      List<@Nullable Object> members = new ArrayList<>(elements.size());
      elements.forEach(each -> members.add(member(element, each)));
      return members;
    } else if (value instanceof GenericFixed fixed) {
      return meaning(fixed.getSchema(), fixed.bytes());
    }
    Schema type = value == null ? null : AvroTypes.of(value, declared);
    return value != null && type != null && type.getType() == Schema.Type.BYTES
        ? meaning(type, ConnectData.bytes(value))
        : value;
  }

  private static Object meaning(Schema type, byte[] bytes) {
    Object logical = type.getObjectProp("logicalType");
    if ("uuid".equals(logical) && bytes.length == 2 * Long.BYTES) {
      ByteBuffer halves = ByteBuffer.wrap(bytes);
      return new UUID(halves.getLong(), halves.getLong());
    } else if ("decimal".equals(logical) && bytes.length > 0) {
      int scale = type.getObjectProp("scale") instanceof Integer given ? given : 0;
      return new BigDecimal(new BigInteger(bytes), scale);
    }
    return logical == null ? bytes : UNKNOWN;
  }
}
