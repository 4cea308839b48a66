package io.s4sigma.fields.sealing;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.fields.encoding.ConnectData;
import java.nio.ByteBuffer;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Tells a value that has the shape of a sealed field. Only a key tells whether it is one. */
public final class SealedValues {
  private SealedValues() {}

  /** The record in a string or in bytes, which may be those of a string. Null if there is none. */
  public static byte @Nullable [] record(Object value) {
    try {
      byte[] record = null;
      if (value instanceof String text && text.startsWith(FieldDecryption.MAGIC)) {
        record = Base64.getDecoder().decode(text);
      } else if (ConnectData.isBytes(value) && first(value) == '9') {
        record = Base64.getDecoder().decode(ConnectData.bytes(value));
      } else if (ConnectData.isBytes(value) && first(value) < 0) {
        record = ConnectData.bytes(value);
      }
      return record != null && Header.isRecord(record) ? record : null;
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
  }

  /** Spares a copy of most values, as the magic starts with a high byte, or in Base64 with a 9. */
  private static byte first(Object value) {
    ByteBuffer bytes = value instanceof byte[] array ? ByteBuffer.wrap(array) : (ByteBuffer) value;
    return bytes.hasRemaining() ? bytes.get(bytes.position()) : 0;
  }
}
