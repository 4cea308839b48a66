package io.s4sigma.lab;

import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options of every command that samples. */
final class SamplingOptions {
  private static final int MAX_TRIALS = 1_000_000;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Seed of all keys and coins; it fixes the output (default: ${DEFAULT-VALUE}).")
  long seed = 1;

  @Option(
      names = "--trials",
      paramLabel = "N",
      description = "Trials, each under a fresh key (default: ${DEFAULT-VALUE}).")
  int trials = 100;

  /** The number of trials, if it is at least {@code min} and not absurd. */
  int trials(CommandSpec spec, int min) {
    return inRange(spec, "--trials", trials, min, MAX_TRIALS);
  }

  static int inRange(CommandSpec spec, String option, int value, int min, int max) {
    if (value < min || value > max) {
      throw new ParameterException(
          spec.commandLine(),
          option + " must be from " + min + " to " + max + ", not " + value + ".");
    }
    return value;
  }
}
