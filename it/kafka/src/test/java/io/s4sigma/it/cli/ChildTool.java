package io.s4sigma.it.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import io.s4sigma.it.support.TestKafka;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The s4 tool on the shared broker, in a JVM of its own that has only the jars which pass. */
record ChildTool(Path folder, Path keyring, List<String> jvmOptions, Predicate<String> jars) {
  /** Returns the file with all that the command printed. */
  Path run(int exitCode, String in, String commandLine) throws Exception {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jars.and(jar -> !jar.contains("logback")))
            .collect(joining(File.pathSeparator));
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(jvmOptions);
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-cp", classPath, Main.class.getName()));
    command.addAll(List.of(commandLine.split(" ")));
    command.addAll(List.of("--bootstrap-server", TestKafka.bootstrapServers()));
    command.addAll(List.of("--keyring", keyring.toString()));
    Path out = folder.resolve("out");
    Process process =
        new ProcessBuilder(command)
            .redirectInput(Files.writeString(folder.resolve("in"), in).toFile())
            .redirectErrorStream(true)
            .redirectOutput(out.toFile())
            .start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(commandLine).isEqualTo(exitCode);
    } finally {
      process.destroyForcibly();
    }
    return out;
  }
}
