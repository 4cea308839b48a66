package io.s4sigma.streams.position;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toUnmodifiableSet;

import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.streams.placement.Placement;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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
 * @param person the copy's {@code s4.person}, as {@link #personOf} words it
 * @param erased whether erased records were left out, which is no hole
 */
record Receipt(
    Placement placement,
    String output,
    String outputId,
    Set<Hole> holes,
    String source,
    List<Long> ends,
    String person,
    boolean erased) {
  static final String NOBODY = "none";

  private static final String ERASED = "erased";
  private static final String SOURCE = "from=";
  private static final String END = "end=";

  /**
   * Version 2 is for topics with a record-key secret. Releases that know only version 1 refuse it,
   * as they must: they would go on with other keys and partitions. Version 3 is the same for
   * people: older releases would seal for nobody, and forget what was left out.
   */
  private static final Pattern HEAD =
      Pattern.compile(
          "s4-copy/(?:1|(?:2|3 person=(?<person>\\S+)) (?<input>\\w+) (?<output>\\w+) (?<partitions>\\d{1,9})) (?<words>.*)");

  /** Of a copy that has had nothing to do with people. */
  Receipt(
      Placement placement,
      String output,
      String outputId,
      Set<Hole> holes,
      String source,
      List<Long> ends) {
    this(placement, output, outputId, holes, source, ends, NOBODY, false);
  }

  /** In one word, whatever a header's name is. */
  static String personOf(PersonSetting setting) {
    return switch (setting.kind()) {
      case UNSET, NONE -> NOBODY;
      case KEY -> "key";
      case HEADER -> "header:" + URLEncoder.encode(setting.argument(), UTF_8);
      case FIELD -> throw new IllegalArgumentException("A copy looks into no value.");
    };
  }

  /** The metadata of a position from which nothing has been read yet. */
  static String start(Placement placement) {
    return head(placement) + " start";
  }

  private static String head(Placement placement) {
    return placement.equals(Placement.CLEAR) ? "s4-copy/1" : "s4-copy/2 " + words(placement);
  }

  private static String words(Placement placement) {
    return placement.inputSecret() + " " + placement.outputSecret() + " " + placement.partitions();
  }

  /** Of a position that a copy has committed, at its start or later. Null for any other. */
  static @Nullable Placement placementOf(OffsetAndMetadata position) {
    Matcher head = HEAD.matcher(position.metadata());
    return head.matches() ? placement(head) : null;
  }

  private static Placement placement(Matcher head) {
    return head.group("input") == null
        ? Placement.CLEAR
        : new Placement(
            head.group("input"), head.group("output"), Integer.parseInt(head.group("partitions")));
  }

  /** Null at the start, and for what another program has committed. */
  static @Nullable Receipt of(@Nullable OffsetAndMetadata position) {
    Matcher head = HEAD.matcher(position == null ? "" : position.metadata());
    List<String> words = head.matches() ? List.of(head.group("words").split(" ", -1)) : List.of();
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
            : List.of(),
        Objects.requireNonNullElse(head.group("person"), NOBODY),
        optional.contains(ERASED));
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
    String head =
        erased || !person.equals(NOBODY)
            ? "s4-copy/3 person=" + person + " " + words(placement)
            : head(placement);
    return String.join(" ", head, output, outputId)
        + holes.stream().sorted().map(hole -> " " + hole.word).collect(joining())
        + (erased ? " " + ERASED : "")
        + (source.isEmpty() ? "" : " " + SOURCE + source)
        + (ends.stream().allMatch(end -> end == 0)
            ? ""
            : " " + END + ends.stream().map(String::valueOf).collect(joining(",")));
  }
}
