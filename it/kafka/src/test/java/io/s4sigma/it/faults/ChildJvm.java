package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A class's {@code main} in a JVM of its own, with a heap of 128 MiB unless another is given. */
final class ChildJvm implements AutoCloseable {
  final Process process;

  private final Path output;

  /** The child finds {@code settings} with {@link #settings}. It works in {@code folder}. */
  ChildJvm(Path folder, Class<?> main, Map<String, Object> settings, String... arguments)
      throws IOException {
    this(folder, 128, main, settings, arguments);
  }

  ChildJvm(Path folder, int heapMiB, Class<?> main, Map<String, ?> settings, String... arguments)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-Xmx" + heapMiB + "m",
            "-XX:+ExitOnOutOfMemoryError",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1"));
    settings.forEach((name, value) -> command.add("-Dclient." + name + "=" + value));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    output = Files.createTempFile(folder, "child", ".out");
    process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
  }

  static Map<String, Object> settings() {
    Map<String, Object> settings = new HashMap<>();
    for (String name : System.getProperties().stringPropertyNames()) {
      if (name.startsWith("client.")) {
        settings.put(name.substring("client.".length()), System.getProperty(name));
      }
    }
    return settings;
  }

  /** The whole lines that it has printed so far. */
  List<String> lines() throws IOException {
    String text = Files.readString(output);
    return text.substring(0, text.lastIndexOf('\n') + 1).lines().toList();
  }

  /** Waits for it to end well, and returns what it printed. */
  List<String> finish() throws IOException {
    patiently().until(() -> !process.isAlive());
    assertThat(process.exitValue()).as("%s", lines()).isZero();
    return lines();
  }

  /** Kills it, with no chance to flush. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
