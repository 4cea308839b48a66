package io.s4sigma.core.keyring;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Turns a keyring as people save it into lines and words. */
public final class KeyringText {
  /** The most that a keyring may hold. */
  public static final int MAX_BYTES = 16 << 20;

  /** The most in version 1, as its first readers had it: about 14,000 keys. */
  public static final int MAX_BYTES_OF_1 = 1 << 20;

  /** No line of version 1 can have more. */
  private static final int MAX_WORDS = MAX_BYTES_OF_1 / 2;

  /** Also no-break and zero-width spaces, a byte-order mark, and DOS's end-of-file mark. */
  private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}\\p{Cf}\\x1A]+");

  /**
   * What stands between two line breaks or semicolons.
   *
   * @param number the line in the text, from 1
   * @param comment from the {@code #} on, or empty
   */
  public record Line(int number, List<String> words, String comment) {
    String keyword() {
      return words.get(0).toLowerCase(Locale.ROOT);
    }

    KeyringException error(String problem) {
      return new KeyringException("Line " + number + ": " + problem);
    }

    @Override
    public String toString() {
      return "line " + number;
    }
  }

  private KeyringText() {}

  /**
   * Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Keyrings are stored in each
   * of these, also inside locked ones. Other files go through {@code Utf8Text}.
   */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, charset(bytes));
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** A keyring starts with a mark or an ASCII character, so its zero bytes tell the encoding. */
  public static Charset charset(byte[] bytes) {
    if (bytes.length < 4) {
      return UTF_8;
    }
    if (bytes[0] == 0 && bytes[1] == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes[2] == 0 && bytes[3] == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
      return UTF_16BE;
    }
    return bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE) ? UTF_16LE : UTF_8;
  }

  /** Every line, blank ones too. */
  public static Stream<Line> lines(String text) {
    Iterator<Line> lines = new Lines(text);
    return StreamSupport.stream(
        Spliterators.spliteratorUnknownSize(lines, Spliterator.ORDERED), false);
  }

  /** The lines that have words. */
  static Iterator<Line> statements(String text) {
    return lines(text).filter(line -> !line.words().isEmpty()).iterator();
  }

  /** Holds one line at a time, so that a large file of something else is refused cheaply. */
  private static final class Lines implements Iterator<Line> {
    private final Iterator<String> rows;
    private int number;
    private String parts = "";
    private String comment = "";

    /** Where the next part of this row starts, or 0 at the row's end. */
    private int from;

    Lines(String text) {
      rows = text.lines().iterator();
    }

    @Override
    public boolean hasNext() {
      return from > 0 || rows.hasNext();
    }

    @Override
    public Line next() {
      if (from == 0) {
        String row = rows.next();
        int hash = row.indexOf('#');
        number++;
        parts = hash < 0 ? row : row.substring(0, hash);
        comment = row.substring(parts.length()).strip();
      }
      int to = parts.indexOf(';', from);
      String part = parts.substring(from, to < 0 ? parts.length() : to);
      from = to + 1;
      return new Line(number, words(part), to < 0 ? comment : "");
    }
  }

  private static List<String> words(String text) {
    List<String> words =
        SPACE.splitAsStream(text).filter(word -> !word.isEmpty()).limit(MAX_WORDS + 1).toList();
    if (words.size() > MAX_WORDS) {
      throw new KeyringException("A line has over 500,000 words. Check that it is a keyring.");
    }
    return words;
  }

  static String strip(String text) {
    return String.join(" ", words(text));
  }
}
