package io.s4sigma.cli.people;

import io.s4sigma.cli.people.PeopleFile.PersonLine;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.Table;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.erasure.StoreAdmin.State;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    header = "Show a store's counts, the keys of the people in a file, or the erased ids.",
    description = "Erasing forgets the name, so an erased name is unknown. Its key's id is erased.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 people status --store jdbc:sqlite:people.db",
      "  s4 people status --store jdbc:sqlite:people.db names.txt",
      "  s4 people status --command-config my.properties --erased"
    })
final class PeopleStatusCommand extends StoreCommand {
  @Mixin private PeopleFile file = new PeopleFile();

  @Option(names = "--erased", description = "Print the id of every erased key, one on a line.")
  private boolean erased;

  PeopleStatusCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(StoreSettings settings) throws IOException {
    boolean byLine = file.isGiven() || file.hasIds();
    if (erased && byLine) {
      throw Failure.usage("--erased takes no file", "leave one of the two out");
    }
    try (StoreAdmin store = StoreAdmin.open(settings)) {
      if (byLine) {
        printLines(file.read(stdio, store), store);
      } else if (erased) {
        store.forEachErased(this::printId);
      } else {
        StoreAdmin.Counts counts = store.counts();
        new Table()
            .row("live keys", counts.live())
            .row("erased keys", counts.erased())
            .row("recheck ms", store.recheck().toMillis())
            .print(stdio);
      }
    }
  }

  private void printLines(List<PersonLine> entries, StoreAdmin store) throws IOException {
    LineReport report = new LineReport(stdio);
    for (PersonLine entry : entries) {
      Long id = entry.id();
      State state = id == null ? State.UNKNOWN : store.state(id);
      report.add(entry, state.name().toLowerCase(Locale.ROOT));
    }
    report.finish();
  }

  private void printId(long id) {
    try {
      stdio.println(KeyNames.id(id));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
