package io.s4sigma.cli.people;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Lines;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.support.Utf8Text;
import io.s4sigma.erasure.StoreAdmin;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * A file with a name or a key id on each line. No error quotes a line, or the file's own name: that
 * may be a person's, typed in its place.
 */
final class PeopleFile {
  static final int MAX_ENTRIES = 1_000_000;

  /** The longest name, and room for spaces around it. */
  private static final int MAX_LINE_BYTES = 4 * PersonName.MAX_BYTES;

  private static final Pattern PADDING = Pattern.compile("^[ \t]++|(?<![ \t])[ \t]++\\z");
  private static final Pattern ID = Pattern.compile("\\p{XDigit}{16}");
  private static final String ONE_ON_A_LINE = "give a file with one on each line";

  /**
   * A line that is not blank. {@code id} is null if no key has its name, and {@code digest} if it
   * has an id.
   */
  @SuppressWarnings("ArrayRecordComponent") // Lines are never compared.
  record PersonLine(long line, @Nullable Long id, byte @Nullable [] digest) {}

  @Parameters(
      paramLabel = "FILE",
      hideParamSyntax = true,
      description = "A file with a name on each line, or - for standard input. Never a name.")
  private List<String> words = new ArrayList<>();

  @Option(names = "--ids", description = "The file has key ids in place of names.")
  private boolean ids;

  boolean isGiven() {
    return !words.isEmpty();
  }

  boolean hasIds() {
    return ids;
  }

  boolean isStandardInput() {
    return words.equals(List.of("-"));
  }

  /** Reads all of it, and looks each name up at once, so that none is kept. */
  List<PersonLine> read(Stdio stdio, StoreAdmin store) throws IOException {
    List<PersonLine> entries = new ArrayList<>();
    try (InputStream opened = isStandardInput() ? null : open()) {
      Lines lines = new Lines(opened == null ? stdio.in() : opened, MAX_LINE_BYTES, ONE_ON_A_LINE);
      for (byte[] bytes; (bytes = lines.next()) != null; ) {
        long line = lines.number();
        String text = text(bytes, line);
        if (text.isEmpty()) {
          continue;
        }
        if (entries.size() == MAX_ENTRIES) {
          throw Failure.usage("the file has more than a million entries", "split it");
        }
        entries.add(ids ? new PersonLine(line, id(text, line), null) : find(text, line, store));
      }
    }
    if (entries.isEmpty()) {
      // A program before this one may have failed.
      throw Failure.usage(ids ? "the file has no ids" : "the file has no names", ONE_ON_A_LINE);
    }
    return entries;
  }

  private InputStream open() {
    try {
      if (words.size() == 1 && !Files.isDirectory(Path.of(words.get(0)))) {
        return Files.newInputStream(Path.of(words.get(0)));
      }
    } catch (IOException | InvalidPathException e) {
      // Its message has the path.
    }
    throw Failure.usage(
        "this command takes one file that it can read, and never a name",
        "check the path and the rights, or give - and pipe the lines in");
  }

  private static String text(byte[] bytes, long line) {
    String text = Utf8Text.decode(bytes).orElseThrow(() -> Failure.notUtf8("line " + line));
    return PADDING.matcher(text).replaceAll("");
  }

  private static long id(String text, long line) {
    if (!ID.matcher(text).matches()) {
      throw Failure.usage(
          "line " + line + " is not a key id of 16 hexadecimal digits",
          "give what 's4 people status --erased' prints; for names, leave --ids out");
    }
    return HexFormat.fromHexDigitsToLong(text);
  }

  private static PersonLine find(String text, long line, StoreAdmin store) {
    PersonName name;
    try {
      name = PersonName.of(text);
    } catch (IllegalArgumentException e) {
      throw Failure.usage("the name on line " + line + " " + e.getMessage(), ONE_ON_A_LINE);
    }
    byte[] digest = store.digest(name);
    OptionalLong id = store.find(digest);
    return new PersonLine(line, id.isPresent() ? id.getAsLong() : null, digest);
  }
}
