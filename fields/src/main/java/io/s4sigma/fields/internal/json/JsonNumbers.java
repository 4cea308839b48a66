package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.s4sigma.fields.encoding.ScaledDouble;
import java.math.BigDecimal;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/**
 * Holds a JSON number exactly, and as a Long or a Double wherever that is exact: those are what
 * Connect makes of one, and all that a schemaless sink can write.
 */
final class JsonNumbers {
  static final int MAX_DIGITS = 1000;

  /** With room for a sign, a point, leading zeros and an exponent. */
  static final int MAX_LENGTH = MAX_DIGITS + 32;

  private JsonNumbers() {}

  static Object parse(String text) {
    BigDecimal exact;
    try {
      exact = new BigDecimal(text);
    } catch (NumberFormatException e) {
      throw tooLong();
    }
    if (exact.precision() > MAX_DIGITS) {
      throw tooLong();
    } else if (exact.scale() == 0) {
      return exact.unscaledValue().bitLength() < Long.SIZE ? (Object) exact.longValue() : exact;
    }
    double near = Double.parseDouble(text);
    BigDecimal shortest = Double.isFinite(near) ? new BigDecimal(shortest(near)) : null;
    if (shortest == null || shortest.compareTo(exact) != 0) {
      return exact;
    }
    boolean negativeZero = exact.signum() == 0 && text.startsWith("-");
    return shortest.scale() == exact.scale() || negativeZero
        ? (Object) near
        : new ScaledDouble(exact);
  }

  /** Unlike {@link Double#toString}, this has the same digits on every JDK. */
  static String shortest(double value) {
    return NumberOutput.toString(value, true);
  }

  /** The value of what {@link #parse} gave, or null for anything else. */
  static @Nullable BigDecimal exact(Object value) {
    if (value instanceof Long whole) {
      return BigDecimal.valueOf(whole);
    } else if (value instanceof Double real) {
      return new BigDecimal(shortest(real));
    } else if (value instanceof ScaledDouble scaled) {
      return scaled.value();
    }
    return value instanceof BigDecimal decimal ? decimal : null;
  }

  static DataException tooLong() {
    return new DataException(
        "A number has more than "
            + MAX_DIGITS
            + " digits, or an exponent past 32 bits. Send it as a string.");
  }
}
