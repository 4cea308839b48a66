package io.s4sigma.cipher.format;

import static io.s4sigma.cipher.format.Layout.ALONE;
import static io.s4sigma.cipher.format.Layout.COMPRESSED;
import static io.s4sigma.cipher.format.Layout.KEY;
import static io.s4sigma.cipher.format.Layout.ORDERED;
import static io.s4sigma.cipher.format.Layout.STREAM;
import static io.s4sigma.cipher.format.Layout.TOPIC;
import static io.s4sigma.cipher.format.Layout.WINDOW;
import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A record format: what sets it apart from the others, oldest first. What they share is in {@link
 * Layout}. Each key seals and opens just one.
 */
public enum Format {
  V1(1, "", WINDOW | ORDERED | TOPIC | KEY),
  V2(2, "S4K2", WINDOW | ORDERED | TOPIC | KEY | COMPRESSED | STREAM | ALONE);

  private static final Format[] ALL = values();

  public static final Format NEWEST = ALL[ALL.length - 1];

  /** A pattern for the prefix of a key's text. It also finds those of later releases. */
  public static final String ANY_KEY_PREFIX = "(?i:S4K\\dD?-)";

  private final int version;
  private final String keyMark;
  private final int flags;

  Format(int version, String keyMark, int flags) {
    this.version = version;
    this.keyMark = keyMark;
    this.flags = flags;
  }

  /** Null for a version that this release does not know. */
  public static @Nullable Format of(int version) {
    for (Format format : ALL) {
      if (format.version == version) {
        return format;
      }
    }
    return null;
  }

  /** The known versions for a message, as in "1 or 2". */
  public static String versions() {
    return Arrays.stream(ALL).map(format -> "" + format.version).collect(joining(" or "));
  }

  /** The byte after a record's magic, and the number by which users know the format. */
  public int version() {
    return version;
  }

  public boolean isNewerThan(Format other) {
    return version > other.version;
  }

  /** What stands before the Base64 of a key's text. It may be empty. */
  public String keyPrefix(boolean withDictionary) {
    return keyMark.isEmpty() ? "" : keyMark + (withDictionary ? "D-" : "-");
  }

  /** Whether its records may be compressed, and so whether its keys may have a dictionary. */
  public boolean compresses() {
    return allows(COMPRESSED);
  }

  /** Whether it has short records that belong to no session. */
  public boolean standsAlone() {
    return allows(ALONE);
  }

  /** Whether each record says if its session is in stream mode. Otherwise only a link shows it. */
  public boolean marksStreamMode() {
    return allows(STREAM);
  }

  boolean allows(int given) {
    return (given & ~flags) == 0;
  }

  int shortestRecord() {
    return standsAlone() ? Layout.SHORTEST_RECORD : Layout.shortestRecord(Layout.LINK_BYTES);
  }

  /** The body of the largest value: a full value gains a whole block of padding. */
  int maxBodyBytes() {
    return Layout.MAX_VALUE_BYTES + Layout.BLOCK_BYTES;
  }
}
