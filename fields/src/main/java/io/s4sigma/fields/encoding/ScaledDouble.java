package io.s4sigma.fields.encoding;

import java.math.BigDecimal;

/**
 * A JSON number such as 19.90. A double has its value but not its last zero, and a schemaless sink
 * cannot write a decimal. So it is stored as a decimal with a mark, and each reader gets its own
 * kind. The mark is one sign byte more than the digits need, which changes no value.
 */
public record ScaledDouble(BigDecimal value) {
  byte[] markedDigits() {
    byte[] digits = value.unscaledValue().toByteArray();
    byte[] marked = new byte[1 + digits.length];
    marked[0] = signOf(digits[0]);
    System.arraycopy(digits, 0, marked, 1, digits.length);
    return marked;
  }

  static boolean isMarked(byte[] digits) {
    return digits.length > 1 && digits[0] == signOf(digits[1]);
  }

  private static byte signOf(byte first) {
    return (byte) (first >> 7);
  }

  @Override
  public String toString() {
    return "ScaledDouble";
  }
}
