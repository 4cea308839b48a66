package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.padded;
import static io.s4sigma.lab.internal.systems.Aes.FIELD;

import java.math.BigInteger;
import java.util.Arrays;

/**
 * PMAC (Black and Rogaway, Eurocrypt 2002), in the field's own arithmetic: no table of offsets, and
 * no shifting.
 */
public final class Pmac {
  private static final int BYTES = 16;
  private static final BigInteger X = BigInteger.TWO;

  private final BigEndianAes aes;

  public Pmac(byte[] key) {
    aes = new BigEndianAes(key);
  }

  public byte[] tag(byte[] input) {
    BigInteger L = aes.encrypt(BigInteger.ZERO);
    int m = Math.max(1, (input.length + BYTES - 1) / BYTES);
    BigInteger sum = BigInteger.ZERO;
    for (int i = 1; i < m; i++) {
      // The format's running offset is L times the Gray code of i.
      BigInteger offset = FIELD.multiply(L, BigInteger.valueOf(i ^ (i >> 1)));
      BigInteger M = new BigInteger(1, input, (i - 1) * BYTES, BYTES);
      sum = FIELD.add(sum, aes.encrypt(FIELD.add(M, offset)));
    }
    byte[] rest = Arrays.copyOfRange(input, (m - 1) * BYTES, input.length);
    BigInteger last =
        rest.length == BYTES
            ? FIELD.add(new BigInteger(1, rest), FIELD.multiply(L, FIELD.invert(X)))
            : new BigInteger(1, padded(rest, BYTES));
    return BigEndianAes.toBytes(aes.encrypt(FIELD.add(sum, last)));
  }
}
