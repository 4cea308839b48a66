package io.s4sigma.cli.people;

import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Prints each line's key and state at once, since an erased name cannot be looked up again. A
 * failure of the output waits for {@link #finish}, so that it cuts no erasure short.
 */
final class LineReport {
  private final Stdio stdio;
  private @Nullable IOException failure;

  LineReport(Stdio stdio) {
    this.stdio = stdio;
    row("LINE", "KEY", "STATE");
  }

  void add(PeopleFile.PersonLine entry, String state) {
    Long id = entry.id();
    row(entry.line(), id == null ? "-" : KeyNames.id(id), state);
  }

  private void row(Object line, String key, String state) {
    try {
      if (failure == null) {
        stdio.println("%-7s  %-16s  %s".formatted(line, key, state));
        stdio.out().flush();
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  void finish() throws IOException {
    if (failure != null) {
      throw failure;
    }
  }
}
