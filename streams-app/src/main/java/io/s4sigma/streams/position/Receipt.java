package io.s4sigma.streams.position;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toUnmodifiableSet;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Where the records before a position went. It is the metadata of the committed offset, so it is
 * stored in the same transaction as those records, and needs no topic and no right of its own.
 *
 * @param outputId tells the output from a later topic of the same name
 * @param source the input's name and id, or empty if the receipt does not say
 * @param end an offset that the output's partition has reached, or 0 if the receipt does not say
 */
record Receipt(String output, String outputId, Set<Hole> holes, String source, long end) {
  private static final String VERSION = "s4-copy/1";
  private static final String SOURCE = "from=";
  private static final String END = "end=";

  /** The metadata of a position from which nothing has been read yet. */
  static final String START = VERSION + " start";

  /** Null at the start, and for what another program has committed. */
  static @Nullable Receipt of(@Nullable OffsetAndMetadata position) {
    List<String> words = List.of((position == null ? "" : position.metadata()).split(" ", -1));
    if (words.size() < 3 || !words.get(0).equals(VERSION)) {
      return null;
    }
    List<String> optional = words.subList(3, words.size());
    String end = value(optional, END);
    return new Receipt(
        words.get(1),
        words.get(2),
        Arrays.stream(Hole.values())
            .filter(hole -> optional.contains(hole.word))
            .collect(toUnmodifiableSet()),
        value(optional, SOURCE),
        end.matches("\\d{1,18}") ? Long.parseLong(end) : 0);
  }

  private static String value(List<String> words, String name) {
    return words.stream()
        .filter(word -> word.startsWith(name))
        .map(word -> word.substring(name.length()))
        .findFirst()
        .orElse("");
  }

  /** Whether a copy has committed this position, at its start or later. */
  static boolean isOurs(OffsetAndMetadata position) {
    return position.metadata().startsWith(VERSION + " ");
  }

  static String source(String input, String id) {
    return input + ":" + id;
  }

  /** One that names another input is in order: {@code --move-group} has carried it over. */
  boolean isForAnEarlier(String input, String id) {
    return source.startsWith(source(input, "")) && !source.equals(source(input, id));
  }

  @Override
  public String toString() {
    return String.join(" ", VERSION, output, outputId)
        + holes.stream().sorted().map(hole -> " " + hole.word).collect(joining())
        + (source.isEmpty() ? "" : " " + SOURCE + source)
        + (end == 0 ? "" : " " + END + end);
  }
}
