package io.s4sigma.core.keyring;

import java.util.List;

/** A topic name in which {@code *} stands for any run of characters. */
public final class TopicPattern {
  private TopicPattern() {}

  public static boolean isValid(String pattern) {
    return pattern.matches("[\\w.*-]{1,249}");
  }

  public static boolean matchesAny(List<String> patterns, String topic) {
    for (String pattern : patterns) {
      if (matches(pattern, topic)) {
        return true;
      }
    }
    return false;
  }

  /** Goes back only to the last star, so that no pattern takes exponential time. */
  public static boolean matches(String pattern, String topic) {
    int p = 0;
    int t = 0;
    int afterStar = -1;
    int retryAt = 0;
    while (t < topic.length()) {
      if (p < pattern.length() && pattern.charAt(p) == '*') {
        afterStar = ++p;
        retryAt = t;
      } else if (p < pattern.length() && pattern.charAt(p) == topic.charAt(t)) {
        p++;
        t++;
      } else if (afterStar >= 0) {
        p = afterStar;
        t = ++retryAt;
      } else {
        return false;
      }
    }
    while (p < pattern.length() && pattern.charAt(p) == '*') {
      p++;
    }
    return p == pattern.length();
  }

  /** Whether some topic matches both. With a star in each, only their two ends can disagree. */
  public static boolean overlap(String p, String q) {
    if (!p.contains("*") || !q.contains("*")) {
      return matches(p, q) || matches(q, p);
    }
    int head = Math.min(p.indexOf('*'), q.indexOf('*'));
    int tail = Math.min(p.length() - p.lastIndexOf('*'), q.length() - q.lastIndexOf('*')) - 1;
    return p.regionMatches(0, q, 0, head)
        && p.regionMatches(p.length() - tail, q, q.length() - tail, tail);
  }
}
