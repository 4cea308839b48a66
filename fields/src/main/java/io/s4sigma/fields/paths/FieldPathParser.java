package io.s4sigma.fields.paths;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Reads a comma-separated list of paths in the syntax of Kafka's transforms ({@code
 * field.syntax.version=V2}): dots between names, and backticks around a name that holds one.
 *
 * <p>It is stricter in one way. A bare name that is empty, has spaces at an end or looks like a
 * subscript or a wildcard is refused: it would match nothing, and the field that was meant would
 * stay in the clear.
 */
final class FieldPathParser {
  private static final Pattern SUBSCRIPT_OR_WILDCARD = Pattern.compile("[\\[\\]*]");

  private final String text;
  private final boolean pairs;
  private int at;

  private FieldPathParser(String text, boolean pairs) {
    this.text = text.strip();
    this.pairs = pairs;
  }

  /**
   * Returns the paths in the order given.
   *
   * @throws IllegalArgumentException with the fault and its fix
   */
  static List<FieldPath> parse(String text) {
    return new FieldPathParser(text, false).paths();
  }

  /** The same for a list of {@code PATH=PATH}, whose two sides it returns in turn. */
  static List<FieldPath> parsePairs(String text) {
    return new FieldPathParser(text, true).paths();
  }

  private List<FieldPath> paths() {
    List<FieldPath> paths = new ArrayList<>();
    while (at < text.length()) {
      if (text.charAt(at) == ',' || Character.isWhitespace(text.charAt(at))) {
        at++;
      } else {
        paths.add(path());
        if (pairs) {
          paths.add(secondOfPair());
        }
      }
    }
    return paths;
  }

  private FieldPath secondOfPair() {
    at = afterSpace(at);
    if (text.startsWith("=", at)) {
      at = afterSpace(at + 1);
      FieldPath second = endsName(at) ? null : path();
      if (second != null && !text.startsWith("=", afterSpace(at))) {
        return second;
      }
    }
    throw new IllegalArgumentException("Write each as PRESENT=EARLIER, with two whole paths.");
  }

  private FieldPath path() {
    List<String> names = new ArrayList<>();
    while (true) {
      names.add(text.startsWith("`", at) ? quotedName() : bareName());
      if (names.size() > FieldPath.MAX_DEPTH) {
        throw new IllegalArgumentException(
            "A path has more than " + FieldPath.MAX_DEPTH + " names.");
      }
      if (!text.startsWith(".", at)) {
        return new FieldPath(names);
      }
      at++;
    }
  }

  private String bareName() {
    int start = at;
    while (!endsName(at)) {
      at++;
    }
    String name = text.substring(start, at);
    if (name.isEmpty()) {
      throw new IllegalArgumentException(
          "A name is missing at character " + (start + 1) + ". Remove the stray dot.");
    }
    if (!name.equals(name.strip()) || name.contains("\n")) {
      throw refusal(name, "has a stray space or line break. Remove it");
    }
    if (SUBSCRIPT_OR_WILDCARD.matcher(name).find()) {
      throw refusal(
          name,
          "looks like a subscript or a wildcard, and there are none. A path passes through arrays"
              + " by itself: write items.card for the card of every item");
    }
    return name;
  }

  private static IllegalArgumentException refusal(String name, String fault) {
    return new IllegalArgumentException(
        "The name '" + name + "' " + fault + ", or put the name in backticks if it is meant.");
  }

  /** A backtick closes the name only where a name can end, and not after a backslash. */
  private String quotedName() {
    int opening = at;
    StringBuilder name = new StringBuilder();
    for (at++; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c != '`' || !endsName(at + 1)) {
        name.append(c);
      } else if (text.charAt(at - 1) == '\\') {
        name.setCharAt(name.length() - 1, '`');
      } else {
        at++;
        return name.toString();
      }
    }
    throw new IllegalArgumentException(
        "The backtick at character "
            + (opening + 1)
            + " is never closed. Put a second one at the end of the name.");
  }

  private boolean endsName(int index) {
    int next = afterSpace(index);
    return next == text.length()
        || text.charAt(next) == ','
        || (pairs && text.charAt(next) == '=')
        || text.charAt(index) == '.';
  }

  private int afterSpace(int index) {
    int next = index;
    while (next < text.length() && Character.isWhitespace(text.charAt(next))) {
      next++;
    }
    return next;
  }
}
