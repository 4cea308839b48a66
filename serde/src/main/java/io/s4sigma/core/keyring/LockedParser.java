package io.s4sigma.core.keyring;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyringText.Line;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a locked keyring, whose lines have a fixed order. No error quotes them. */
public final class LockedParser {
  private static final int TAG_BYTES = 16;
  private static final int MAX_LISTED_WORDS = 1_000_000;
  private static final Pattern KEY =
      Pattern.compile("[0-9a-f]{16} (read|write) \\d (0|[1-9]\\d{0,5})");
  private static final Pattern SECRET_ID = Pattern.compile("[0-9a-f]{16}");

  private final Iterator<Line> lines;
  private @Nullable Line next;
  private int listedWords;

  private LockedParser(String text) {
    if (text.length() > KeyringText.MAX_BYTES) {
      throw KeyringParser.tooLarge();
    }
    lines = KeyringText.statements(text);
    advance();
  }

  /** Whether the text starts as a locked keyring of any version. */
  public static boolean isLocked(String text) {
    return new LockedParser(text).at(LockedKeyring.KEYWORD);
  }

  /** Finds accidental damage. Only {@link LockedKeyring#open} shows that the file is genuine. */
  public static LockedKeyring parse(String text) {
    if (!isLocked(text)) {
      KeyringParser.parse(text);
      throw notLocked();
    }
    return new LockedParser(text).file();
  }

  /** Whoever can replace the file could otherwise have us use keys of their own. */
  public static KeyringException notLocked() {
    return new KeyringException(
        "It is not locked, and where a KMS key is named only a locked keyring is trusted. If it is"
            + " yours, run 's4 keys lock FILE --kms URI'.");
  }

  private LockedKeyring file() {
    Line first = take(LockedKeyring.KEYWORD);
    if (!only(first).matches("[12]")) {
      throw first.error("This release reads locked keyrings of version 1 or 2. Upgrade s4sigma.");
    }
    int version = Integer.parseInt(only(first));
    List<String> uris = uris();
    Listing listing = listing(version);
    String body = base64(take("body"), TAG_BYTES, KeyringText.MAX_BYTES);
    String digest = only(take("digest"));
    List<String> wrapped = new ArrayList<>();
    while (wrapped.size() < uris.size()) {
      wrapped.add(base64(take("wrapped"), 1, LockedKeyring.MAX_WRAPPED_BYTES));
    }
    String tag = base64(take("tag"), TAG_BYTES, TAG_BYTES);
    Line end = take(KeyringParser.LAST_LINE);
    if (next != null || end.words().size() > 1) {
      throw end.error("More follows 'end'. Remove it.");
    }
    LockedKeyring locked =
        new LockedKeyring(version, uris, listing, body, List.copyOf(wrapped), tag);
    if (!HexFormat.of().formatHex(locked.digest()).equals(digest)) {
      throw LockedKeyring.changed();
    }
    return locked;
  }

  private List<String> uris() {
    List<String> uris = new ArrayList<>();
    do {
      Line line = take("kms");
      String uri = only(line).replace(',', ';');
      if (!KmsUri.isValid(uri) || uris.contains(uri) || uris.size() == KmsUri.MAX_COUNT) {
        throw damaged(line);
      }
      uris.add(uri);
    } while (at("kms"));
    return List.copyOf(uris);
  }

  private Listing listing(int version) {
    boolean join = at("join");
    if (join) {
      Line line = take("join");
      if (line.words().size() > 1) {
        throw damaged(line);
      }
    }
    List<Listing.Key> keys = new ArrayList<>();
    while (at("key")) {
      keys.add(key(listed("key"), version));
    }
    List<Listing.RecordKeys> secrets = new ArrayList<>();
    while (version > 1 && at(RecordKeySecret.KEYWORD)) {
      secrets.add(recordKeys(listed(RecordKeySecret.KEYWORD)));
    }
    return new Listing(join, List.copyOf(keys), List.copyOf(secrets));
  }

  private Line listed(String keyword) {
    Line line = take(keyword);
    listedWords += line.words().size();
    if (listedWords > MAX_LISTED_WORDS) {
      throw line.error("The listed keys and topics have over a million words. Split the keyring.");
    }
    return line;
  }

  private static Listing.RecordKeys recordKeys(Line line) {
    List<String> words = line.words();
    if (words.size() < 3
        || !SECRET_ID.matcher(words.get(1)).matches()
        || !words.stream().skip(2).allMatch(TopicPattern::isValid)) {
      throw damaged(line);
    }
    return new Listing.RecordKeys(words.get(1), List.copyOf(words.subList(2, words.size())));
  }

  private static Listing.Key key(Line line, int version) {
    List<String> words = line.words();
    if (words.size() < 5
        || !KEY.matcher(String.join(" ", words.subList(1, 5))).matches()
        || !words.stream().skip(5).allMatch(TopicPattern::isValid)) {
      throw damaged(line);
    }
    Format format = Format.of(Integer.parseInt(words.get(3)));
    if (format == null || LockedKeyring.versionFor(format.version()) > version) {
      throw damaged(line);
    }
    return new Listing.Key(
        words.get(1),
        words.get(2),
        format,
        Integer.parseInt(words.get(4)),
        List.copyOf(words.subList(5, words.size())));
  }

  private static String base64(Line line, int minBytes, int maxBytes) {
    String text = only(line);
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw damaged(line);
    }
    if (bytes.length < minBytes
        || bytes.length > maxBytes
        || !Base64.getEncoder().encodeToString(bytes).equals(text)) {
      throw damaged(line);
    }
    return text;
  }

  private static String only(Line line) {
    if (line.words().size() != 2) {
      throw damaged(line);
    }
    return line.words().get(1);
  }

  private static KeyringException damaged(Line line) {
    return line.error(
        "This is not as 's4 keys' wrote it. Restore the file, with no line joined or wrapped.");
  }

  private boolean at(String keyword) {
    return next != null && next.keyword().equals(keyword);
  }

  private Line take(String keyword) {
    Line line = next;
    if (line == null) {
      throw new KeyringException(
          "It stops before '" + keyword + "', so it is cut short. Copy the file again.");
    }
    if (!at(keyword)) {
      throw line.error(
          "A line that starts with '"
              + keyword
              + "' belongs here. Restore the file, with no line joined or wrapped.");
    }
    advance();
    return line;
  }

  private void advance() {
    next = lines.hasNext() ? lines.next() : null;
  }
}
