package io.s4sigma.bench;

import io.s4sigma.bench.broker.Quota;
import io.s4sigma.bench.broker.Stalls;
import io.s4sigma.bench.broker.Storage;
import io.s4sigma.bench.broker.Throughput;
import io.s4sigma.bench.fields.FieldTimes;
import io.s4sigma.bench.people.Crowd;
import io.s4sigma.bench.people.PeopleRates;
import io.s4sigma.bench.report.Machine;
import io.s4sigma.bench.report.Plot;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.serde.CompressionTimes;
import io.s4sigma.bench.serde.HidingTimes;
import io.s4sigma.bench.serde.SerdeTimes;
import io.s4sigma.bench.timing.TimingLeaks;
import io.s4sigma.bench.workload.Dataset;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import java.awt.AWTError;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the chosen parts, and writes their tables and their plot. */
public final class Suite {
  private final List<Experiment> experiments;
  private final Path directory;

  /** Takes the launchers of further JDKs in {@code javas}. */
  public Suite(
      Effort effort,
      Set<Part> parts,
      List<Dataset> samples,
      List<Path> javas,
      Crowd.Size crowd,
      Path directory) {
    this.directory = directory;
    this.experiments =
        parts.stream()
            .sorted()
            .<Experiment>map(
                part ->
                    switch (part) {
                      case SERDE -> new SerdeTimes(effort, javas, directory.resolve("jmh.log"));
                      case COMPRESSION -> new CompressionTimes(effort, samples);
                      case HIDING -> new HidingTimes(effort);
                      case FIELDS -> new FieldTimes(effort);
                      case QUOTA -> new Quota(effort, samples);
                      case BROKER -> new Throughput(effort);
                      case PEOPLE -> new PeopleRates(effort);
                      case CROWD -> new Crowd(crowd);
                      case TIMING -> new TimingLeaks(effort);
                      case STALLS -> new Stalls(effort);
                      case STORAGE -> new Storage(effort, samples);
                    })
            .toList();
  }

  /** Prints and saves each part when it ends, so that a later failure does not lose it. */
  public void run(PrintWriter out, PrintWriter err) throws IOException, RunnerException {
    Path tables = Files.createDirectories(directory).resolve("results.md");
    Path plot = directory.resolve("results.png");
    Files.deleteIfExists(plot);
    Files.writeString(tables, "");
    publish(
        Machine.describe() + "\nEach figure is the median round (the lowest-the highest).\n",
        out,
        tables);
    Progress progress = new Progress(err, experiments.stream().mapToInt(Experiment::steps).sum());
    List<Section> sections = new ArrayList<>();
    for (Experiment experiment : experiments) {
      Section section = experiment.run(progress);
      if (!section.bars().isEmpty()) {
        sections.add(section);
      }
      publish("\n## " + section.title() + "\n\n" + section.text(), out, tables);
    }
    if (sections.isEmpty()) {
      err.println("s4: wrote " + tables + " in " + progress.elapsed());
    } else {
      draw(sections, plot, tables, progress, err);
    }
    err.flush();
  }

  private static void draw(
      List<Section> sections, Path plot, Path tables, Progress progress, PrintWriter err)
      throws IOException {
    try {
      Files.write(plot, Plot.png(sections));
      err.println("s4: wrote " + tables + " and " + plot + " in " + progress.elapsed());
    } catch (RuntimeException | LinkageError | InternalError | AWTError e) {
      // Slim runtimes fail in several ways, according to which part they lack.
      err.println("s4: wrote " + tables + ", but could not draw the plot: " + e);
      err.println("s4: hint: install a font and fontconfig");
    }
  }

  private static void publish(String text, PrintWriter out, Path file) throws IOException {
    out.print(text);
    out.flush();
    Files.writeString(file, text, StandardOpenOption.APPEND);
  }
}
