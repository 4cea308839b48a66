package io.s4sigma.cli.train;

/** Finds what names a person by its form alone, and so is never common. */
final class Identifiers {
  interface Address {
    void accept(int from, int atSign, int to);
  }

  private static final int SHORTEST_CARD = 13;
  private static final int LONGEST_CARD = 19;

  private Identifiers() {}

  /** What stands before the at sign of each e-mail address, and each card number. */
  static void secretParts(byte[] sample, Spans.Action action) {
    addresses(sample, (from, atSign, to) -> action.accept(from, atSign));
    cards(sample, action);
  }

  static void addresses(byte[] sample, Address action) {
    int from = 0;
    for (int at = 0; at < sample.length; at++) {
      if (!isInAddress(sample[at])) {
        int to = at + 1;
        while (sample[at] == '@' && to < sample.length && isInAddress(sample[to])) {
          to++;
        }
        if (from < at && to > at + 1) {
          action.accept(from, at, to);
        }
        from = at + 1;
      }
    }
  }

  private static boolean isInAddress(byte b) {
    return Spans.isInWord(b) || ".+-_%".indexOf(b) >= 0;
  }

  /** Their digits may be in groups, with spaces or hyphens between. */
  private static void cards(byte[] sample, Spans.Action action) {
    int from = 0;
    int to = 0;
    int digits = 0;
    for (int at = 0; at <= sample.length; at++) {
      if (at < sample.length && sample[at] >= '0' && sample[at] <= '9') {
        from = digits++ == 0 ? at : from;
        to = at + 1;
      } else if (at == sample.length || " -".indexOf(sample[at]) < 0) {
        if (digits >= SHORTEST_CARD && digits <= LONGEST_CARD && passesLuhn(sample, from, to)) {
          action.accept(from, to);
        }
        digits = 0;
      }
    }
  }

  private static boolean passesLuhn(byte[] sample, int from, int to) {
    int sum = 0;
    for (int at = to - 1, place = 0; at >= from; at--) {
      if (sample[at] >= '0') {
        int term = (sample[at] - '0') << (place++ % 2);
        sum += term / 10 + term % 10;
      }
    }
    return sum % 10 == 0;
  }
}
