package io.s4sigma.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class BenchCommandTest {
  private final StringWriter err = new StringWriter();
  @TempDir Path folder;

  @Test
  void anUnknownPartIsRefusedWithTheChoices() {
    assertThat(run("--only", "serde,disk")).isEqualTo(2);
    assertThat(err.toString()).contains("serde, broker or storage, not 'disk'");
  }

  @Test
  void aFolderWithoutJavaIsRefusedBeforeAnythingRuns() {
    assertThat(run("--jdk", folder.toString())).isEqualTo(2);
    assertThat(err.toString()).contains("has no bin/java");
  }

  @Test
  void aJdkThatWouldNotBeUsedIsRefused() {
    assertThat(run("--only", "storage", "--jdk", System.getProperty("java.home"))).isEqualTo(2);
    assertThat(err.toString()).contains("serde part alone");
  }

  @Test
  void aPlaceThatCannotBeWrittenFailsBeforeAnythingRuns() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    assertThat(run("--out", file.toString())).isEqualTo(3);
    assertThat(err.toString()).startsWith("s4: error: cannot write to").contains("--out");
  }

  private int run(String... args) {
    return new CommandLine(new BenchCommand()).setErr(new PrintWriter(err)).execute(args);
  }
}
