package io.s4sigma.cli.people;

import io.s4sigma.cli.people.PeopleFile.PersonLine;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Question;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.erasure.StoreAdmin.State;
import io.s4sigma.erasure.StoreException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "erase",
    header = "Erase people's keys, which makes their records unreadable for good.",
    description = {
      "Reads the whole file, asks, and reports by line number and key id. It then waits until running",
      "clients have had time to learn of it. Exits with 1 if the store does not know a line; the others",
      "are erased all the same."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 people erase --store jdbc:sqlite:people.db names.txt",
      "  s4 people erase --command-config my.properties --yes - < names.txt",
      "  s4 people erase --command-config my.properties --ids --mark-unknown erased.txt"
    })
final class PeopleEraseCommand extends StoreCommand {
  @Mixin private PeopleFile file = new PeopleFile();
  @Mixin private Question question = new Question();

  @Option(
      names = "--mark-unknown",
      description =
          "With --ids, mark an id that the store does not know as erased, as after a restore."
              + " Readers then pass over its records.")
  private boolean markUnknown;

  @Option(
      names = "--no-wait",
      description =
          "Do not wait for running clients. What they send for these people meanwhile is lost.")
  private boolean noWait;

  PeopleEraseCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(StoreSettings settings) throws IOException {
    if (markUnknown && !file.hasIds()) {
      throw Failure.usage("--mark-unknown is for key ids", "add --ids, or leave it out");
    }
    if (file.isStandardInput() && !question.isAnswered()) {
      throw Failure.usage(
          "standard input has the lines, so it cannot answer a question too",
          "add --yes, or give a file");
    }
    LineReport report;
    long unknown;
    try (StoreAdmin store = StoreAdmin.open(settings)) {
      List<PersonLine> entries = file.read(stdio, store);
      ask(entries, store);
      report = new LineReport(stdio);
      try {
        unknown = erase(entries, store, report);
        // An earlier run may have been stopped before this step or the wait, so neither is left
        // out.
        store.scrub();
        await(store.recheck());
        tellWhoIsBack(entries, store);
      } catch (StoreException e) {
        throw failure(
            e, "the erasure is not complete: run it again, and expect erased names to be unknown");
      }
    }
    report.finish();
    if (unknown > 0) {
      throw new Failure(
          Failure.FINDING,
          "lines that the store does not know: " + unknown,
          file.hasIds()
              ? "check --store; if a restore has lost those keys, add --mark-unknown"
              : "check --store and the spelling, case included; a name that was erased before is"
                  + " unknown too; for a file of key ids, add --ids");
    }
  }

  private void ask(List<PersonLine> entries, StoreAdmin store) throws IOException {
    if (question.isAnswered()) {
      return;
    }
    long keys =
        entries.stream()
            .flatMap(entry -> Stream.ofNullable(entry.id()))
            .distinct()
            .map(store::state)
            .filter(state -> state == State.LIVE || (markUnknown && state == State.UNKNOWN))
            .count();
    if (keys > 0) {
      stdio.say("personal keys to erase: " + keys);
      stdio.say("every record under them becomes unreadable for good, in mirrors and backups too");
      question.requireYes(stdio, "Erase them?", "nothing was erased");
    }
  }

  /** Returns how many lines are unknown. */
  private long erase(List<PersonLine> entries, StoreAdmin store, LineReport report) {
    long unknown = 0;
    for (PersonLine entry : entries) {
      Long id = entry.id();
      if (id != null && markUnknown && store.mark(id)) {
        report.add(entry, "marked");
      } else if (id != null && store.erase(id)) {
        report.add(entry, "erased");
      } else if (id != null && store.state(id) == State.ERASED) {
        report.add(entry, "already-erased");
      } else {
        unknown++;
        report.add(entry, "unknown");
      }
    }
    return unknown;
  }

  /**
   * That is their right, but it is also what a pipeline does with records that it had just read.
   */
  private void tellWhoIsBack(List<PersonLine> entries, StoreAdmin store) {
    for (PersonLine entry : entries) {
      if (entry.id() != null && entry.digest() != null && store.find(entry.digest()).isPresent()) {
        stdio.say(
            "the person on line %d has a new key already, so something still writes their records; if those are old ones, stop it and erase again"
                .formatted(entry.line()));
      }
    }
  }

  private void await(Duration recheck) {
    if (noWait) {
      stdio.say(
          "for up to %d ms, running clients may still use these keys, and what they seal under them is lost"
              .formatted(recheck.toMillis()));
      return;
    }
    stdio.say(
        "waiting %d ms, the store's recheck time: until then running clients may still use these keys"
            .formatted(recheck.toMillis()));
    try {
      Thread.sleep(recheck.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failure.unable("the wait was interrupted", "run it again");
    }
  }
}
