package io.s4sigma.lab;

import io.s4sigma.lab.internal.algebra.BinaryField;
import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.PrimeField;
import java.math.BigInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a field's size as people write it: 7, 256, 2^8 or GF(2^8). */
final class FieldConverter implements ITypeConverter<Field> {
  private static final int MAX_BITS = 512;
  private static final Pattern SIZE =
      Pattern.compile("(?i)(?:GF\\()?(?:2\\^(\\d{1,3})|(\\d{1,155}))\\)?");

  @Override
  public Field convert(String text) {
    Matcher size = SIZE.matcher(text.strip());
    if (size.matches()) {
      BigInteger q =
          size.group(1) != null
              ? BigInteger.ONE.shiftLeft(Integer.parseInt(size.group(1)))
              : new BigInteger(size.group(2));
      if (q.compareTo(BigInteger.ONE.shiftLeft(MAX_BITS)) <= 0) {
        if (q.isProbablePrime(64)) {
          return new PrimeField(q);
        }
        if (q.bitCount() == 1 && q.bitLength() > 1) {
          return BinaryField.ofDegree(q.bitLength() - 1);
        }
      }
    }
    throw new TypeConversionException(
        "give a prime such as 7, or a power of two such as 2^8, up to 2^" + MAX_BITS);
  }
}
