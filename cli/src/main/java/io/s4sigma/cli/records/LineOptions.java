package io.s4sigma.cli.records;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeySeparator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which parts the lines of {@code produce} have. */
final class LineOptions {
  @Option(
      names = "--key-separator",
      paramLabel = "TEXT",
      description =
          "Each line is a record key, this text (\\t is a tab) and a value. The record key is"
              + " readable unless the keyring has a secret for the topic.")
  private @Nullable String keySeparator;

  @Option(
      names = "--headers-delimiter",
      paramLabel = "TEXT",
      description =
          "Each line starts with headers, as in NAME:VALUE,NAME:VALUE, and this text. Only those"
              + " in --sealed-header are encrypted.")
  private @Nullable String headersDelimiter;

  @Option(
      names = "--headers-separator",
      paramLabel = "TEXT",
      description = "What stands between two headers. Default: a comma.")
  private @Nullable String headersSeparator;

  @Option(
      names = "--headers-key-separator",
      paramLabel = "TEXT",
      description = "What stands between a header's name and its value. Default: a colon.")
  private @Nullable String headersKeySeparator;

  @Option(
      names = "--null-marker",
      paramLabel = "TEXT",
      description = "A key, value or header value that is this text is sent as null.")
  private @Nullable String nullMarker;

  LineParser parser(Stdio stdio) {
    return new LineParser(
        headers(stdio),
        keySeparator == null ? null : new KeySeparator(keySeparator, stdio),
        nullMarker == null ? null : nullMarker.getBytes(stdio.argumentCharset()));
  }

  private LineParser.@Nullable HeaderSyntax headers(Stdio stdio) {
    if (headersDelimiter == null) {
      if (headersSeparator != null || headersKeySeparator != null) {
        throw Failure.usage(
            "a separator for headers was given, but the lines have no headers",
            "add --headers-delimiter TEXT, which ends the headers of a line");
      }
      return null;
    }
    String between = Objects.requireNonNullElse(headersSeparator, ",");
    String afterName = Objects.requireNonNullElse(headersKeySeparator, ":");
    LineParser.HeaderSyntax syntax =
        new LineParser.HeaderSyntax(
            new KeySeparator("--headers-delimiter", headersDelimiter, stdio),
            new KeySeparator("--headers-separator", between, stdio),
            new KeySeparator("--headers-key-separator", afterName, stdio));
    if (syntax.isAmbiguous()) {
      throw Failure.usage(
          "--headers-delimiter, --headers-separator and --headers-key-separator do not all differ",
          "give each a text of its own; the last two are , and : by default");
    }
    return syntax;
  }
}
