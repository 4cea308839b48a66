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

  private static final int MAX_SCALE = 1_000_000_000;
  private static final int MAX_LEADING_ZEROS = 20;

  private JsonNumbers() {}

  static Object parse(String text) {
    BigDecimal exact;
    try {
      exact = new BigDecimal(text);
    } catch (NumberFormatException e) {
      throw tooLong();
    }
    if (exact.precision() > MAX_DIGITS || Math.abs((long) exact.scale()) > MAX_SCALE) {
      throw tooLong();
    }
    boolean whole = text.chars().noneMatch(c -> c == '.' || c == 'e' || c == 'E');
    double near = whole ? Double.NaN : Double.parseDouble(text);
    BigDecimal ofDouble = Double.isFinite(near) ? new BigDecimal(shortest(near)) : null;
    if (ofDouble == null || ofDouble.compareTo(exact) != 0) {
      boolean fits = exact.scale() == 0 && exact.unscaledValue().bitLength() < Long.SIZE;
      return fits ? (Object) exact.longValue() : exact;
    }
    // As decimals, these would come back as an integer, or without their sign.
    if (exact.scale() == 0 || (exact.signum() == 0 && text.startsWith("-"))) {
      return near;
    }
    boolean closerAsDecimal =
        ofDouble.scale() != exact.scale()
            || (!text.equals(shortest(near)) && text.equals(spell(exact)));
    return closerAsDecimal ? new ScaledDouble(exact) : (Object) near;
  }

  /** With its scale, and if that takes few zeros, without an exponent. */
  static String spell(BigDecimal value) {
    boolean plain = value.scale() >= 0 && value.scale() - value.precision() <= MAX_LEADING_ZEROS;
    return plain ? value.toPlainString() : value.toString();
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
            + " digits, or an exponent past a billion. Send it as a string.");
  }
}
