package io.s4sigma.lab.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PmacTest {
  @ParameterizedTest
  @CsvSource({
    "0,  e620f52fe75bbe87ab758c0624943d8b",
    "3,  ffe124cc152cfb2bf1ef5409333c1c9a",
    "16, 853fdbf3f91dcd36380d698a64770bab",
    "20, 7711395fbe9dec19861aeb96e052cd1b",
    "32, 08fa25c28678c84d383130653e77f4c0",
    "34, edd8a05f4b66761f9eee4feb4ed0c3a1"
  })
  void givesTheAuthorsTags(int length, String tag) {
    assertThat(new Pmac(counting(32)).tag(counting(length)))
        .asHexString()
        .isEqualToIgnoringCase(tag);
  }

  @Test
  void givesTheAuthorsTagForALongInput() {
    assertThat(new Pmac(counting(32)).tag(new byte[1000]))
        .asHexString()
        .isEqualToIgnoringCase("69aa77f231eb0cdff960f5561d29a96e");
  }

  @Test
  void dividesAnOddLByX() {
    assertThat(new Pmac(new byte[32]).tag(counting(16)))
        .asHexString()
        .isEqualToIgnoringCase("5aa467a27dd485789261efd47b7f5c11");
  }

  private static byte[] counting(int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) i;
    }
    return bytes;
  }
}
