package io.s4sigma.cli.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import java.io.IOException;
import picocli.CommandLine.Option;

/** Asks before a step that cannot be undone, unless the answer was given as an option. */
public final class Question {
  private static final int MAX_ANSWER_BYTES = 1000;

  @Option(names = "--yes", description = "Do not ask.")
  private boolean yes;

  public boolean isAnswered() {
    return yes;
  }

  /** Call it before any lock is taken, so that a question left open holds nobody up. */
  public void requireYes(Stdio stdio, String question, String otherwise) throws IOException {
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
