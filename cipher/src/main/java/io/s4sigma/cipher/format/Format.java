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
  V2(2, "S4K2", WINDOW | ORDERED | TOPIC | KEY | COMPRESSED | STREAM | ALONE),
  V3(3, "S4K3", V2.flags);

  private static final Format[] ALL = values();

  public static final Format NEWEST = ALL[ALL.length - 1];

  /** A pattern for the prefix of a key or a record-key secret, later formats' included. */
  public static final String ANY_KEY_PREFIX = "(?i:S4K(?:\\dD?|R)-)";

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

  /** The known versions for a message, as in "1, 2 or 3". */
  public static String versions() {
    return Arrays.stream(ALL, 0, ALL.length - 1)
        .map(format -> "" + format.version)
        .collect(joining(", ", "", " or " + NEWEST.version));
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

  /** Whether AES-GCM encrypts each payload before S4σ does. */
  public boolean hasInnerLayer() {
    return isNewerThan(V2);
  }

  /** Whether its keys can seal a header's value. */
  public boolean sealsHeaders() {
    return isNewerThan(V2);
  }

  /** How many bytes the inner layer adds to a payload that is no person's. */
  public int innerBytes(boolean alone) {
    return hasInnerLayer() ? InnerLayout.overhead(false, alone) : 0;
  }

  boolean allows(int given) {
    return (given & ~flags) == 0;
  }

  int shortestRecord() {
    return standsAlone() ? Layout.SHORTEST_RECORD : Layout.shortestRecord(Layout.LINK_BYTES);
  }

  /** The body of the largest value: a block of padding, and another for an inner layer. */
  int maxBodyBytes() {
    return Layout.MAX_VALUE_BYTES + (hasInnerLayer() ? 2 : 1) * Layout.BLOCK_BYTES;
  }
}
