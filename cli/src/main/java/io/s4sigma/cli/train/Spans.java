package io.s4sigma.cli.train;

/**
 * Cuts a sample of any format into values, and a value into words. A value is a string or a number
 * of JSON, a cell, or a string of Avro with the bytes that stick to it. Where it errs, it should
 * err towards longer values, which are rarer.
 */
final class Spans {
  interface Action {
    void accept(int from, int to);
  }

  private static final String SEPARATORS = "{}[]<>;|";

  private Spans() {}

  static void values(byte[] sample, Action action) {
    boolean quoted = false;
    boolean escaped = false;
    int from = 0;
    for (int at = 0; at <= sample.length; at++) {
      boolean binary = at == sample.length || isBinary(sample, at);
      boolean quote = !binary && !escaped && sample[at] == '"';
      if (binary || quote || (!quoted && separates(sample, at))) {
        if (at > from) {
          action.accept(from, at);
        }
        from = at + 1;
        quoted = quote && !quoted;
      }
      escaped = quoted && !escaped && sample[at] == '\\';
    }
  }

  /** A comma with a space after it is part of a name or an address. */
  private static boolean separates(byte[] sample, int at) {
    return sample[at] == ','
        ? at + 1 == sample.length || sample[at + 1] != ' '
        : SEPARATORS.indexOf(sample[at]) >= 0;
  }

  /** A zero between two characters is not, as every other byte of UTF-16 may be one. */
  private static boolean isBinary(byte[] sample, int at) {
    boolean between =
        at > 0 && at + 1 < sample.length && sample[at - 1] >= ' ' && sample[at + 1] >= ' ';
    return sample[at] == 0 ? !between : sample[at] > 0 && sample[at] < ' ';
  }

  /** The runs of letters, digits and bytes beyond ASCII in a value. */
  static void words(byte[] sample, int from, int to, Action action) {
    int start = from;
    for (int at = from; at <= to; at++) {
      if (at == to || !isInWord(sample[at])) {
        if (at > start) {
          action.accept(start, at);
        }
        start = at + 1;
      }
    }
  }

  static boolean isInWord(byte b) {
    return b <= 0 || Character.isLetterOrDigit(b);
  }
}
