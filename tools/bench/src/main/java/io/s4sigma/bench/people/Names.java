package io.s4sigma.bench.people;

import static java.nio.charset.StandardCharsets.US_ASCII;

/** People are numbered from 0. Each has an e-mail address, which is cheap to make and to read. */
final class Names {
  private static final byte[] FORM = "c0000000000@example.com".getBytes(US_ASCII);
  private static final int LAST_DIGIT = 10;

  private Names() {}

  static byte[] of(int person) {
    byte[] name = FORM.clone();
    for (int at = LAST_DIGIT, rest = person; rest > 0; at--, rest /= 10) {
      name[at] = (byte) ('0' + rest % 10);
    }
    return name;
  }

  static int person(byte[] name) {
    int person = 0;
    for (int at = 1; at <= LAST_DIGIT; at++) {
      person = 10 * person + name[at] - '0';
    }
    return person;
  }
}
