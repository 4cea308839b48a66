package io.s4sigma.lab;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.Table;
import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.experiments.ErrorPlot;
import io.s4sigma.lab.internal.experiments.PaperExample;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code s4 lab example}. */
@Command(name = "example", description = "Run the paper's example over GF(7), and test its D_1.")
final class ExampleCommand implements Callable<Integer> {
  private static final Pattern OTHER_FORMAT =
      Pattern.compile("(?i).*\\.(svg|pdf|eps|jpe?g|gif|webp)");

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(names = "--plot", paramLabel = "FILE", description = "Draw the errors into a PNG file.")
  private @Nullable Path plot;

  @Override
  public Integer call() {
    if (plot != null && OTHER_FORMAT.matcher(plot.toString()).matches()) {
      throw new ParameterException(
          spec.commandLine(), "--plot draws PNG only. Give a file name that ends in .png.");
    }
    PrintWriter out = spec.commandLine().getOut();
    PaperExample example = PaperExample.withDerivedD1();
    out.println("Example 3 of the paper: GF(7), n = 3, t_s = " + example.matrices().ts() + ".");
    out.println("The receiver's values are marked ^. Errors count wrong symbols.");
    out.println();
    printSteps(out, example);
    out.println();
    printCount(out, "printed", PaperExample.withPrintedD1());
    printCount(out, "derived", example);
    out.flush();
    return plot == null ? 0 : draw(example, plot);
  }

  private static void printSteps(PrintWriter out, PaperExample example) {
    Table table =
        new Table()
            .row("t", "j", "s", "s^", "p", "c(t+1)", "p^", "state errors", "plaintext errors");
    for (PaperExample.Step step : example.run(PaperExample.RECEIVER_START)) {
      table.row(
          step.t(),
          step.j(),
          step.s(),
          step.sHat(),
          step.p(),
          step.c(),
          step.pHat(),
          step.stateErrors(),
          step.plaintextErrors());
    }
    table.lines().forEach(out::println);
  }

  private static void printCount(PrintWriter out, String name, PaperExample example) {
    List<Vector> starts = PaperExample.startStates();
    int[] steps =
        starts.stream().flatMapToInt(start -> example.stepsToSynchronize(start).stream()).toArray();
    out.printf(
        Locale.ROOT,
        "%s D_1 = %s: %d of %d start states synchronize (within %d steps), %d never do%n",
        name,
        example.matrices().modes().get(0).D(),
        steps.length,
        starts.size(),
        Arrays.stream(steps).max().orElse(0),
        starts.size() - steps.length);
  }

  private int draw(PaperExample example, Path file) {
    if (!ErrorPlot.canDrawText()) {
      return fail(
          "Cannot draw the plot: this Java runtime has no fonts, or no library to draw them.",
          "Install them (on Debian or Ubuntu: apt-get install fontconfig fonts-dejavu-core"
              + " libharfbuzz0b), or leave out --plot.");
    }
    try {
      Files.write(file, ErrorPlot.png(example));
    } catch (IOException e) {
      return fail(
          "Cannot write the plot to " + file + ": " + reason(e) + ".",
          "Give --plot a file in a folder that exists and that you may write to.");
    }
    spec.commandLine().getOut().println("Wrote " + file);
    return 0;
  }

  private static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such folder";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return String.valueOf(
        e instanceof FileSystemException known ? known.getReason() : e.getMessage());
  }

  private int fail(String cause, String fix) {
    spec.commandLine().getErr().printf("%s%n%s%n", cause, fix);
    return Failure.UNABLE;
  }
}
