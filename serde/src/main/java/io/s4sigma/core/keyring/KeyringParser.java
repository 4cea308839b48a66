package io.s4sigma.core.keyring;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyringText.Line;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a keyring, whose version is that of the newest format that its keys may have. No error
 * quotes the text, since any word of it may be a secret.
 *
 * <pre>
 * s4-keyring VERSION
 * join SECRET
 * key ID write|read SECRET [PATTERN ...]
 * dictionary ID[,ID ...] BASE64
 * record-keys ID SECRET PATTERN ...
 * end
 * </pre>
 */
public final class KeyringParser {
  private static final String FIRST_LINE = "s4-keyring 1";

  /** Without it, a file that is half written could pass for one with fewer keys or topics. */
  public static final String LAST_LINE = "end";

  private static final Pattern KEY_ID = Pattern.compile("\\p{XDigit}{16}");

  /** A key that waits for the end, since its dictionary may come after it. */
  private record KeyLine(Line line, Secret secret, boolean writes, List<String> patterns) {}

  private record DictionaryLine(Line line, KeyDictionary dictionary) {}

  private final int length;
  private final List<KeyLine> keys = new ArrayList<>();

  /** By the ids that they name, in lower case. */
  private final Map<String, DictionaryLine> dictionaries = new LinkedHashMap<>();

  private final RecordKeyLines recordKeys = new RecordKeyLines();
  private @Nullable Secret join;
  private @Nullable Line last;
  private Format newest = Format.V1;

  private KeyringParser(int length) {
    this.length = length;
  }

  /** Reads a keyring, or throws a {@link KeyringException} that gives the line. */
  public static Keyring parse(String text) {
    if (text.length() > KeyringText.MAX_BYTES) {
      throw tooLarge();
    }
    KeyringParser parser = new KeyringParser(text.length());
    KeyringText.statements(text).forEachRemaining(parser::read);
    return parser.keyring();
  }

  public static KeyringException tooLarge() {
    return new KeyringException("It is larger than 16 MiB. Check that it is a keyring.");
  }

  private void read(Line line) {
    Line before = last;
    last = line;
    if (before == null) {
      first(line);
      return;
    }
    if (before.keyword().equals(LAST_LINE)) {
      throw moreFollows(before);
    }
    switch (line.keyword()) {
      case "key" -> key(line);
      case "join" -> join(line);
      case "dictionary" -> dictionary(line);
      case RecordKeySecret.KEYWORD -> {
        requireRoomFor(Format.V3, "A record-key secret", line);
        recordKeys.read(line);
      }
      case LAST_LINE -> {
        if (line.words().size() > 1) {
          throw moreFollows(line);
        }
      }
      default ->
          throw line.error(
              "A line starts with 'key', 'join', 'dictionary', 'record-keys' or 'end'. Start a comment with #, and"
                  + " keep each key and each dictionary on one line.");
    }
  }

  private static KeyringException moreFollows(Line end) {
    return end.error("More follows 'end'. Move 'end' to the last line.");
  }

  private Keyring keyring() {
    if (last == null) {
      throw new KeyringException("It is empty. Make a keyring with 's4 keys new FILE'.");
    }
    if (!last.keyword().equals(LAST_LINE)) {
      throw last.error(
          "The keyring stops here without 'end', so it may be cut short. If it is whole, add 'end'"
              + " as its last line.");
    }
    List<KeyEntry> entries = new ArrayList<>();
    Set<String> ids = new HashSet<>();
    Set<String> written = new HashSet<>();
    for (KeyLine key : keys) {
      String id = key.line.words().get(1).toLowerCase(Locale.ROOT);
      KeyEntry entry = entry(key, id);
      if (!ids.add(id)) {
        throw key.line.error("Key " + entry.key() + " is listed twice. Keep one of the lines.");
      }
      List<String> topics = entry.patterns().isEmpty() ? List.of("*") : entry.patterns();
      if (entry.writes() && !topics.stream().allMatch(written::add)) {
        throw key.line.error(
            "An earlier key writes the same topics. Change one of the two to 'read'.");
      }
      entries.add(entry);
    }
    dictionaries.forEach(
        (id, named) -> {
          if (!ids.contains(id)) {
            throw named.line.error(
                "The dictionary names a key that is not in the keyring. Restore the key's line, or"
                    + " take its id out, and with the last id the whole line.");
          }
        });
    return new Keyring(entries, join, recordKeys.secrets());
  }

  private KeyEntry entry(KeyLine key, String id) {
    DictionaryLine named = dictionaries.get(id);
    boolean needed = key.secret.needsDictionary();
    if (needed && named == null) {
      throw key.line.error(
          "The key has a dictionary, but no 'dictionary' line names its id. Copy that line too.");
    }
    if (!needed && named != null) {
      throw key.line.error(
          "The dictionary in line "
              + named.line.number()
              + " names this key, whose prefix says that it has none. Copy both lines again.");
    }
    KeyEntry entry =
        new KeyEntry(key.secret, named == null ? null : named.dictionary, key.writes, key.patterns);
    if (!entry.key().toString().equals(id)) {
      throw key.line.error(
          named == null
              ? "The id is not that of the secret, so one is damaged. Copy the line again."
              : "The id is not that of the secret and the dictionary, so one is damaged. Copy this"
                  + " line and line "
                  + named.line.number()
                  + " again.");
    }
    return entry;
  }

