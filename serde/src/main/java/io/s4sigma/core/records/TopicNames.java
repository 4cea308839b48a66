package io.s4sigma.core.records;

import io.s4sigma.core.settings.Settings;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The names under which a topic's records may have been written, as far as a reader believes. */
public final class TopicNames {
  /** Spring's for dead letters, and for retries with a delay, an index or both. */
  private static final Pattern SUFFIX = Pattern.compile("(?<=.)(-dlt|\\.DLT|-retry(-\\d+){0,2})$");

  private final Map<String, String> aliases;
  private final boolean exact;

  public TopicNames(Settings settings) {
    this(settings.aliases(), settings.bindsTopic());
  }

  private TopicNames(Map<String, String> aliases, boolean exact) {
    this.aliases = aliases;
    this.exact = exact;
  }

  /** With those of mirrors, retries and dead letters, as a reader has them by default. */
  public static TopicNames all(Map<String, String> aliases) {
    return new TopicNames(aliases, false);
  }

  /** The topic's own name comes first. */
  public List<String> of(String topic) {
    Set<String> names = new LinkedHashSet<>(List.of(topic));
    if (!exact) {
      for (String name = topic; !name.isEmpty(); name = withoutPrefix(name)) {
        String shorter = name;
        do {
          names.add(shorter);
          shorter = withoutSuffix(shorter);
        } while (!names.contains(shorter));
      }
    }
    List.copyOf(names).forEach(name -> names.add(aliases.getOrDefault(name, name)));
    return List.copyOf(names);
  }

  /** Whether the name is one that Spring gives a topic for retries or dead letters. */
  static boolean hasSuffix(String name) {
    return SUFFIX.matcher(name).find();
  }

  /** MirrorMaker puts a cluster's name and a dot in front. Empty if there is none. */
  private static String withoutPrefix(String name) {
    int dot = name.indexOf('.');
    return dot < 0 ? "" : name.substring(dot + 1);
  }

  private static String withoutSuffix(String name) {
    return SUFFIX.matcher(name).replaceFirst("");
  }
}
