package io.s4sigma.bench.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** Says what the figures were measured on. */
public final class Machine {
  private Machine() {}

  public static String describe() {
    return "%s, %d cores, %s, JDK %s."
        .formatted(
            processor(),
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("java.version"));
  }

  private static String processor() {
    String fallback =
        Objects.requireNonNullElse(
            System.getenv("PROCESSOR_IDENTIFIER"), System.getProperty("os.arch", "unknown CPU"));
    try {
      List<String> info = Files.readAllLines(Path.of("/proc/cpuinfo"));
      String family = field(info, "cpu family", "");
      return field(info, "model name", fallback)
          + (family.isEmpty() ? "" : " (family " + family + ")");
    } catch (IOException notLinux) {
      return fallback;
    }
  }

  private static String field(List<String> info, String name, String absent) {
    return info.stream()
        .filter(line -> line.startsWith(name))
        .map(line -> line.substring(line.indexOf(':') + 1).strip())
        .findFirst()
        .orElse(absent);
  }
}
