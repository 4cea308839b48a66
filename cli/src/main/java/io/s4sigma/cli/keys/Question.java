package io.s4sigma.cli.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Lines;
import java.io.IOException;
import picocli.CommandLine.Option;

/** Asks before an edit that cannot be undone, unless the answer was given as an option. */
final class Question {
  private static final int MAX_ANSWER_BYTES = 1000;

  @Option(names = "--yes", description = "Do not ask.")
  private boolean yes;

  /** Call it before the keyring's lock is taken, so that a question left open holds nobody up. */
  void requireYes(Stdio stdio, String question, String otherwise) throws IOException {
    if (yes) {
      return;
    }
    stdio.err().print(question + " [y/N] ");
    stdio.err().flush();
    byte[] answer = new Lines(stdio.in(), MAX_ANSWER_BYTES, "answer y or n").next();
    if (answer == null) {
      stdio.err().println();
      throw Failure.usage("there was no answer, so " + otherwise, "in a script, add --yes");
    }
    if (!new String(answer, UTF_8).strip().matches("(?i)y|yes")) {
      throw new Failure(Failure.FINDING, otherwise, "");
    }
  }
}
