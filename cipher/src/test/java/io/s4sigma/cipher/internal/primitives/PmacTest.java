package io.s4sigma.cipher.internal.primitives;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PmacTest {
  /** Black and Rogaway's vectors, and last our own, for a key whose L is odd. */
  @ParameterizedTest
  @CsvSource({
    "1, 1, 0, e620f52fe75bbe87ab758c0624943d8b",
    "1, 1, 3, ffe124cc152cfb2bf1ef5409333c1c9a",
    "1, 1, 16, 853fdbf3f91dcd36380d698a64770bab",
    "1, 1, 20, 7711395fbe9dec19861aeb96e052cd1b",
    "1, 1, 32, 08fa25c28678c84d383130653e77f4c0",
    "1, 1, 34, edd8a05f4b66761f9eee4feb4ed0c3a1",
    "1, 0, 1000, 69aa77f231eb0cdff960f5561d29a96e",
    "0, 1, 16, 5aa467a27dd485789261efd47b7f5c11"
  })
  void givesThePublishedTags(int keyStep, int inputStep, int length, String tag) {
    Pmac pmac = new Pmac(counting(32, keyStep));
    pmac.update(counting(length, inputStep), 0, length);

    assertThat(finish(pmac)).isEqualTo(tag);
  }

  @Test
  void theTagDoesNotDependOnHowTheInputIsCutOrOnTheInputBefore() {
    Random random = new Random(1);
    byte[] input = new byte[4200];
    random.nextBytes(input);
    Pmac used = new Pmac(new byte[32]);
    for (int length = 0; length < input.length; length++) {
      Pmac fresh = new Pmac(new byte[32]);
      fresh.update(input, 0, length);
      for (int at = 0, piece; at < length; at += piece) {
        piece = Math.min(length - at, random.nextInt(random.nextBoolean() ? 40 : 3000));
        used.update(input, at, piece);
      }
      assertThat(finish(used)).isEqualTo(finish(fresh));
    }
  }

  private static String finish(Pmac pmac) {
    return HexFormat.of().formatHex(pmac.finish(), 0, 16);
  }

  private static byte[] counting(int length, int step) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) (i * step);
    }
    return bytes;
  }
}
