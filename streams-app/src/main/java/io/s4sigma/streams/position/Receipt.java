package io.s4sigma.streams.position;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toUnmodifiableSet;

import io.s4sigma.streams.placement.Placement;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Where the records before a position went. It is the metadata of the committed offset, so it is
 * stored in the same transaction as those records, and needs no topic and no right of its own.
 *
 * @param outputId tells the output from a later topic of the same name
 * @param source the input's name and id, or empty if the receipt does not say
 * @param ends what the output has reached, as {@link Placement#ends} lists it, or empty if the
 *     receipt does not say
 */
record Receipt(
    Placement placement,
    String output,
    String outputId,
    Set<Hole> holes,
    String source,
    List<Long> ends) {
  private static final String SOURCE = "from=";
  private static final String END = "end=";

  /**
   * Version 2 is for topics with a record-key secret. Releases that know only version 1 refuse it,
   * as they must: they would go on with other keys and partitions.
   */
  private static final Pattern HEAD =
      Pattern.compile("s4-copy/(?:1|2 (\\w+) (\\w+) (\\d{1,9})) (.*)");

  /** The metadata of a position from which nothing has been read yet. */
  static String start(Placement placement) {
    return head(placement) + " start";
  }

  private static String head(Placement placement) {
    return placement.equals(Placement.CLEAR)
        ? "s4-copy/1"
        : "s4-copy/2 "
            + placement.inputSecret()
            + " "
            + placement.outputSecret()
            + " "
            + placement.partitions();
  }

  /** Of a position that a copy has committed, at its start or later. Null for any other. */
  static @Nullable Placement placementOf(OffsetAndMetadata position) {
    Matcher head = HEAD.matcher(position.metadata());
    return head.matches() ? placement(head) : null;
  }

  private static Placement placement(Matcher head) {
    return head.group(1) == null
        ? Placement.CLEAR
        : new Placement(head.group(1), head.group(2), Integer.parseInt(head.group(3)));
  }

  /** Null at the start, and for what another program has committed. */
  static @Nullable Receipt of(@Nullable OffsetAndMetadata position) {
    Matcher head = HEAD.matcher(position == null ? "" : position.metadata());
    List<String> words = head.matches() ? List.of(head.group(4).split(" ", -1)) : List.of();
    if (words.size() < 2) {
      return null;
    }
    List<String> optional = words.subList(2, words.size());
    List<String> ends = List.of(value(optional, END).split(",", -1));
    return new Receipt(
        placement(head),
        words.get(0),
        words.get(1),
        Arrays.stream(Hole.values())
            .filter(hole -> optional.contains(hole.word))
            .collect(toUnmodifiableSet()),
        value(optional, SOURCE),
        ends.stream().allMatch(end -> end.matches("\\d{1,18}"))
            ? ends.stream().map(Long::valueOf).toList()
            : List.of());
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
    return placementOf(position) != null;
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
    return String.join(" ", head(placement), output, outputId)
        + holes.stream().sorted().map(hole -> " " + hole.word).collect(joining())
        + (source.isEmpty() ? "" : " " + SOURCE + source)
        + (ends.stream().allMatch(end -> end == 0)
            ? ""
            : " " + END + ends.stream().map(String::valueOf).collect(joining(",")));
  }
}
