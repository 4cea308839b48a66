package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** For tests that need a heap or a class path of their own. */
public final class AnotherJvm {
  public static final String CLASS_PATH = System.getProperty("java.class.path");

  private AnotherJvm() {}

  /** Runs a class in {@code folder}, requires it to end well, and returns what it printed. */
  public static String run(
      Path folder, String classPath, Class<?> main, String argument, String... options)
      throws IOException, InterruptedException {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    List<String> command = new ArrayList<>(List.of(java.toString(), "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of(options));
    command.addAll(List.of("-cp", classPath, main.getName(), argument));
    Path output = folder.resolve("output");
    Process child =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(child.waitFor(5, TimeUnit.MINUTES)).isTrue();
      assertThat(child.exitValue()).as(Files.readString(output)).isZero();
      return Files.readString(output);
    } finally {
      child.destroyForcibly();
    }
  }
}
