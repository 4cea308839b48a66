package io.s4sigma.cli.train;

/** Finds what names a person by its form alone, and so is never common. */
final class Identifiers {
  private static final int SHORTEST_CARD = 13;
  private static final int LONGEST_CARD = 19;

  private Identifiers() {}

  /** What stands before the at sign of each e-mail address, which in a URL is {@code %40}. */
  static void mailboxes(byte[] sample, Spans.Action action) {
    int from = 0;
    for (int at = 0; at < sample.length; at++) {
      boolean escaped =
          sample[at] == '%'
              && at + 2 < sample.length
              && sample[at + 1] == '4'
              && sample[at + 2] == '0';
      if (escaped || !isInAddress(sample[at])) {
        if (from < at
            && (escaped || sample[at] == '@')
            && at + 1 < sample.length
            && isInAddress(sample[at + 1])) {
          action.accept(from, at);
        }
        from = at + 1;
      }
    }
  }

  private static boolean isInAddress(byte b) {
    return Spans.isInWord(b) || ".+-_%".indexOf(b) >= 0;
  }

  /** A card's digits may be in groups, and other numbers may stand next to it in the same way. */
  static void cards(byte[] sample, Spans.Action action) {
    for (int from = 0; from < sample.length; from++) {
      if (isDigit(sample, from) && !isDigit(sample, from - 1)) {
        for (int at = from, digits = 1; digits <= LONGEST_CARD; digits++) {
          if (!isDigit(sample, ++at)) {
            if (digits >= SHORTEST_CARD && passesLuhn(sample, from, at)) {
              action.accept(from, at);
            }
            if (!isDigit(sample, at + 1) || " -".indexOf(sample[at++]) < 0) {
              break;
            }
          }
        }
      }
    }
  }

  private static boolean isDigit(byte[] sample, int at) {
    return at >= 0 && at < sample.length && sample[at] >= '0' && sample[at] <= '9';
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