  private void first(Line line) {
    List<String> words = line.words();
    if (words.get(0).startsWith("${")) {
      throw line.error("No ConfigProvider resolved this ${...} reference. Check config.providers.");
    }
    if (line.keyword().equals(LockedKeyring.KEYWORD)) {
      throw new KeyringException(
          "It is locked. Name its KMS key in s4.kms.keys, or give the tool --kms URI. 's4 keys list"
              + " FILE' shows the URIs that the file claims.");
    }
    if (!line.keyword().equals("s4-keyring")) {
      throw line.error(
          "A keyring starts with '"
              + FIRST_LINE
              + "'. Make one with 's4 keys new FILE'; a bare key"
              + " belongs in s4.key.");
    }
    if (words.size() > 2) {
      throw line.error("More follows the version. Put a line break or ';' between the lines.");
    }
    String version = words.size() < 2 ? "" : words.get(1);
    Format known = version.matches("\\d") ? Format.of(Integer.parseInt(version)) : null;
    if (known == null) {
      throw line.error(
          "This release reads only keyring version " + Format.versions() + ". Upgrade s4sigma.");
    }
    newest = known;
    if (version.equals("1") && length > KeyringText.MAX_BYTES_OF_1) {
      throw new KeyringException("It is larger than 1 MiB, the most for version 1. Split it.");
    }
  }

  private void join(Line line) {
    if (line.words().size() != 2 || join != null) {
      throw line.error("Write 'join SECRET', and only once.");
    }
    join = secret(line, line.words().get(1));
    if (!join.prefix().isEmpty()) {
      throw line.error("The join secret has no prefix, but this one has a key's. Remove it.");
    }
  }

  private void key(Line line) {
    List<String> words = line.words();
    String role = words.size() < 4 ? "" : words.get(2).toLowerCase(Locale.ROOT);
    if (!role.equals("write") && !role.equals("read")) {
      throw line.error("Write 'key ID write SECRET' or 'key ID read SECRET', then any topics.");
    }
    Secret secret = secret(line, words.get(3));
    requireRoomFor(secret.format(), "A format-" + secret.format().version() + " key", line);
    keys.add(new KeyLine(line, secret, role.equals("write"), patterns(line, 4)));
  }

  private void dictionary(Line line) {
    requireRoomFor(Format.V2, "A dictionary", line);
    List<String> words = line.words();
    List<String> ids = dictionaryIds(words);
    if (ids.isEmpty() || !ids.stream().allMatch(KEY_ID.asMatchPredicate())) {
      throw line.error("Write 'dictionary ID,ID BASE64', with no space or break in the Base64.");
    }
    DictionaryLine named;
    try {
      named = new DictionaryLine(line, KeyDictionary.parse(words.get(words.size() - 1)));
    } catch (KeyringException e) {
      throw line.error(String.valueOf(e.getMessage()));
    }
    for (String id : ids) {
      if (dictionaries.put(id.toLowerCase(Locale.ROOT), named) != null) {
        throw line.error("A key is named twice for a dictionary. Name each key once.");
      }
    }
  }

  /** The ids in the words of a dictionary's line, between the keyword and the Base64. */
  public static List<String> dictionaryIds(List<String> words) {
    return items(words.subList(1, Math.max(1, words.size() - 1)));
  }

  private void requireRoomFor(Format format, String what, Line line) {
    if (format.isNewerThan(newest)) {
      throw line.error(
          "%s needs 's4-keyring %d' as the first line. Upgrade every client of the keyring, then change that line."
              .formatted(what, format.version()));
    }
  }

  /** What stands between commas or spaces. */
  private static List<String> items(List<String> words) {
    return words.stream()
        .flatMap(word -> Arrays.stream(word.split(",")))
        .filter(item -> !item.isEmpty())
        .toList();
  }

  static List<String> patterns(Line line, int from) {
    List<String> given = line.words().subList(from, line.words().size());
    List<String> patterns = items(given).stream().distinct().toList();
    if (given.isEmpty() != patterns.isEmpty()
        || !patterns.stream().allMatch(TopicPattern::isValid)) {
      throw line.error(
          "A topic pattern has only letters, digits, '.', '_', '-' and '*'. It is not a regular"
              + " expression.");
    }
    return patterns;
  }

  static Secret secret(Line line, String text) {
    try {
      return Secret.parse(text);
    } catch (KeyringException e) {
      throw line.error("The secret " + e.getMessage() + ". Copy the line again.");
    }
  }
}
