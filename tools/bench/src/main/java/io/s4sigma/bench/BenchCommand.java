package io.s4sigma.bench;

import io.s4sigma.bench.people.Crowd;
import io.s4sigma.bench.workload.Dataset;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.ModuleCommand;
import io.s4sigma.local.postgres.LocalPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code s4 bench} command. Not an API. */
@Command(
    name = "bench",
    header = "Measure speed and stored size against Tink's AES-256-GCM and plain Kafka.",
    description = {
      "Takes over 20 minutes, and needs an idle machine.",
      "Prints the tables, and writes them to results.md with a plot in results.png."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 bench",
      "  s4 bench --quick",
      "  s4 bench --only storage orders.jsonl clicks.jsonl.gz",
      "  s4 bench --only serde --jdk /opt/jdk-25"
    })
public final class BenchCommand implements Callable<Integer>, ModuleCommand {
  private static final String CROWD_PEOPLE = "--crowd-people";
  private static final String CROWD_RECORDS = "--crowd-records";

  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Parameters(
      paramLabel = "FILE",
      description =
          "Sample values of a topic, as for 's4 keys train'. A dictionary is trained on the first"
              + " third, and the rest is measured. Default: generated orders.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--only",
      paramLabel = "PART",
      split = ",",
      description =
          "Run only these parts: serde (time per record, by JMH), compression (its time per record),"
              + " hiding (the time and size of hidden record keys and sealed headers),"
              + " fields (the time that encrypted fields add to JSON), broker (records per second), quota (the same under a byte quota),"
              + " people (the same under personal keys, on PostgreSQL),"
              + " crowd (ten million people and a heap of 256 MiB; runs only if named here),"
              + " stalls (waits in send, far from a broker), storage (bytes per record),"
              + " timing (whether the time depends on secrets).")
  private List<String> only = new ArrayList<>();

  @Option(names = "--quick", description = "One short round of the main cases, for a rough idea.")
  private boolean quick;

  @Option(
      names = "--jdk",
      paramLabel = "DIR",
      description = "The home of a further JDK to time the serde on. May be repeated.")
  private List<Path> jdks = new ArrayList<>();

  @Option(
      names = CROWD_PEOPLE,
      paramLabel = "N",
      description = "How many people the part crowd stores. Default: ${DEFAULT-VALUE}.")
  private int crowdPeople = Crowd.Size.FULL.people();

  @Option(
      names = CROWD_RECORDS,
      paramLabel = "N",
      description = "How many records it writes and reads. Default: ${DEFAULT-VALUE}.")
  private int crowdRecords = Crowd.Size.FULL.records();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where to write the results. Default: ${DEFAULT-VALUE}.")
  private Path out = Path.of("target", "bench");

  @Override
  public int helpOrder() {
    return 50;
  }

  @Override
  public Integer call() {
    Set<Part> parts = parts();
    if (!jdks.isEmpty() && !parts.contains(Part.SERDE)) {
      throw usage("--jdk applies to the serde part alone. Add serde to --only, or leave it out.");
    }
    List<Path> javas = jdks.stream().map(this::java).toList();
    Crowd.Size crowd = crowd(parts);
    if (parts.stream().anyMatch(Part::needsPostgres) && !LocalPostgres.isInstalled()) {
      goWithoutPostgres(parts);
    }
    List<Dataset> samples = samples(parts);
    try {
      new Suite(quick ? Effort.QUICK : Effort.FULL, parts, samples, javas, crowd, out)
          .run(spec.commandLine().getOut(), spec.commandLine().getErr());
      return 0;
    } catch (IOException e) {
      throw Failure.unable("cannot write to " + out + ": " + e, "choose another folder with --out");
    } catch (RunnerException e) {
      throw Failure.unable(
          "JMH failed: " + e.getMessage(),
          "see " + out.resolve("jmh.log") + "; each JDK must be 17 or later");
    } catch (KafkaException | CompletionException e) {
      throw Failure.unable(
          "the run on the broker failed: " + e.getMessage(),
          "it needs 1 GiB of free space in " + System.getProperty("java.io.tmpdir"));
    }
  }

  private Set<Part> parts() {
    Set<Part> parts =
        only.isEmpty() ? EnumSet.complementOf(EnumSet.of(Part.CROWD)) : EnumSet.noneOf(Part.class);
    for (String name : only) {
      parts.add(
          Arrays.stream(Part.values())
              .filter(part -> part.name().equals(name.strip().toUpperCase(Locale.ROOT)))
              .findAny()
              .orElseThrow(
                  () ->
                      usage(
                          "--only takes timing, compression, hiding, fields, people, crowd, quota, stalls, serde, broker or storage, not '"
                              + name
                              + "'.")));
    }
    return parts;
  }

  private Crowd.Size crowd(Set<Part> parts) {
    for (String option : List.of(CROWD_PEOPLE, CROWD_RECORDS)) {
      if (!parts.contains(Part.CROWD)
          && spec.commandLine().getParseResult().hasMatchedOption(option)) {
        throw usage(option + " applies to the part crowd. Add that to --only, or leave it out.");
      }
    }
    if (crowdPeople < 1 || crowdRecords < 2) {
      throw usage(CROWD_PEOPLE + " takes at least 1, and " + CROWD_RECORDS + " at least 2.");
    }
    return new Crowd.Size(crowdPeople, crowdRecords, Crowd.Size.FULL.heapMib());
  }

  /** A full run goes on without the parts that need it, but not one that names them. */
  private void goWithoutPostgres(Set<Part> parts) {
    String fix =
        "install PostgreSQL's server (on Debian: apt-get install postgresql), or name the folder of"
            + " its programs with S4_OPTS=-Dit.postgres=FOLDER";
    if (!only.isEmpty()) {
      throw Failure.unable("the parts people and crowd need PostgreSQL, and found none", fix);
    }
    parts.removeIf(Part::needsPostgres);
    spec.commandLine().getErr().println("s4: leaving out the part people; to have it, " + fix);
  }

  private List<Dataset> samples(Set<Part> parts) {
    if (parts.stream().anyMatch(Part::takesSamples)) {
      return files.isEmpty() ? Dataset.generated() : Dataset.read(files);
    }
    if (!files.isEmpty()) {
      throw usage(
          "FILE applies to the parts compression, quota and storage. Add one to --only, or leave"
              + " out "
              + files.get(0)
              + ".");
    }
    return List.of();
  }

  private Path java(Path home) {
    return Stream.of("java", "java.exe")
        .map(name -> home.resolve("bin").resolve(name))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseThrow(() -> usage(home + " has no bin/java. Give --jdk the home folder of a JDK."));
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
