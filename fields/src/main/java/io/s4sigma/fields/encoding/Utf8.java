package io.s4sigma.fields.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import org.apache.kafka.connect.errors.DataException;

/** UTF-8 that never alters a text: {@link String#getBytes} writes '?' for what it cannot encode. */
public final class Utf8 {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
  private static final long NOT_ASCII = 0x8080808080808080L;

  private Utf8() {}

  /** Where a range stops being UTF-8, or else {@code to}. */
  public static int end(byte[] bytes, int from, int to) {
    int at = from;
    while (at <= to - Long.BYTES && ((long) LONGS.get(bytes, at) & NOT_ASCII) == 0) {
      at += Long.BYTES;
    }
    while (at < to && bytes[at] >= 0) {
      at++;
    }
    if (at == to) {
      return to;
    }
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer rest = ByteBuffer.wrap(bytes, at, to - at);
    CharBuffer scratch = CharBuffer.allocate(256);
    while (decoder.decode(rest, scratch, true).isOverflow()) {
      scratch.clear();
    }
    return rest.position();
  }

  public static byte[] encode(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    if (!text.equals(new String(bytes, UTF_8))) {
      throw new DataException(
          "A string holds half of a surrogate pair, which UTF-8 cannot store. Repair the text at"
              + " its source, or send it as bytes.");
    }
    return bytes;
  }
}
