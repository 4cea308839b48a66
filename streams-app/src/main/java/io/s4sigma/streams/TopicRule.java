package io.s4sigma.streams;

import io.s4sigma.cli.internal.Failure;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Which topics are read, and what each one's output is called. */
final class TopicRule {
  /** Matching takes time that grows with the name's length to this power. */
  private static final int MAX_STARS = 3;

  private static final Pattern NAME = Pattern.compile("(?!\\.\\.?$)[\\w.-]{1,249}");

  private final String from;
  private final String to;
  private final Pattern pattern;

  TopicRule(String from, String to) {
    checkPattern("--from", from);
    checkPattern("--to", to);
    if (stars(from) != stars(to)) {
      throw Failure.usage(
          "--from has " + stars(from) + " *, but --to has " + stars(to),
          "give each input its own output, as in --from 'plain.*' --to 'secure.*'");
    }
    this.from = from;
    this.to = to;
    this.pattern = Pattern.compile(from.replace(".", "\\.").replace("*", "(.*)"));
  }

  private static long stars(String text) {
    return text.chars().filter(c -> c == '*').count();
  }

  private static void checkPattern(String option, String text) {
    if (stars(text) > MAX_STARS) {
      throw Failure.usage(option + " has more than " + MAX_STARS + " *", "use fewer");
    }
    if (!NAME.matcher(text.replace('*', '_')).matches()) {
      throw Failure.usage(
          option + " '" + text + "' is neither a topic nor a pattern",
          "use letters, digits, '.', '_' and '-', and * for any characters; it is no regular"
              + " expression");
    }
  }

  static void checkName(String what, String topic) {
    if (!NAME.matcher(topic).matches()) {
      throw Failure.usage(
          what + " '" + topic + "' is not a topic's name",
          "use up to 249 letters, digits, '.', '_' and '-'");
    }
  }

  String from() {
    return from;
  }

  String to() {
    return to;
  }

  boolean isPattern() {
    return stars(from) > 0;
  }

  Pattern pattern() {
    return pattern;
  }

  boolean reads(String topic) {
    return pattern.matcher(topic).matches();
  }

  String output(String input) {
    Matcher parts = pattern.matcher(input);
    if (!parts.matches()) {
      throw new IllegalArgumentException(input + " is not an input");
    }
    String output = to;
    for (int star = 1; star <= parts.groupCount(); star++) {
      output = output.replaceFirst("\\*", parts.group(star));
    }
    checkName("the output", output);
    return output;
  }
}
