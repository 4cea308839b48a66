package io.s4sigma.cli.keys.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import io.s4sigma.cli.keys.choice.KeyRequest;
import io.s4sigma.cli.keys.choice.Keyrings;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.KeyringText;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.LockedKeyring.Contents;
import io.s4sigma.core.keyring.RecordKeySecret;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Changes a keyring in place, and leaves its comments, layout and encoding as they were. */
public final class KeyringEdit {
  private static final Pattern COMMENT_OR_STATEMENT = Pattern.compile("#[^\r\n]*|[^#;\r\n]+;?");
  private static final Pattern LINE_BREAK = Pattern.compile("\r\n|\r|\n");

  /** A UTF-8 byte-order mark, as it reads in a file that is kept as Latin-1. */
  private static final String MISREAD_MARK = "\u00EF\u00BB\u00BF";

  private final Keyring before;
  private final List<KeyEntry> keys;
  private final List<RecordKeySecret> secrets;
  private final StringBuilder text = new StringBuilder();
  private final Charset charset;

  KeyringEdit(Contents contents) {
    byte[] bytes = contents.reveal();
    before = contents.keyring();
    keys = new ArrayList<>(before.entries());
    secrets = new ArrayList<>(before.recordKeySecrets());
    Charset saved = KeyringText.charset(bytes);
    String decoded = KeyringText.decode(bytes);
    Optional<String> exact =
        Stream.of(decoded, "\uFEFF" + decoded)
            .filter(candidate -> Arrays.equals(bytes, candidate.getBytes(saved)))
            .findFirst();
    // A comment may have invalid bytes. Latin-1 gives any bytes back, so they survive.
    charset = exact.isPresent() ? saved : ISO_8859_1;
    text.append(exact.orElseGet(() -> new String(bytes, ISO_8859_1)));
  }

  /** The keyring as it was before this edit. */
  public Keyring before() {
    return before;
  }

  /** Keys with the same dictionary share its line, so that a rotation does not store it again. */
  public void add(KeyEntry key) {
    append(key.revealLine());
    if (key.dictionary() != null) {
      keys.stream()
          .filter(other -> KeyRequest.sameDictionary(key, other))
          .reduce((earlier, later) -> later)
          .ifPresentOrElse(
              twin -> change(dictionaryOf(twin), "" + twin.key(), "$0," + key.key()),
              () -> KeyringWriter.dictionaryLines(List.of(key)).forEach(this::append));
    }
    keys.add(key);
  }

  public void add(RecordKeySecret secret) {
    append(secret.revealLine());
    secrets.add(secret);
  }

  /** The patterns go after the line's last word, and so before any comment. */
  public void addTopics(RecordKeySecret secret, List<String> patterns) {
    MatchResult line = statement("record-keys", secret.toString());
    String more = patterns.stream().map(pattern -> " " + pattern).collect(joining());
    change(line, "[\\w.*-](?=[^\\w.*-]*$)", "$0" + more);
  }

  private void append(String line) {
    Matcher lineBreak = LINE_BREAK.matcher(text);
    int at = statement(words -> words.equals(List.of(KeyringParser.LAST_LINE))).start();
    String ending = text.charAt(at - 1) != ';' && lineBreak.find() ? lineBreak.group() : ";";
    text.insert(at, line + ending);
  }

  public void setRole(KeyEntry key, boolean writes) {
    change(statement(key), "write|read", writes ? "write" : "read");
  }

  private void change(MatchResult line, String regex, String replacement) {
    text.replace(line.start(), line.end(), line.group().replaceFirst("(?i)" + regex, replacement));
  }

  /** A dictionary goes with the last key that it names. */
  public void remove(KeyEntry key) {
    delete(statement(key));
    if (key.dictionary() != null) {
      MatchResult line = dictionaryOf(key);
      if (named(words(line)).size() == 1) {
        delete(line);
      } else {
        change(line, ",%1$s|%1$s,?".formatted(key.key()), "");
      }
    }
    keys.remove(key);
  }

  private void delete(MatchResult line) {
    Matcher lineBreak = LINE_BREAK.matcher(text).region(line.end(), text.length());
    boolean alone = text.charAt(line.start() - 1) != ';' && lineBreak.lookingAt();
    text.delete(line.start(), alone ? lineBreak.end() : line.end());
  }

  private MatchResult statement(KeyEntry key) {
    return statement("key", key.key().toString());
  }

  private MatchResult statement(String keyword, String id) {
    return statement(
        words -> words.size() > 3 && words.get(0).equals(keyword) && words.get(1).equals(id));
  }

  private MatchResult dictionaryOf(KeyEntry key) {
    return statement(words -> named(words).contains("" + key.key()));
  }

  /** The ids in a dictionary's line, and none for any other. */
  private static List<String> named(List<String> words) {
    return !words.isEmpty() && words.get(0).equals("dictionary")
        ? KeyringParser.dictionaryIds(words)
        : List.of();
  }

  private static List<String> words(MatchResult part) {
    String line = part.group().replace(MISREAD_MARK, "");
    return KeyringText.lines(line.toLowerCase(Locale.ROOT)).findFirst().orElseThrow().words();
  }

  private MatchResult statement(Predicate<List<String>> wanted) {
    return COMMENT_OR_STATEMENT
        .matcher(text.toString())
        .results()
        .filter(part -> wanted.test(words(part)))
        .findFirst()
        .orElseThrow(KeyringEdit::mixedEncodings);
  }

  Contents result() {
    MatchResult first = statement(words -> words.size() == 2 && words.get(0).equals("s4-keyring"));
    Keyring after = new Keyring(keys, before.join(), secrets);
    change(first, "\\d(?=\\D*$)", "" + KeyringWriter.version(after));
    byte[] bytes = text.toString().getBytes(charset);
    Keyrings.requireFits(bytes, after);
    return new Contents(bytes);
  }

  private static Failure mixedEncodings() {
    return Failure.usage("the keyring is not all in one encoding", "save it again as UTF-8");
  }
}
