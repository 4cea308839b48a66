package io.s4sigma.cli.keys.recordkeys;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.TopicPattern;
import io.s4sigma.core.records.TopicNames;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * How far a secret's pattern reaches: to the topics that it matches, their retry and dead-letter
 * topics, and the mirrors of all those.
 *
 * <p>A star could also stand for a mirror's prefix, or for the whole name behind one. Then {@code
 * a*} and {@code b*} would meet in {@code a.b}, as would nearly any two patterns. So a prefix
 * counts only where a pattern spells out its dot and the start of what follows.
 */
final class Reach {
  private static final TopicNames NAMES = TopicNames.all(Map.of());

  /** Those that {@link TopicNames} takes off, as patterns. */
  private static final List<String> SUFFIXES = List.of("-dlt", ".DLT", "-retry", "-retry-*");

  private Reach() {}

  /** Whether each topic of the pattern has the secret. As text, only a star matches a star. */
  static boolean all(RecordKeySecret secret, String pattern) {
    return names(pattern).anyMatch(secret::covers);
  }

  /** Whether some topic of the pattern has the secret. */
  static boolean some(RecordKeySecret secret, String pattern) {
    return secret.patterns().stream().anyMatch(hidden -> some(hidden, pattern));
  }

  /** Whether some topic of the pattern has the secret, if a star may stand for a prefix too. */
  static boolean perhaps(RecordKeySecret secret, String pattern) {
    return secret.patterns().stream().anyMatch(hidden -> some("*." + hidden, pattern));
  }

  /** Whether some topic would have both this secret and another one for the pattern. */
  static boolean clashes(RecordKeySecret secret, String pattern) {
    return secret.patterns().stream()
        .anyMatch(
            hidden ->
                some(hidden, pattern)
                    || some(pattern, hidden)
                    || setAside(pattern, hidden)
                    || setAside(hidden, pattern));
  }

  private static boolean some(String hidden, String pattern) {
    return names(pattern).anyMatch(name -> TopicPattern.overlap(hidden, name))
        || (pattern.contains("*") && setAside(hidden, pattern));
  }

  /** Whether the second pattern matches a retry or dead-letter topic of the first. */
  private static boolean setAside(String source, String pattern) {
    return SUFFIXES.stream()
        .filter(suffix -> pattern.contains("*") || !suffix.contains("*"))
        .anyMatch(suffix -> TopicPattern.overlap(source + suffix, pattern));
  }

  private static Stream<String> names(String pattern) {
    return NAMES.of(pattern).stream().filter(name -> name.equals(pattern) || !name.startsWith("*"));
  }
}
